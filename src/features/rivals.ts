import { probability } from "../learn/calibration.ts";
import type { Feature } from "./features.ts";

/** A pair with lower log-odds, about 1 in 400, is neither a possible match nor a rival worth counting. */
export const HOPELESS = -6;

/** A pair's rank is known down to this place. Lower ones are all as bad. */
const RANKS = 3;
export const RIVALS_WIDTH = RANKS + 1;

/** In 1024ths, whose sums are exact in any order. */
const roundedProbability = (logOdds: number) => Math.round(1024 * probability(logOdds)) / 1024;

/** A pair's rivals are its records' other pairs with the same two sources. */
export class Rivals {
  /** For each record and each source: the log-odds of its best few pairs there, then the sum of all their probabilities. */
  readonly table: Float32Array;

  constructor(
    readonly sourceOf: Uint16Array,
    readonly sources: number,
  ) {
    this.table = new Float32Array(sourceOf.length * sources * RIVALS_WIDTH).fill(HOPELESS);
    for (let at = RANKS; at < this.table.length; at += RIVALS_WIDTH) this.table[at] = 0;
  }

  /** Where a record's pairs with a source stand in the table. */
  placeOf(record: number, source: number): number {
    return (record * this.sources + source) * RIVALS_WIDTH;
  }

  /** Notes a pair, for both its records. The result is the same in any order. */
  add(a: number, b: number, logOdds: number): void {
    if (logOdds <= HOPELESS) return;
    this.addTo(a, this.sourceOf[b], logOdds);
    this.addTo(b, this.sourceOf[a], logOdds);
  }

  /** Notes a pair for one of its records, whose other is in this source. */
  addTo(record: number, source: number, logOdds: number): void {
    if (logOdds <= HOPELESS) return;
    const { table } = this;
    const first = this.placeOf(record, source);
    table[first + RANKS] += roundedProbability(logOdds);
    let slot = first + RANKS - 1;
    if (logOdds <= table[slot]) return;
    for (; slot > first && table[slot - 1] < logOdds; slot--) table[slot] = table[slot - 1];
    table[slot] = logOdds;
  }

  /** At `[own][other]`, how many records of one source can be expected to have a partner in another. */
  partnered(): number[][] {
    const sums = Array.from({ length: this.sources }, () => new Array<number>(this.sources).fill(0));
    for (let record = 0; record < this.sourceOf.length; record++) {
      for (let source = 0; source < this.sources; source++) {
        const best = this.table[this.placeOf(record, source)];
        if (best > HOPELESS) sums[this.sourceOf[record]][source] += roundedProbability(best);
      }
    }
    return sums;
  }
}

/** The share of each source's records that have a partner in each, drawn towards a half where there are only a few. */
export function overlapsOf(partnered: number[][], sizes: number[]): number[][] {
  return partnered.map((sums, source) => sums.map((sum) => (sum + 1) / (sizes[source] + 2)));
}

/** How one record of a pair sees it. */
export class View {
  /** The log-odds of the pair, and of the record's best other pair. */
  own = 0.5;
  rival = 0.5;
  rank = 0;
  /** How many other partners it can be expected to have. */
  others = 0.5;
  /** The share of its source that has a partner in the other's. */
  overlap = 0.5;

  look({ table }: Rivals, first: number, logOdds: number, overlap: number): this {
    this.own = logOdds;
    this.overlap = overlap;
    this.rank = 0;
    while (this.rank < RANKS && table[first + this.rank] > logOdds) this.rank++;
    this.rival = table[this.rank === 0 ? first + 1 : first];
    this.others = Math.max(0, table[first + RANKS] - roundedProbability(logOdds));
    return this;
  }
}

/** Brings log-odds into 0..1, so that those within about `scale` of 0 stay apart. */
const squash = (logOdds: number, scale: number) => probability((2 * logOdds) / scale);

const BY_RECORD: { id: string; of: (view: View) => number }[] = [
  { id: "margin-over-best-rival", of: (view) => squash(view.own - view.rival, 6) },
  { id: "narrow-margin", of: (view) => squash(view.own - view.rival, 1.5) },
  { id: "rank", of: (view) => 1 / (1 + view.rank) },
  { id: "strength-of-best-rival", of: (view) => probability(view.rival) },
  { id: "other-partners", of: (view) => view.others / (view.others + 2) },
  { id: "overlap-of-the-tables", of: (view) => view.overlap },
  { id: "margin-by-overlap", of: (view) => view.overlap * squash(view.own - view.rival, 3) },
];

export type RivalMeasure = Feature & { of: (first: View, second: View) => number };

const isBestOfBoth = (first: View, second: View) => (first.rank + second.rank === 0 ? 1 : 0);

const OF_PAIR: RivalMeasure[] = [
  { id: "pairs-own-score", of: (view) => squash(view.own, 12) },
  { id: "pairs-own-probability", of: (view) => probability(view.own) },
  { id: "best-of-both-records", flag: true, of: isBestOfBoth },
  { id: "best-of-both-by-overlap", of: (x, y) => isBestOfBoth(x, y) * Math.max(x.overlap, y.overlap) },
];

/** For a model of two particular tables, each of which has its own features. */
export const SIDED_MEASURES: RivalMeasure[] = [
  ...OF_PAIR,
  ...BY_RECORD.flatMap(({ id, of }): RivalMeasure[] => [
    { id: `${id}-left`, of: (left) => of(left) },
    { id: `${id}-right`, of: (_, right) => of(right) },
  ]),
];

/** For any other pairs, which have no sides: only the lower and the higher of their records' values. */
export const SYMMETRIC_MEASURES: RivalMeasure[] = [
  ...OF_PAIR,
  ...BY_RECORD.flatMap(({ id, of }): RivalMeasure[] => [
    { id: `${id}-lower`, of: (first, second) => Math.min(of(first), of(second)) },
    { id: `${id}-higher`, of: (first, second) => Math.max(of(first), of(second)) },
  ]),
];

export const RIVAL_MEASURES = [...new Set([...SIDED_MEASURES, ...SYMMETRIC_MEASURES])];

/** Gives the function from a pair, whose first record is of the earlier source, to the listed features. */
export function rivalFeatureMaker(rivals: Rivals, overlaps: number[][], features: readonly Feature[]) {
  const measures = features.flatMap((feature) => RIVAL_MEASURES.filter(({ id }) => id === feature.id));
  const values = new Float64Array(measures.length);
  const [first, second] = [new View(), new View()];
  return (a: number, b: number, logOdds: number): Float64Array => {
    const [sourceA, sourceB] = [rivals.sourceOf[a], rivals.sourceOf[b]];
    first.look(rivals, rivals.placeOf(a, sourceB), logOdds, overlaps[sourceA][sourceB]);
    second.look(rivals, rivals.placeOf(b, sourceA), logOdds, overlaps[sourceB][sourceA]);
    for (let i = 0; i < measures.length; i++) values[i] = measures[i].of(first, second);
    return values;
  };
}
