/** How readily a table's rows should be joined, which no single pair can tell. */
import type { Pairs } from "../block/pairs.ts";
import { probability } from "../learn/calibration.ts";
import { mentionFields, Phrase } from "../mention/phrase.ts";
import { MENTIONS } from "../parameters.ts";
import type { Prepared } from "../store/prepare.ts";

/** A row's three best log-odds, from the highest. */
export type Best = [number, number, number];

/** Lower log-odds are all as unlike, as is a candidate that is not there. */
const FLOOR = -9;
/** The means count as if so many rows more had shown nothing, so that a few rows leave the level where it usually is. */
const UNSEEN_ROWS = 8;

/** Records are in no meaningful order, so the first are a fair sample. */
const SAMPLED = 500;

const lead = (logOdds: number, next: number, by: number) => probability(logOdds - next - by);

/**
 * A row's second and third candidates are strangers, and the reference's nearest ones. So where the first leads the
 * second no more than the second leads the third, the rows have no matches, however high they score.
 */
const MEASURES: Record<string, (best: Best) => number> = {
  "lead-beyond-strangers": ([first, second, third]) => lead(first, second, 1.5) - lead(second, third, 1.5),
  "clear-lead": ([first, second]) => lead(first, second, 3),
  sure: ([first]) => probability(first - 3),
};

export const LEVEL_FEATURES = [...Object.keys(MEASURES), "rows", "longer-rows", "lone-name", "lone-name-by-lead"].map(
  (id) => ({ id, flag: true }),
);

/** Of each row that has candidates. */
export function bestOfRows({ a }: Pairs, logOdds: Float32Array): Best[] {
  const rows: Best[] = [];
  for (let from = 0, to = 0; from < a.length; from = to) {
    while (to < a.length && a[to] === a[from]) to++;
    const [first = FLOOR, second = FLOOR, third = FLOOR] = logOdds.slice(from, to).sort().reverse();
    rows.push([Math.max(FLOOR, first), Math.max(FLOOR, second), Math.max(FLOOR, third)]);
  }
  return rows;
}

/** What a table's rows are like, each from 0 to 1: much longer than the reference's names, or else a name and nothing more. */
export type Shape = Record<"longer" | "loneName", number>;

export function shapeOf({ records, plan }: Pick<Prepared, "records" | "plan">): Shape {
  if (plan.reference?.name === undefined) return { longer: 0, loneName: 0 };
  const [{ name }, phrase] = [mentionFields(plan, plan.reference), new Phrase(records, MENTIONS.rowWords)];
  const rows = records.size - records.counts.population;
  const [ofRows, ofNames] = [0, rows].map((from) => {
    const count = Math.min(SAMPLED, from === 0 ? rows : records.counts.population);
    let words = 0;
    for (let record = from; record < from + count; record++) {
      phrase.clear();
      phrase.open(record, name);
      phrase.read();
      words += phrase.length;
    }
    return words / count;
  });
  const longer = Math.max(0, Math.min(1, ofRows / ofNames - 1.25)) || 0;
  return { longer, loneName: plan.fields.length === 1 ? 1 - longer : 0 };
}

/** The values of `LEVEL_FEATURES`. */
export function levelFeatures(rows: Best[], { longer, loneName }: Shape): Float64Array {
  const means = [...Object.values(MEASURES), () => 1].map(
    (measure: (best: Best) => number) =>
      rows.reduce((sum, best) => sum + measure(best), 0) / (rows.length + UNSEEN_ROWS),
  );
  return Float64Array.of(...means, longer, loneName, loneName * means[0]);
}
