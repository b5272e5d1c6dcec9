import { Growing, joined, shared } from "../collections/memory.ts";
import { sortRange } from "../collections/sorting.ts";
import { pace, type RunOptions } from "../run.ts";

/** Pairs of records, with `a < b`. In a batch, `a` is therefore of the earlier source. */
export interface Pairs {
  a: Int32Array;
  b: Int32Array;
}

/** Pairs with the similarity that blocking ranks by, which training reads. */
export interface Candidates extends Pairs {
  similarity: Float32Array;
}

/** Collects pairs as they are found. A pair may stand twice, once from each end. */
export class PairList {
  private readonly a = new Growing(Int32Array);
  private readonly b = new Growing(Int32Array);

  add(record: number, other: number): void {
    const { a, b } = this;
    a.reserve(1);
    a.items[a.length++] = Math.min(record, other);
    b.reserve(1);
    b.items[b.length++] = Math.max(record, other);
  }

  /** Hands over what was collected, and starts afresh. */
  take(): Pairs {
    const pairs = { a: this.a.toArray(), b: this.b.toArray() };
    this.a.length = this.b.length = 0;
    return pairs;
  }
}

/** Records to put in order between two turns of the event loop. */
const ORDERED_AT_ONCE = 65_536;

/** One list from several, in order of `a` and then `b`, with each pair once. */
export async function mergePairs(parts: Pairs[], records: number, run: RunOptions): Promise<Pairs> {
  const step = pace(run, "listing pairs", parts.length + records / ORDERED_AT_ONCE);
  const starts = new Int32Array(records + 2);
  for (const { a } of parts) for (let i = 0; i < a.length; i++) starts[a[i] + 2]++;
  for (let record = 2; record < starts.length; record++) starts[record] += starts[record - 1];
  const [a, b] = [shared(Int32Array, starts[records + 1]), shared(Int32Array, starts[records + 1])];
  for (const [done, part] of parts.entries()) {
    for (let i = 0; i < part.a.length; i++) b[starts[part.a[i] + 1]++] = part.b[i];
    await step(done);
  }
  let count = 0;
  for (let record = 0; record < records; record++) {
    sortRange(b, starts[record], starts[record + 1]);
    for (let at = starts[record], last = -1; at < starts[record + 1]; at++) {
      if (b[at] === last) continue;
      last = b[at];
      a[count] = record;
      b[count++] = last;
    }
    if (record % ORDERED_AT_ONCE === 0) await step(parts.length + record / ORDERED_AT_ONCE);
  }
  return { a: a.subarray(0, count), b: b.subarray(0, count) };
}

/** The position of a pair in an ordered list, or -1. */
export function findPair(pairs: Pairs, first: number, second: number): number {
  const [a, b] = first < second ? [first, second] : [second, first];
  let low = 0;
  for (let high = pairs.a.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if ((pairs.a[middle] - a || pairs.b[middle] - b) < 0) low = middle + 1;
    else high = middle;
  }
  return pairs.a[low] === a && pairs.b[low] === b ? low : -1;
}

export const pairsOf = (list: readonly { a: number; b: number }[]): Pairs => ({
  a: Int32Array.from(list, ({ a }) => a),
  b: Int32Array.from(list, ({ b }) => b),
});

export function pickPairs(all: Pairs, positions: Int32Array): Pairs {
  const [a, b] = [all.a, all.b].map((records) => joined(Int32Array, [positions.map((at) => records[at])]));
  return { a, b };
}
