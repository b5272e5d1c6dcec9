/** How readily a table's rows should be joined, which no single pair can tell. */
import type { Pairs } from "../block/pairs.ts";
import { probability } from "../learn/calibration.ts";

/** A row's three best log-odds, from the highest. */
export type Best = [number, number, number];

/** Lower log-odds are all as unlike, as is a candidate that is not there. */
const FLOOR = -9;
/** The means count as if so many rows more had shown nothing, so that a few rows leave the level where it usually is. */
const UNSEEN_ROWS = 8;

const lead = (logOdds: number, next: number, by: number) => probability(logOdds - next - by);

/**
 * A row's second and third candidates are strangers, and the reference's nearest ones. So where the first leads the
 * second no more than the second leads the third, the rows have no matches, however high they score.
 */
const MEASURES: Record<string, (best: Best) => number> = {
  "lead-beyond-strangers": ([first, second, third]) => lead(first, second, 1.5) - lead(second, third, 1.5),
  "clear-lead": ([first, second]) => lead(first, second, 3),
  possible: ([first]) => probability(first + 3),
  sure: ([first]) => probability(first - 3),
};

export const LEVEL_FEATURES = [...Object.keys(MEASURES), "rows"].map((id) => ({ id, flag: true }));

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

/** The values of `LEVEL_FEATURES`. */
export function levelFeatures(rows: Best[]): Float64Array {
  return Float64Array.from(
    [...Object.values(MEASURES), () => 1],
    (measure: (best: Best) => number) =>
      rows.reduce((sum, best) => sum + measure(best), 0) / (rows.length + UNSEEN_ROWS),
  );
}
