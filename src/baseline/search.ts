import { InputError } from "../errors.ts";
import { reaches, Tally } from "../evaluate/curve.ts";
import type { Judge, ScoredPair } from "../evaluate/judge.ts";
import { Growing } from "../memory.ts";
import { pace, type RunOptions } from "../run.ts";
import type { Dataset } from "../table/dataset.ts";

/** Scores one row against every later row, or in linking every right row, that it has something in common with. */
export interface Search {
  /** Fills `rows` and `scores`, in order of row, and gives their number. */
  find(row: number): number;
  readonly rows: Int32Array;
  readonly scores: Float64Array;
}

/** More pairs than this are refused as a list: they would fill gigabytes. */
export const MOST_PAIRS = 50_000_000;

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

  /** The positions of the pairs, from the highest score to the lowest. */
  ranked(): Int32Array {
    const scores = this.scores.items;
    return new Int32Array(this.size).map((_, i) => i).sort((i, j) => scores[j] - scores[i] || i - j);
  }
}

/** Searches from each row in turn, and gives the number of pairs found. */
export async function sweep(
  { leftSize }: Dataset,
  search: Search,
  visit: (row: number, count: number) => void,
  run: RunOptions,
): Promise<number> {
  const step = pace(run, "scoring pairs", leftSize);
  let pairs = 0;
  for (let row = 0; row < leftSize; row++) {
    const count = search.find(row);
    visit(row, count);
    pairs += count;
    if (row % 16 === 15 || row + 1 === leftSize) await step(row + 1);
  }
  return pairs;
}

export async function tallyScores(dataset: Dataset, search: Search, judge: Judge, run: RunOptions): Promise<Tally> {
  const { rows, scores } = search;
  const tally = new Tally(judge);
  const visit = (row: number, count: number) => {
    for (let i = 0; i < count; i++) tally.add(row, rows[i], scores[i]);
  };
  await sweep(dataset, search, visit, run);
  return tally;
}

export async function pairsReaching(dataset: Dataset, search: Search, threshold: number, run: RunOptions) {
  const { rows, scores } = search;
  const matches = new PairList();
  const visit = (row: number, count: number) => {
    for (let i = 0; i < count; i++) if (reaches(scores[i], threshold)) matches.add(row, rows[i], scores[i]);
    if (matches.size <= MOST_PAIRS) return;
    throw new InputError(
      `More than ${MOST_PAIRS.toLocaleString("en-US")} pairs match, which is too many to list.\n` +
        "Use the cosine with a higher --threshold, or selfsame match with --clusters.",
    );
  };
  return { matches, candidates: await sweep(dataset, search, visit, run) };
}
