import { Growing } from "../collections/memory.ts";
import { InputError } from "../errors.ts";
import { bestThreshold, reaches, type Tally } from "../evaluate/curve.ts";
import type { ScoredPair } from "../evaluate/judge.ts";
import { pace, type RunOptions } from "../run.ts";
import type { Dataset } from "../table/dataset.ts";
import { LIMITS } from "../table/limits.ts";

/** Scores one row against every later row, or in linking every right row, that it has something in common with. */
export interface Search {
  /** Fills `rows` and `scores`, in order of row, and gives their number. */
  find(row: number): number;
  readonly rows: Int32Array;
  readonly scores: Float64Array;
}

/** Scored pairs in flat arrays. */
export class PairList implements Iterable<ScoredPair> {
  private readonly a = new Growing(Int32Array);
  private readonly b = new Growing(Int32Array);
  private readonly scores = new Growing(Float64Array);

  get size(): number {
    return this.a.length;
  }

  add(a: number, b: number, score: number): void {
    this.a.push(a);
    this.b.push(b);
    this.scores.push(score);
  }

  at(i: number): ScoredPair {
    return [this.a.items[i], this.b.items[i], this.scores.items[i]];
  }

  *[Symbol.iterator](): Iterator<ScoredPair> {
    for (let i = 0; i < this.size; i++) yield this.at(i);
  }

  /** Drops the pairs that score below the threshold. */
  cutAt(threshold: number): void {
    const { a, b, scores, size } = this;
    a.length = b.length = scores.length = 0;
    for (let i = 0; i < size; i++)
      if (reaches(scores.items[i], threshold)) this.add(a.items[i], b.items[i], scores.items[i]);
  }

  /** The positions of the pairs, from the highest score to the lowest. */
  ranked(): Int32Array {
    const scores = this.scores.items;
    return new Int32Array(this.size).map((_, i) => i).sort((i, j) => scores[j] - scores[i] || i - j);
  }
}

/** Searches from each row in turn, and gives the number of pairs found. */
export async function sweep(
  { starts, within, size }: Dataset,
  search: Search,
  visit: (row: number, count: number) => void,
  run: RunOptions,
): Promise<number> {
  // The last source has no later one to search.
  const searched = within[0] ? size : starts[within.length - 1];
  const step = pace(run, "scoring pairs", searched);
  let pairs = 0;
  for (let row = 0; row < searched; row++) {
    const count = search.find(row);
    visit(row, count);
    pairs += count;
    if (row % 16 === 15 || row + 1 === searched) await step(row + 1);
  }
  return pairs;
}

/** Gives the visit that tallies a row's pairs, and lists those that reach a threshold. */
function collector({ rows, scores }: Search, matches: PairList, tally: Tally | undefined) {
  return (row: number, count: number, threshold: number) => {
    for (let i = 0; i < count; i++) {
      tally?.add(row, rows[i], scores[i]);
      if (reaches(scores[i], threshold)) matches.add(row, rows[i], scores[i]);
    }
  };
}

/** What one pass found: how many pairs share a token, and which of them reach the threshold. */
export interface Found {
  candidates: number;
  threshold: number;
  matches: PairList;
}

export async function matchAt(
  dataset: Dataset,
  search: Search,
  threshold: number,
  tally: Tally | undefined,
  run: RunOptions,
): Promise<Found> {
  const matches = new PairList();
  const collect = collector(search, matches, tally);
  const visit = (row: number, count: number) => {
    collect(row, count, threshold);
    if (matches.size <= LIMITS.pairs) return;
    throw new InputError(
      `More than ${LIMITS.pairs.toLocaleString("en-US")} pairs match, which is too many to list.\n` +
        "Use the cosine with a higher --threshold, or selfsame match with --clusters.",
    );
  };
  return { candidates: await sweep(dataset, search, visit, run), threshold, matches };
}

/** While tuning, about this many of the best pairs are kept for each record. */
const KEPT_PER_RECORD = 50;

/** Matches at the threshold with the best F1. Keeping the best pairs on the way nearly always saves a second pass. */
export async function matchAtBest(dataset: Dataset, search: Search, tally: Tally, run: RunOptions): Promise<Found> {
  const matches = new PairList();
  const collect = collector(search, matches, tally);
  let floor = 0.01;
  const visit = (row: number, count: number) => {
    collect(row, count, floor);
    while (matches.size > KEPT_PER_RECORD * dataset.size) {
      floor += 0.03;
      matches.cutAt(floor);
    }
  };
  const candidates = await sweep(dataset, search, visit, run);
  const threshold = bestThreshold(tally.curve());
  if (threshold < floor) return matchAt(dataset, search, threshold, undefined, run);
  matches.cutAt(threshold);
  return { candidates, threshold, matches };
}
