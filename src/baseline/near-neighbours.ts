import { firstPosting, invert, type SearchScope } from "./neighbours.ts";
import type { Search } from "./search.ts";
import type { Sparse } from "./vectors.ts";

/** A row reads this many postings of its rarest keys. */
export const POSTINGS_PER_ROW = 1000;
/** So many of the rows that they lead to are scored in full, from the closest on those keys down. */
const SHORTLIST = 20;
/** Any other is too, if it agrees on this share of those keys, so that a large group of copies stays whole. */
const CLOSE = 0.5;

/**
 * Dot products of one row with the later rows that are closest on its rarest keys. The scores are exact, but distant
 * pairs are left out, and the work for a row does not grow with the table.
 */
export class NearNeighbours implements Search {
  readonly rows = new Int32Array(POSTINGS_PER_ROW);
  readonly scores = new Float64Array(POSTINGS_PER_ROW);
  private readonly index: Sparse;
  private readonly sums: Float32Array;
  /** The weights of the row that is being searched from, by key. */
  private readonly own: Float64Array;
  /** That row's keys, as their number of postings times `stride` plus their place. */
  private readonly byRarity: Float64Array;
  private readonly highest = new Float32Array(SHORTLIST);
  private met = 0;

  constructor(
    private readonly vectors: Sparse,
    keyCount: number,
    private readonly scope: SearchScope,
  ) {
    this.index = invert(vectors, scope.first, keyCount);
    this.sums = new Float32Array(vectors.starts.length - 1);
    this.own = new Float64Array(keyCount);
    this.byRarity = new Float64Array(keyCount);
  }

  find(row: number): number {
    const { rows, scores, own } = this;
    const { starts, keys, weights } = this.vectors;
    const count = this.shortlist(CLOSE * this.followRarestKeys(row));
    rows.subarray(0, count).sort();
    for (let at = starts[row]; at < starts[row + 1]; at++) own[keys[at]] = weights[at];
    for (let i = 0; i < count; i++) {
      let score = 0;
      for (let at = starts[rows[i]], end = starts[rows[i] + 1]; at < end; at++) score += own[keys[at]] * weights[at];
      scores[i] = score;
    }
    for (let at = starts[row]; at < starts[row + 1]; at++) own[keys[at]] = 0;
    return count;
  }

  /** Lists the rows met in `rows`, with their products so far in `sums`. Gives the sum that a copy would have. */
  private followRarestKeys(row: number): number {
    const { vectors, index, sums, rows } = this;
    const first = vectors.starts[row];
    const stride = vectors.starts[row + 1] - first;
    const byRarity = this.byRarity.subarray(0, stride);
    for (let i = 0; i < stride; i++) {
      const key = vectors.keys[first + i];
      byRarity[i] = (index.starts[key + 1] - index.starts[key]) * stride + i;
    }
    byRarity.sort();

    const least = this.scope.leastFor(row);
    let [met, ofCopy] = [0, 0];
    for (let i = 0, left = POSTINGS_PER_ROW; i < stride && left > 0; i++) {
      const place = first + (byRarity[i] % stride);
      const key = vectors.keys[place];
      const weight = vectors.weights[place];
      const from = firstPosting(index, key, least);
      const to = Math.min(index.starts[key + 1], from + left);
      for (let at = from; at < to; at++) {
        const other = index.keys[at];
        if (sums[other] === 0) rows[met++] = other;
        sums[other] += weight * index.weights[at];
      }
      left -= to - from;
      if (to === index.starts[key + 1] || met === to - from) ofCopy += weight * weight;
    }
    this.met = met;
    return ofCopy;
  }

  /** Keeps in `rows` those with the highest sums, and all that reach `enough`. Clears the sums. */
  private shortlist(enough: number): number {
    const { rows, sums, highest, met } = this;
    highest.fill(0);
    for (let i = 0; i < met; i++) {
      const sum = sums[rows[i]];
      if (sum <= highest[0]) continue;
      let place = 0;
      for (; place + 1 < SHORTLIST && highest[place + 1] < sum; place++) highest[place] = highest[place + 1];
      highest[place] = sum;
    }
    let count = 0;
    for (let i = 0; i < met; i++) {
      const other = rows[i];
      if (sums[other] >= highest[0] || sums[other] >= enough) rows[count++] = other;
      sums[other] = 0;
    }
    return count;
  }
}
