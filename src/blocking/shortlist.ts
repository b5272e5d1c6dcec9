import { Growing } from "../collections/memory.ts";
import { type Effort, LARGEST_GROUP, MOST_NEIGHBOURS } from "./effort.ts";
import { HEADER, type Index, KEY, LEFT, SIZE } from "./groups.ts";
import { isExactKey } from "./keys.ts";

/** A record meets at most this many others through one exact key. */
export const EXACT_REACH = 200;

/** A very close record shares at least this much of the weight of the keys that were read. */
const PROMISING = 0.3;

/** What the index needs to know of the records that it covers. */
export interface Indexed {
  size: number;
  linking: boolean;
  leftSize: number;
  population: number;
}

/** Finds, for one record at a time, the records that share the most rare keys with it. */
export class Shortlist {
  /** The best first. */
  readonly records: Int32Array;
  length = 0;
  /** The records that share an exact key with it. */
  readonly exact = new Growing(Int32Array);
  /** Whether a bound kept it from reading even its rarest key in full, or all of an exact key. */
  cut = false;
  /** Stops the reads of `prefetch` from being optimised away. */
  prefetched = 0;

  private readonly weightBySize: Int32Array;
  /** A small open-addressed table, which stays in the cache: each slot is a score, or 0, and then its record. */
  private readonly scores: Int32Array;
  private readonly best: Int32Array;
  /** The slots in use. */
  private readonly touched: Int32Array;
  private touchedCount = 0;
  private readonly bySize = new Growing(Float64Array);
  // The part of a group that the record can pair with: all of it, or in linking the other side.
  private from = 0;
  private to = 0;

  constructor(
    private readonly index: Index,
    private readonly indexed: Indexed,
    private readonly effort: Effort,
  ) {
    this.records = new Int32Array(Math.max(effort.shortlist, MOST_NEIGHBOURS));
    this.best = new Int32Array(this.records.length);
    this.weightBySize = new Int32Array(LARGEST_GROUP + 1).map((_, size) =>
      Math.ceil(4 * Math.log(1 + indexed.population / size) ** 2),
    );
    this.scores = new Int32Array(2 << (32 - Math.clz32(Math.min(indexed.size, 8 * effort.budget))));
    this.touched = new Int32Array(effort.budget + 1);
  }

  /** Reads the start of each group of the records from..to, in a loop so short that the waits overlap. */
  prefetch(from: number, to: number): void {
    const { groups, starts, memberships } = this.index;
    const last = groups.length - 1;
    let sum = 0;
    for (let at = starts[from], end = starts[to]; at < end; at++) {
      sum ^= groups[memberships[at]] ^ groups[Math.min(last, memberships[at] + 14)];
    }
    this.prefetched = sum;
  }

  fill(record: number): void {
    const { groups, starts, memberships } = this.index;
    this.bySize.length = this.exact.length = this.touchedCount = 0;
    this.cut = false;
    this.bySize.reserve(starts[record + 1] - starts[record]);
    for (let at = starts[record]; at < starts[record + 1]; at++) {
      const head = memberships[at];
      if (isExactKey(groups[head + KEY])) this.addExact(record, head);
      else this.bySize.items[this.bySize.length++] = groups[head + SIZE] * 2 ** 32 + head;
    }
    // Groups lie in order of key, so this order owes nothing to how they were sharded.
    const { items: order, length: groupCount } = this.bySize;
    sortStart(order, groupCount);
    let budget = this.effort.budget;
    let attainable = 0;
    for (let i = 0; i < groupCount && budget > 0; i++) {
      const head = order[i] >>> 0;
      if (this.narrow(record, head, budget)) {
        // A slice of a large group is mostly strangers, so it is read only for want of anything better.
        if (this.touchedCount >= this.effort.shortlist) break;
        this.cut ||= i === 0;
      }
      budget -= this.to - this.from;
      const weight = this.weightBySize[groups[head + SIZE]];
      attainable += weight;
      this.accumulate(record, weight);
    }
    this.keepBest(attainable * PROMISING);
  }

  /** Sets from..to to at most `reach` possible partners in the group, and says whether that left any out. */
  private narrow(record: number, head: number, reach: number): boolean {
    const { groups } = this.index;
    const first = head + HEADER;
    const end = first + groups[head + SIZE];
    const middle = this.indexed.linking ? first + groups[head + LEFT] : end;
    const left = record < this.indexed.leftSize;
    const crosses = this.indexed.linking && left;
    this.from = crosses ? middle : first;
    this.to = crosses ? end : middle;
    const surplus = this.to - this.from - reach;
    if (surplus <= 0) return false;
    // The window slides with the record's own place in the group, so that windows overlap into one chain.
    const ownFrom = left ? first : middle;
    const ownTo = left ? middle : end;
    const place = (positionOf(groups, ownFrom, ownTo, record) - ownFrom) / Math.max(1, ownTo - ownFrom - 1);
    this.from += Math.round(place * surplus);
    this.to = this.from + reach;
    return true;
  }

  private addExact(record: number, head: number): void {
    if (this.narrow(record, head, EXACT_REACH)) this.cut = true;
    for (let at = this.from; at < this.to; at++) {
      if (this.index.groups[at] !== record) this.exact.push(this.index.groups[at]);
    }
  }

  private accumulate(record: number, weight: number): void {
    const { scores, touched, to } = this;
    const { groups } = this.index;
    const mask = scores.length - 1;
    let count = this.touchedCount;
    for (let at = this.from; at < to; at++) {
      const other = groups[at];
      if (other === record) continue;
      let slot = (other << 1) & mask;
      // One test that nearly always fails, and no branch on whether the record is new, which nothing could predict.
      while ((~(scores[slot] - 1) >> 31) & (scores[slot + 1] ^ other)) slot = (slot + 2) & mask;
      const score = scores[slot];
      touched[count] = slot;
      count += (score - 1) >>> 31;
      scores[slot] = score + weight;
      scores[slot + 1] = other;
    }
    this.touchedCount = count;
  }

  /** Keeps the usual number of records, and beyond it those with a `promising` score. */
  private keepBest(promising: number): void {
    const { scores, touched, records, best } = this;
    const last = records.length - 1;
    const usual = this.effort.shortlist;
    let length = 0;
    for (let i = 0; i < this.touchedCount; i++) {
      const score = scores[touched[i]];
      scores[touched[i]] = 0;
      if (length > last && score <= best[last]) continue;
      if (length >= usual && score < promising && score <= best[usual - 1]) continue;
      let slot = Math.min(length, last);
      for (; slot > 0 && best[slot - 1] < score; slot--) {
        best[slot] = best[slot - 1];
        records[slot] = records[slot - 1];
      }
      best[slot] = score;
      records[slot] = scores[touched[i] + 1];
      if (length < usual || (length <= last && best[length] >= promising)) length++;
    }
    this.length = length;
  }
}

/** Most records have a dozen groups, for which a call to the native sort costs more than the sorting. */
function sortStart(values: Float64Array, length: number): void {
  if (length > 32) return void values.subarray(0, length).sort();
  for (let i = 1; i < length; i++) {
    const value = values[i];
    let slot = i;
    for (; slot > 0 && values[slot - 1] > value; slot--) values[slot] = values[slot - 1];
    values[slot] = value;
  }
}

function positionOf(sorted: Int32Array, from: number, to: number, value: number): number {
  let low = from;
  for (let high = to; low < high; ) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
