import { shared } from "../collections/memory.ts";
import { probability } from "../learn/calibration.ts";
import type { Feature } from "./features.ts";

/** A pair with lower log-odds, about 1 in 400, is neither a possible match nor a rival worth counting. */
export const HOPELESS = -6;

/** A pair's rank is known down to this place. Lower ones are all as bad. */
const RANKS = 3;
export const RIVALS_WIDTH = RANKS + 1;

/** In 1024ths, whose sums are exact in any order. */
const inSteps = (chance: number) => Math.round(1024 * chance) / 1024;

/** A table of more places than this is worth sharing with threads. */
const FEW_PLACES = 1000;

function emptyTable(places: number): Float32Array {
  const length = places * RIVALS_WIDTH;
  const table = (places > FEW_PLACES ? shared(Float32Array, length) : new Float32Array(length)).fill(HOPELESS);
  for (let at = RANKS; at < length; at += RIVALS_WIDTH) table[at] = 0;
  return table;
}

/** A pair's rivals are its records' other pairs with the same two sources. */
export class Rivals {
  constructor(
    readonly sourceOf: Uint16Array,
    readonly sources: number,
    /** For each record and each source: the log-odds of its best few pairs there, then the sum of all their probabilities. */
    readonly table = emptyTable(sourceOf.length * sources),
  ) {}

  /** Where a record's pairs with a source stand in the table. */
  placeOf(record: number, source: number): number {
    return (record * this.sources + source) * RIVALS_WIDTH;
  }

  /** Forgets a record's pairs. */
  clear(record: number): void {
    for (let at = this.placeOf(record, 0); at < this.placeOf(record + 1, 0); at++)
      this.table[at] = at % RIVALS_WIDTH === RANKS ? 0 : HOPELESS;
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
    table[first + RANKS] += inSteps(probability(logOdds));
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
        if (best > HOPELESS) sums[this.sourceOf[record]][source] += inSteps(probability(best));
      }
    }
    return sums;
  }
}

/** The share of each source's records that have a partner in each, drawn towards a half where there are only a few. */
export function overlapsOf(partnered: number[][], sizes: number[]): number[][] {
  return partnered.map((sums, source) => sums.map((sum) => (sum + 1) / (sizes[source] + 2)));
}

/** Brings log-odds into 0..1, so that those within about `scale` of 0 stay apart. */
export const squash = (logOdds: number, scale: number): number => probability((2 * logOdds) / scale);

/** How one record sees a pair, in the order in which `look` writes it. */
const BY_RECORD = [
  "margin-over-best-rival",
  "narrow-margin",
  "rank",
  "strength-of-best-rival",
  "other-partners",
  "overlap-of-the-tables",
  "margin-by-overlap",
];
const RANK = BY_RECORD.indexOf("rank");

/** `first` is the record's place in the table, and `overlap` the share of its source that has a partner in the other's. */
function look(
  table: Float32Array,
  first: number,
  own: number,
  chance: number,
  overlap: number,
  out: Float64Array,
  at: number,
) {
  let rank = 0;
  while (rank < RANKS && table[first + rank] > own) rank++;
  const rival = table[rank === 0 ? first + 1 : first];
  const others = Math.max(0, table[first + RANKS] - inSteps(chance));
  // The three squashed margins, at the scales 6, 3 and 1.5, are powers of one exponential.
  const odds = Math.exp((rival - own) / 3);
  out[at] = 1 / (1 + odds);
  out[at + 1] = 1 / (1 + odds * odds * odds * odds);
  out[at + 2] = 1 / (1 + rank);
  out[at + 3] = rival === HOPELESS ? NO_RIVAL : probability(rival);
  out[at + 4] = others / (others + 2);
  out[at + 5] = overlap;
  out[at + 6] = overlap / (1 + odds * odds);
}
const NO_RIVAL = probability(HOPELESS);

const OF_PAIR: Feature[] = [
  { id: "pairs-own-score" },
  { id: "pairs-own-probability" },
  { id: "best-of-both-records", flag: true },
  { id: "best-of-both-by-overlap" },
];

const bothWays = (...ways: string[]) => BY_RECORD.flatMap((id) => ways.map((way) => ({ id: `${id}-${way}` })));

/** For a model of two particular tables, each of which has its own features. */
export const SIDED_MEASURES: Feature[] = [...OF_PAIR, ...bothWays("left", "right")];

/** For any other pairs, which have no sides: only the lower and the higher of their records' values. */
export const SYMMETRIC_MEASURES: Feature[] = [...OF_PAIR, ...bothWays("lower", "higher")];

export const RIVAL_MEASURES = [...new Set([...SIDED_MEASURES, ...SYMMETRIC_MEASURES])];

/** Gives the function from a pair, whose first record is of the earlier source, to the listed features. */
export function rivalFeatureMaker(rivals: Rivals, overlaps: number[][], features: readonly Feature[]) {
  const { table, sourceOf } = rivals;
  const sources = Int32Array.from(features, (feature) => RIVAL_MEASURES.findIndex(({ id }) => id === feature.id));
  const [all, values] = [new Float64Array(RIVAL_MEASURES.length), new Float64Array(features.length)];
  const { length } = BY_RECORD;
  const views = new Float64Array(2 * length);
  return (a: number, b: number, logOdds: number): Float64Array => {
    const overlapA = overlaps[sourceOf[a]][sourceOf[b]];
    const overlapB = overlaps[sourceOf[b]][sourceOf[a]];
    const chance = probability(logOdds);
    look(table, rivals.placeOf(a, sourceOf[b]), logOdds, chance, overlapA, views, 0);
    look(table, rivals.placeOf(b, sourceOf[a]), logOdds, chance, overlapB, views, length);
    all[0] = squash(logOdds, 12);
    all[1] = chance;
    all[2] = views[RANK] === 1 && views[length + RANK] === 1 ? 1 : 0;
    all[3] = all[2] * Math.max(overlapA, overlapB);
    for (let i = 0, at = OF_PAIR.length; i < length; i++, at += 2) {
      all[at] = views[i];
      all[at + 1] = views[length + i];
      all[at + 2 * length] = Math.min(views[i], views[length + i]);
      all[at + 2 * length + 1] = Math.max(views[i], views[length + i]);
    }
    for (let i = 0; i < values.length; i++) values[i] = all[sources[i]];
    return values;
  };
}
