import type { Pairs } from "../blocking/pairs.ts";
import type { Feature } from "./features.ts";

/** A pair with lower log-odds is neither a possible match nor a rival worth counting. */
export const HOPELESS = -6;
const RIVALS = 3;
/** For each record: the log-odds of its best few pairs, from the top, and then the sum of all their probabilities. */
export const STANDING_WIDTH = RIVALS + 1;

export const probability = (logOdds: number): number => 1 / (1 + Math.exp(-logOdds));

export function emptyStandings(records: number): Float32Array {
  const standings = new Float32Array(records * STANDING_WIDTH).fill(HOPELESS);
  for (let at = RIVALS; at < standings.length; at += STANDING_WIDTH) standings[at] = 0;
  return standings;
}

/** Notes one of a record's pairs. The result is the same in any order. */
export function addToStanding(standings: Float32Array, record: number, logOdds: number): void {
  if (logOdds <= HOPELESS) return;
  const first = record * STANDING_WIDTH;
  standings[first + RIVALS] += roundedProbability(logOdds);
  let slot = first + RIVALS - 1;
  if (logOdds <= standings[slot]) return;
  for (; slot > first && standings[slot - 1] < logOdds; slot--) standings[slot] = standings[slot - 1];
  standings[slot] = logOdds;
}

/** In 1024ths, whose sums are exact. */
const roundedProbability = (logOdds: number) => Math.round(1024 * probability(logOdds)) / 1024;

export function standingsOf(pairs: Pairs, logOdds: Float32Array, records: number): Float32Array {
  const standings = emptyStandings(records);
  for (let i = 0; i < logOdds.length; i++) {
    addToStanding(standings, pairs.a[i], logOdds[i]);
    addToStanding(standings, pairs.b[i], logOdds[i]);
  }
  return standings;
}

/** How many of the records from..to can be expected to have a partner. */
export function partnered(standings: Float32Array, from: number, to: number): number {
  let sum = 0;
  for (let record = from; record < to; record++) {
    const best = standings[record * STANDING_WIDTH];
    if (best > HOPELESS) sum += roundedProbability(best);
  }
  return sum;
}

/** The share of a table's records that have a partner, drawn towards a half where there are only a few. */
export const overlapOf = (partneredRecords: number, records: number): number => (partneredRecords + 1) / (records + 2);

/** How one record of a pair sees it. */
interface View {
  /** The log-odds of the pair, and of the record's best other pair. */
  own: number;
  rival: number;
  rank: number;
  /** How many other partners it can be expected to have. */
  others: number;
  overlap: number;
}

const squash = (logOdds: number, scale: number) => probability((2 * logOdds) / scale);

const BY_RECORD: (Feature & { of: (view: View) => number })[] = [
  { name: "margin over best rival", of: (view) => squash(view.own - view.rival, 6) },
  { name: "narrow margin", of: (view) => squash(view.own - view.rival, 1.5) },
  { name: "rank", of: (view) => 1 / (1 + view.rank) },
  { name: "strength of best rival", of: (view) => probability(view.rival) },
  { name: "other partners", of: (view) => view.others / (view.others + 2) },
  { name: "overlap of the tables", of: (view) => view.overlap },
  { name: "margin, by overlap", of: (view) => view.overlap * squash(view.own - view.rival, 3) },
];

type ContextMeasure = Feature & { of: (first: View, second: View) => number };

const isBestOfBoth = (first: View, second: View) => (first.rank + second.rank === 0 ? 1 : 0);

/** In linking each side has its own features. In deduplication there are no sides, only the lower and the higher. */
function contextMeasures(linking: boolean): ContextMeasure[] {
  const sided = ({ name, of }: (typeof BY_RECORD)[number]): ContextMeasure[] =>
    linking
      ? [
          { name: `${name} (left)`, of: (left) => of(left) },
          { name: `${name} (right)`, of: (_, right) => of(right) },
        ]
      : [
          { name: `${name} (lower)`, of: (first, second) => Math.min(of(first), of(second)) },
          { name: `${name} (higher)`, of: (first, second) => Math.max(of(first), of(second)) },
        ];
  return [
    { name: "pair's own score", of: (view) => squash(view.own, 12) },
    { name: "pair's own probability", of: (view) => probability(view.own) },
    { name: "best of both records", flag: true, of: isBestOfBoth },
    { name: "best of both, by overlap", of: (x, y) => isBestOfBoth(x, y) * Math.max(x.overlap, y.overlap) },
    ...BY_RECORD.flatMap(sided),
  ];
}

export function contextFeatures(linking: boolean): Feature[] {
  return contextMeasures(linking).map(({ name, flag }) => ({ name, flag }));
}

/** Computes the listed context features of one pair at a time. */
export class ContextMaker {
  private readonly measures: ContextMeasure[];
  private readonly values: Float64Array;
  private readonly views: View[];

  constructor(
    private readonly standings: Float32Array,
    linking: boolean,
    overlaps: readonly number[],
    features: readonly Feature[],
  ) {
    const offered = contextMeasures(linking);
    this.measures = features.flatMap((feature) => offered.filter(({ name }) => name === feature.name));
    this.values = new Float64Array(features.length);
    this.views = overlaps.map((overlap) => ({ own: 0.5, rival: 0.5, rank: 0, others: 0.5, overlap }));
  }

  describe(a: number, b: number, logOdds: number): Float64Array {
    const { values, views, measures } = this;
    const first = this.look(views[0], a, logOdds);
    const second = this.look(views[1], b, logOdds);
    for (let i = 0; i < measures.length; i++) values[i] = measures[i].of(first, second);
    return values;
  }

  private look(view: View, record: number, logOdds: number): View {
    const { standings } = this;
    const first = record * STANDING_WIDTH;
    view.own = logOdds;
    view.rank = 0;
    while (view.rank < RIVALS && standings[first + view.rank] > logOdds) view.rank++;
    view.rival = standings[view.rank === 0 ? first + 1 : first];
    view.others = Math.max(0, standings[first + RIVALS] - roundedProbability(logOdds));
    return view;
  }
}
