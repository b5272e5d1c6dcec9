import type { Search } from "./search.ts";
import type { Sparse } from "./vectors.ts";

/** Which rows a search may find. */
export interface SearchScope {
  /** No row before this one is ever found. */
  first: number;
  /** The first row that a row may match. All those after it may too. */
  leastFor(row: number): number;
}

/** The inverted index of the rows from `first` on: for each key, the rows that hold it, in order. */
export function invert({ starts, keys, weights }: Sparse, first: number, keyCount: number): Sparse {
  const size = keys.length - starts[first];
  const index = { starts: new Uint32Array(keyCount + 1), keys: new Int32Array(size), weights: new Float64Array(size) };
  for (let at = starts[first]; at < keys.length; at++) index.starts[keys[at] + 1]++;
  for (let key = 0; key < keyCount; key++) index.starts[key + 1] += index.starts[key];
  const next = index.starts.slice();
  for (let row = first; row + 1 < starts.length; row++) {
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const place = next[keys[at]]++;
      index.keys[place] = row;
      index.weights[place] = weights[at];
    }
  }
  return index;
}

/** The place of a key's first posting from the row `least` on. */
export function firstPosting({ starts, keys }: Sparse, key: number, least: number): number {
  let low = starts[key];
  let high = starts[key + 1];
  if (keys[low] >= least) return low;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keys[middle] < least) low = middle + 1;
    else high = middle;
  }
  return low;
}

function addScaled(sums: Float64Array, { keys, weights }: Sparse, from: number, to: number, factor: number): void {
  for (let at = from; at < to; at++) sums[keys[at]] += factor * weights[at];
}

/** Exact dot products of one row with every later row that shares a key, through an inverted index. */
export class Neighbours implements Search {
  readonly rows: Int32Array;
  readonly scores: Float64Array;
  private readonly sums: Float64Array;
  private readonly index: Sparse;

  constructor(
    private readonly vectors: Sparse,
    keyCount: number,
    private readonly scope: SearchScope,
  ) {
    const size = vectors.starts.length - 1;
    this.rows = new Int32Array(size);
    this.scores = new Float64Array(size);
    this.sums = new Float64Array(size);
    this.index = invert(vectors, scope.first, keyCount);
  }

  find(row: number): number {
    const { vectors, index, sums } = this;
    const least = this.scope.leastFor(row);
    let postings = 0;
    for (let at = vectors.starts[row]; at < vectors.starts[row + 1]; at++) {
      const to = index.starts[vectors.keys[at] + 1];
      const from = firstPosting(index, vectors.keys[at], least);
      addScaled(sums, index, from, to, vectors.weights[at]);
      postings += to - from;
    }
    // Reading every sum beats sorting the few that were touched, until they are very few.
    return postings * 64 > sums.length - least ? this.collectAll(least) : this.collectTouched(row, least);
  }

  private collectAll(least: number): number {
    const { sums, rows, scores } = this;
    let count = 0;
    for (let other = least; other < sums.length; other++) {
      rows[count] = other;
      scores[count] = sums[other];
      count += Number(sums[other] > 0);
    }
    sums.fill(0, least);
    return count;
  }

  private collectTouched(row: number, least: number): number {
    const { vectors, index, sums, rows, scores } = this;
    const touched = new Set<number>();
    for (const key of vectors.keys.subarray(vectors.starts[row], vectors.starts[row + 1])) {
      for (let at = firstPosting(index, key, least); at < index.starts[key + 1]; at++) touched.add(index.keys[at]);
    }
    rows.set(Int32Array.from(touched).sort());
    for (let i = 0; i < touched.size; i++) {
      scores[i] = sums[rows[i]];
      sums[rows[i]] = 0;
    }
    return touched.size;
  }
}
