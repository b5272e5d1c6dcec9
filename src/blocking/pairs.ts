import { Growing, shared } from "../collections/memory.ts";
import { pace, type RunOptions } from "../run.ts";

/** Pairs of records, with `a < b`. In a batch, `a` is therefore of the earlier source. */
export interface Pairs {
  a: Int32Array;
  b: Int32Array;
}

export interface Candidates extends Pairs {
  similarity: Float32Array;
}

/** Collects candidates as they are found. A pair may stand twice, once from each end. */
export class CandidateList {
  private readonly a = new Growing(Int32Array);
  private readonly b = new Growing(Int32Array);
  private readonly similarity = new Growing(Float32Array);

  add(record: number, other: number, similarity: number): void {
    this.a.push(Math.min(record, other));
    this.b.push(Math.max(record, other));
    this.similarity.push(similarity);
  }

  /** Hands over what was collected, and starts afresh. */
  take(): Candidates {
    const pairs = { a: this.a.toArray(), b: this.b.toArray(), similarity: this.similarity.toArray() };
    this.a.length = this.b.length = this.similarity.length = 0;
    return pairs;
  }
}

/** One list from several, in order of `a` and then `b`, with each pair once. */
export async function mergeCandidates(parts: Candidates[], records: number, run: RunOptions): Promise<Candidates> {
  const total = parts.reduce((sum, part) => sum + part.a.length, 0);
  const step = pace(run, "listing pairs", parts.length + records / 4096);
  const starts = new Int32Array(records + 2);
  for (const { a } of parts) for (let i = 0; i < a.length; i++) starts[a[i] + 2]++;
  for (let record = 2; record < starts.length; record++) starts[record] += starts[record - 1];

  // A partner and its similarity share one 64-bit number, so that one native sort orders both.
  const packed = new BigUint64Array(total);
  const partners = new Int32Array(packed.buffer);
  const similarities = new Float32Array(packed.buffer);
  for (const [done, part] of parts.entries()) {
    for (let i = 0; i < part.a.length; i++) {
      const at = 2 * starts[part.a[i] + 1]++;
      similarities[at] = part.similarity[i];
      partners[at + 1] = part.b[i];
    }
    await step(done);
  }

  const [a, b, similarity] = [shared(Int32Array, total), shared(Int32Array, total), shared(Float32Array, total)];
  let count = 0;
  for (let record = 0; record < records; record++) {
    if (starts[record + 1] - starts[record] > 1) packed.subarray(starts[record], starts[record + 1]).sort();
    for (let at = starts[record]; at < starts[record + 1]; at++) {
      if (at > starts[record] && partners[2 * at + 1] === partners[2 * at - 1]) continue;
      a[count] = record;
      b[count] = partners[2 * at + 1];
      similarity[count++] = similarities[2 * at];
    }
    if (record % 4096 === 0) await step(parts.length + record / 4096);
  }
  return { a: a.subarray(0, count), b: b.subarray(0, count), similarity: similarity.subarray(0, count) };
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

export function pickPairs(pairs: Pairs, positions: Int32Array): Pairs {
  const [a, b] = [shared(Int32Array, positions.length), shared(Int32Array, positions.length)];
  for (let i = 0; i < positions.length; i++) {
    a[i] = pairs.a[positions[i]];
    b[i] = pairs.b[positions[i]];
  }
  return { a, b };
}
