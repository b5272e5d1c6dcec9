/** What a pair's neighbourhood says of it: its records' other candidates, and how clear the tables' matches are. */
import type { Candidates } from "../blocking/pairs.ts";
import { type Grouped, groupBy, membersOf } from "../collections/sorting.ts";
import { probability } from "../learn/calibration.ts";
import type { Records } from "../store/records.ts";

/** Pairs with lower log-odds, about 1 in 3,000, are all equally unlike. */
export const UNLIKE = -8;

/** How each list of candidates stands on one scale. A list is one record's candidates in one source. */
class Ranking {
  readonly best: Float32Array;
  readonly second: Float32Array;
  /** The mean of the lower half, which shows what strangers get. */
  readonly background: Float32Array;
  /** The widest drop from one candidate to the next, and the value above it. */
  readonly drop: Float32Array;
  readonly aboveDrop: Float32Array;

  constructor(
    ends: Grouped,
    readonly values: Float32Array,
    floor: number,
  ) {
    const lists = ends.starts.length - 1;
    [this.best, this.second, this.background, this.aboveDrop] = [0, 1, 2, 3].map(() =>
      new Float32Array(lists).fill(floor),
    );
    this.drop = new Float32Array(lists);
    const rising: number[] = [];
    for (let list = 0; list < lists; list++) {
      const first = ends.starts[list];
      if (first === ends.starts[list + 1]) continue;
      rising.length = 0;
      for (let at = first; at < ends.starts[list + 1]; at++) {
        const value = Math.max(floor, values[ends.items[at] >> 1]);
        let slot = rising.length;
        for (; slot > 0 && rising[slot - 1] > value; slot--) rising[slot] = rising[slot - 1];
        rising[slot] = value;
      }
      this.best[list] = rising[rising.length - 1];
      this.second[list] = rising.length > 1 ? rising[rising.length - 2] : floor;
      // A record with only a candidate or two has a drop to nothing below them.
      let below = rising.length > 2 ? rising[0] : floor;
      let sum = 0;
      for (let i = 0; i < rising.length; below = rising[i++]) {
        if (2 * i + 1 < rising.length) sum += rising[i];
        if (rising[i] - below <= this.drop[list]) continue;
        this.drop[list] = rising[i] - below;
        this.aboveDrop[list] = rising[i];
      }
      if (rising.length > 2) this.background[list] = sum / (rising.length >> 1);
    }
  }

  /** The best of the list, leaving this pair out. */
  rival(list: number, pair: number): number {
    return this.values[pair] >= this.best[list] ? this.second[list] : this.best[list];
  }

  /** The widest drop of the list, if the pair is above it. */
  dropBelow(list: number, pair: number): number {
    return this.values[pair] >= this.aboveDrop[list] ? this.drop[list] : 0;
  }
}

// These two bring a difference into 0..1. Their scales only say where it bends: the weights are learned.
const squash = (value: number, scale: number) => probability((2 * value) / scale);
const above = (value: number, scale: number) => Math.tanh(Math.max(0, value) / scale);

/** What the records of one source find in another, or in their own. */
class Overview {
  /** It starts with ten records that have no match, so that a small table shows little. */
  private records = 10;
  private partnered = 0;
  private clear = 0;
  private clearLogOdds = 0;

  add({ best, drop, aboveDrop }: Ranking, list: number): void {
    const clear = above(drop[list] - 1, 2) * probability(aboveDrop[list] + 4);
    this.records++;
    this.partnered += probability(best[list]);
    this.clear += clear;
    this.clearLogOdds += clear * Math.min(6, aboveDrop[list]);
  }

  /** The share of records with a likely partner. */
  get overlap(): number {
    return this.partnered / this.records;
  }

  /** The share of records with a candidate that stands well above the rest. */
  get clarity(): number {
    return this.clear / this.records;
  }

  /** The log-odds of such a candidate: 3, the SVM's margin, until more than a few show otherwise. */
  get typical(): number {
    return (this.clearLogOdds + 5 * 3) / (this.clear + 5);
  }
}

/** A pair as one of its records sees it. */
class View {
  pair = 0;
  list = 0;
  overview = new Overview();

  constructor(
    readonly scores: Ranking,
    readonly similarities: Ranking,
  ) {}

  get logOdds(): number {
    return this.scores.values[this.pair];
  }

  get lead(): number {
    return this.logOdds - this.scores.rival(this.list, this.pair);
  }

  get drop(): number {
    return above(this.scores.dropBelow(this.list, this.pair), 4);
  }
}

const OF_RECORD: Record<string, (view: View) => number> = {
  lead: (view) => squash(view.lead, 6),
  "narrow-lead": (view) => squash(view.lead, 1.5),
  drop: (view) => view.drop,
  "over-background": ({ logOdds, scores, list }) => above(logOdds - scores.background[list], 8),
  "weak-rival": ({ scores, list, pair }) => probability(-scores.rival(list, pair)),
  "similarity-lead": ({ similarities, list, pair }) =>
    squash(similarities.values[pair] - similarities.rival(list, pair), 0.2),
  "similarity-drop": ({ similarities, list, pair }) => above(similarities.dropBelow(list, pair), 0.4),
  overlap: ({ overview }) => overview.overlap,
  clarity: ({ overview }) => overview.clarity,
};

