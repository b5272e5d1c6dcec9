import { Growing } from "../collections/memory.ts";
import { sortRange } from "../collections/sorting.ts";
import { BLOCKING } from "../parameters.ts";
import { type Effort, smallGroup } from "./effort.ts";
import { type Group, type KeyIndex, keyIn } from "./key-index.ts";
import type { KeyMaker } from "./keys.ts";

/** A group's size and its place among a record's groups share one number, to be sorted together. */
const PLACES = 2 ** 20;

/** Finds, for one record at a time, the records of a source that share the most rare keys with it. */
export class Shortlist {
  /** By the index's numbers, the best first. */
  readonly postings: Int32Array;
  length = 0;
  /** Those that share an exact key with it. */
  readonly exact = new Growing(Int32Array);
  /** Those that share a small group of a learned key with it, each once. They take no place in the list. */
  readonly grouped = new Growing(Int32Array);
  /** Whether a bound kept it from reading even its rarest key in full, or all of an exact key. */
  cut = false;

  private readonly weightBySize: Int32Array;
  /** A small open-addressed table, which stays in the cache: each slot is a score, or 0, and then its record. */
  private readonly scores: Int32Array;
  private readonly best: Int32Array;
  /** The slots in use. */
  private readonly used: Int32Array;
  private usedCount = 0;
  private readonly groups: Group[] = [];
  private readonly sought = new Growing(Int32Array);
  private readonly bySize = new Growing(Float64Array);

  constructor(
    private readonly index: KeyIndex,
    population: number,
    private readonly effort: Effort,
  ) {
    this.postings = new Int32Array(Math.max(effort.shortlist, BLOCKING.mostNeighbours));
    this.best = new Int32Array(this.postings.length);
    // The square of the key's IDF, as in a cosine, and in whole numbers so that sums are exact.
    this.weightBySize = new Int32Array(BLOCKING.largestGroup + 2).map((_, size) =>
      Math.ceil(4 * Math.log(2 + population / size) ** 2),
    );
    this.scores = new Int32Array(2 << (32 - Math.clz32(4 * effort.budget)));
    this.used = new Int32Array(effort.budget + 1);
  }

  /**
   * Reads the groups of the keys last loaded, rarest first, up to the budget. `self` is left out. Of a group that is too
   * large it reads a window at `place`, from 0 to 1, so that the windows of a group's records overlap into one chain.
   */
  fill(
    { keys, exactCount, learnedEnd }: Pick<KeyMaker, "keys" | "exactCount" | "learnedEnd">,
    source: number,
    self: number,
    place: number,
  ): void {
    const { groups, bySize, effort } = this;
    bySize.length = this.exact.length = this.grouped.length = this.usedCount = 0;
    this.cut = false;
    bySize.reserve(keys.length);
    while (groups.length < keys.length) groups.push({ postings: this.postings, from: 0, to: 0 });
    this.sought.reserve(keys.length);
    const sought = this.sought.items;
    for (let i = 0; i < keys.length; i++) sought[i] = keyIn(source, keys.items[i]);
    this.index.prefetch?.(sought, keys.length);
    for (let i = 0; i < keys.length; i++) {
      const group = groups[i];
      this.index.find(sought[i], group);
      const size = group.to - group.from;
      if (size === 0 || (size === 1 && group.postings[group.from] === self)) continue;
      if (i < exactCount) this.addExact(group, self, place);
      else if (i < learnedEnd && size <= smallGroup(effort)) this.addGrouped(group, self);
      else if (size <= BLOCKING.largestGroup) bySize.items[bySize.length++] = size * PLACES + i;
    }
    sortRange(bySize.items, 0, bySize.length);

    let budget = effort.budget;
    let attainable = 0;
    for (let i = 0; i < bySize.length && budget > 0; i++) {
      const group = groups[bySize.items[i] % PLACES];
      const weight = this.weightBySize[group.to - group.from];
      if (narrow(group, budget, place)) {
        // A slice of a large group is mostly strangers, so it is read only for want of anything better.
        if (this.usedCount >= effort.shortlist) break;
        this.cut ||= i === 0;
      }
      budget -= group.to - group.from;
      attainable += weight;
      this.accumulate(group, self, weight);
    }
    this.keepBest(attainable * BLOCKING.promising);
  }

  private addExact(group: Group, self: number, place: number): void {
    if (narrow(group, BLOCKING.exactReach, place)) this.cut = true;
    for (let at = group.from; at < group.to; at++) if (group.postings[at] !== self) this.exact.push(group.postings[at]);
  }

  private addGrouped({ postings, from, to }: Group, self: number): void {
    const { grouped } = this;
    grouped.reserve(to - from);
    const { items } = grouped;
    for (let at = from; at < to; at++) {
      let known = 0;
      while (known < grouped.length && items[known] !== postings[at]) known++;
      if (known === grouped.length && postings[at] !== self) items[grouped.length++] = postings[at];
    }
  }

  private accumulate({ postings, from, to }: Group, self: number, weight: number): void {
    const { scores, used } = this;
    const mask = scores.length - 1;
    let count = this.usedCount;
    for (let at = from; at < to; at++) {
      const other = postings[at];
      if (other === self) continue;
      let slot = (other << 1) & mask;
      // One test that nearly always fails, and no branch on whether the record is new, which nothing could predict.
      while ((~(scores[slot] - 1) >> 31) & (scores[slot + 1] ^ other)) slot = (slot + 2) & mask;
      const score = scores[slot];
      used[count] = slot;
      count += (score - 1) >>> 31;
      scores[slot] = score + weight;
      scores[slot + 1] = other;
    }
    this.usedCount = count;
  }

  /** Keeps the usual number of records, and beyond it those with a `promising` score. */
  private keepBest(promising: number): void {
    const { scores, used, postings, best } = this;
    const last = postings.length - 1;
    const usual = this.effort.shortlist;
    let length = 0;
    for (let i = 0; i < this.usedCount; i++) {
      const score = scores[used[i]];
      scores[used[i]] = 0;
      if (length > last && score <= best[last]) continue;
      if (length >= usual && score < promising && score <= best[usual - 1]) continue;
      let slot = Math.min(length, last);
      for (; slot > 0 && best[slot - 1] < score; slot--) {
        best[slot] = best[slot - 1];
        postings[slot] = postings[slot - 1];
      }
      best[slot] = score;
      postings[slot] = scores[used[i] + 1];
      if (length < usual || (length <= last && best[length] >= promising)) length++;
    }
    this.length = length;
  }
}

/** Cuts a group down to `reach` postings, and says whether that left any out. */
function narrow(group: Group, reach: number, place: number): boolean {
  const surplus = group.to - group.from - reach;
  if (surplus <= 0) return false;
  // Windows reach the very ends, or the first and last postings would be met by none.
  group.from += Math.max(0, Math.min(surplus, Math.round(place * (surplus + reach) - reach / 2)));
  group.to = group.from + reach;
  return true;
}
