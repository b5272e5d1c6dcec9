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
    const { a, b, similarity: similarities } = this;
    a.reserve(1);
    a.items[a.length++] = Math.min(record, other);
    b.reserve(1);
    b.items[b.length++] = Math.max(record, other);
    similarities.reserve(1);
    similarities.items[similarities.length++] = similarity;
  }

  /** Hands over what was collected, and starts afresh. */
  take(): Candidates {
    const pairs = { a: this.a.toArray(), b: this.b.toArray(), similarity: this.similarity.toArray() };
    this.a.length = this.b.length = this.similarity.length = 0;
    return pairs;
  }
}

/** Records to put in order between two turns of the event loop. */
const ORDERED_AT_ONCE = 16_384;
/** A call to the native sort costs more than sorting this many by insertion. */
const FEW_PARTNERS = 32;

/** Each record's partners. A similarity and its partner share one 64-bit number, so that one native sort orders both. */
class PartnerLists {
  private readonly starts: Int32Array;
  private readonly packed: BigUint64Array;
  private readonly halves: Int32Array;
  /** How many distinct pairs stand in order at the front. */
  count = 0;

  constructor(parts: Candidates[], records: number) {
    const starts = new Int32Array(records + 2);
    for (const { a } of parts) for (let i = 0; i < a.length; i++) starts[a[i] + 2]++;
    for (let record = 2; record < starts.length; record++) starts[record] += starts[record - 1];
    this.starts = starts;
    this.packed = new BigUint64Array(starts[records + 1]);
    this.halves = new Int32Array(this.packed.buffer);
  }

  add({ a, b, similarity }: Candidates): void {
    const { starts, halves } = this;
    const bits = new Int32Array(similarity.buffer, similarity.byteOffset, similarity.length);
    for (let i = 0; i < a.length; i++) {
      const at = 2 * starts[a[i] + 1]++;
      halves[at] = bits[i];
      halves[at + 1] = b[i];
    }
  }

  /** Appends the distinct pairs of these records to the list, in order. */
  list(from: number, to: number, { a, b, similarity }: Candidates): void {
    const { starts, halves } = this;
    const bits = new Int32Array(similarity.buffer);
    for (let record = from; record < to; record++) {
      this.sort(starts[record], starts[record + 1]);
      for (let at = starts[record]; at < starts[record + 1]; at++) {
        if (at > starts[record] && halves[2 * at + 1] === halves[2 * at - 1]) continue;
        a[this.count] = record;
        b[this.count] = halves[2 * at + 1];
        bits[this.count++] = halves[2 * at];
      }
    }
  }

  private sort(from: number, to: number): void {
    if (to - from > FEW_PARTNERS) return void this.packed.subarray(from, to).sort();
    const { halves } = this;
    for (let next = 2 * from + 2; next < 2 * to; next += 2) {
      const bits = halves[next];
      const partner = halves[next + 1];
      let at = next;
      for (; at > 2 * from && (halves[at - 1] - partner || (halves[at - 2] >>> 0) - (bits >>> 0)) > 0; at -= 2) {
        halves[at] = halves[at - 2];
        halves[at + 1] = halves[at - 1];
      }
      halves[at] = bits;
      halves[at + 1] = partner;
    }
  }
}

/** One list from several, in order of `a` and then `b`, with each pair once: by a known similarity, if it has one. */
export async function mergeCandidates(parts: Candidates[], records: number, run: RunOptions): Promise<Candidates> {
  const total = parts.reduce((sum, part) => sum + part.a.length, 0);
  const step = pace(run, "listing pairs", parts.length + records / ORDERED_AT_ONCE);
  const lists = new PartnerLists(parts, records);
  for (const [done, part] of parts.entries()) {
    lists.add(part);
    await step(done);
  }
  const [a, b, similarity] = [shared(Int32Array, total), shared(Int32Array, total), shared(Float32Array, total)];
  for (let from = 0; from < records; from += ORDERED_AT_ONCE) {
    lists.list(from, Math.min(records, from + ORDERED_AT_ONCE), { a, b, similarity });
    await step(parts.length + from / ORDERED_AT_ONCE);
  }
  const { count } = lists;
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

export function pickCandidates(all: Candidates, positions: Int32Array): Candidates {
  const { length } = positions;
  const [a, b, similarity] = [shared(Int32Array, length), shared(Int32Array, length), shared(Float32Array, length)];
  for (let i = 0; i < length; i++) {
    a[i] = all.a[positions[i]];
    b[i] = all.b[positions[i]];
    similarity[i] = all.similarity[positions[i]];
  }
  return { a, b, similarity };
}