const clarityOf = (x: View, y: View) => Math.max(x.overview.clarity, y.overview.clarity);

/** What is known of a pair itself, from 0 to 1. */
interface Standing {
  sharedNeighbours: number;
  /** 1 if nothing in one record contradicts the other. A low score is then more likely to come from noise. */
  consistency: number;
}

const OF_PAIR: Record<string, (first: View, second: View, standing: Standing) => number> = {
  score: ({ logOdds }) => squash(logOdds, 12),
  probability: ({ logOdds }) => probability(logOdds),
  similarity: ({ similarities, pair }) => similarities.values[pair],
  "shared-neighbours": (_x, _y, { sharedNeighbours }) => sharedNeighbours,
  consistency: (_x, _y, { consistency }) => consistency,
  "consistent-by-clarity": (x, y, { consistency }) => consistency * clarityOf(x, y),
  "consistent-lead": (x, y, { consistency }) => consistency * squash(Math.min(x.lead, y.lead), 3),
  "against-typical": (x, y) => squash(x.logOdds - (x.overview.typical + y.overview.typical) / 2, 6),
  "best-by-clarity": (x, y) => (x.lead >= 0 && y.lead >= 0 ? clarityOf(x, y) : 0),
  "drop-by-clarity": (x, y) => Math.min(x.drop, y.drop) * clarityOf(x, y),
};

/** More of any speaks for a match. Neither record comes first, so each of theirs stands as the lower and the higher. */
export const NEIGHBOURHOOD_FEATURES = [
  ...Object.keys(OF_PAIR),
  ...Object.keys(OF_RECORD).flatMap((id) => [`${id}-lower`, `${id}-higher`]),
].map((id) => ({ id }));

/** Gives the function from a candidate to those features. `conflicts` is what they take off its log-odds in the prior. */
export function neighbourhoodMaker(
  { size, sourceOf, within }: Records,
  { a, b, similarity }: Candidates,
  logOdds: Float32Array,
  conflicts: Float32Array,
): (pair: number) => Float64Array {
  const sources = within.length;
  // End 2p of pair p is its first record, and 2p + 1 its second.
  const recordAt = (end: number) => (end & 1 ? b : a)[end >> 1];
  const listOf = (end: number) => recordAt(end) * sources + sourceOf[recordAt(end ^ 1)];
  const ends = groupBy(2 * a.length, size * sources, listOf);
  const [scores, similarities] = [new Ranking(ends, logOdds, UNLIKE), new Ranking(ends, similarity, 0)];

  const overviews = Array.from({ length: sources * sources }, () => new Overview());
  const overviewOf = (list: number) => overviews[sourceOf[Math.floor(list / sources)] * sources + (list % sources)];
  for (let list = 0; list < size * sources; list++) overviewOf(list).add(scores, list);

  const likeness = logOdds.map((value) => squash(value + 2, 3));
  const likenessOf = new Float32Array(size);
  /** How far the records that the two are like are the same ones. A half, where there are none. */
  function sharedNeighbours(pair: number): number {
    const [own, other] = [membersOf(ends, listOf(2 * pair)), membersOf(ends, listOf(2 * pair + 1))];
    let [shared, all] = [0, -2 * likeness[pair]];
    for (const end of own) {
      likenessOf[recordAt(end ^ 1)] = likeness[end >> 1];
      all += likeness[end >> 1];
    }
    for (const end of other) {
      shared += Math.min(likeness[end >> 1], likenessOf[recordAt(end ^ 1)]);
      all += likeness[end >> 1];
    }
    for (const end of own) likenessOf[recordAt(end ^ 1)] = 0;
    return (shared + 0.25) / (all - shared + 0.5);
  }

  const values = new Float64Array(NEIGHBOURHOOD_FEATURES.length);
  const views = [new View(scores, similarities), new View(scores, similarities)];
  const [ofPair, ofRecord] = [Object.values(OF_PAIR), Object.values(OF_RECORD)];
  return (pair) => {
    for (let side = 0; side < 2; side++) {
      const view = views[side];
      view.pair = pair;
      view.list = listOf(2 * pair + side);
      view.overview = overviewOf(view.list);
    }
    const standing = {
      sharedNeighbours: sourceOf[a[pair]] === sourceOf[b[pair]] ? sharedNeighbours(pair) : 0,
      consistency: 1 - above(-conflicts[pair], 6),
    };
    let at = 0;
    for (const measure of ofPair) values[at++] = measure(views[0], views[1], standing);
    for (const measure of ofRecord) {
      const first = measure(views[0]);
      const second = measure(views[1]);
      values[at++] = Math.min(first, second);
      values[at++] = Math.max(first, second);
    }
    return values;
  };
}
