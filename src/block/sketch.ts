/**
 * A record's sketch is the rarest of its words that another record has too, in one cache line. The cosine of two sketches
 * reads none of their records' texts, and so is quick, but blind to spelling. A word that no other has is mostly a typo.
 */

import { joined, PREFETCHED, shared } from "../collections/memory.ts";
import { sortByKey, where } from "../collections/sorting.ts";
import { BLOCKING } from "../parameters.ts";
import { type CountedRecords, rarityOf } from "../records/counts.ts";
import { cosineOf } from "../text/grams.ts";

/** First the sum of the squared rarities. Then, from the rarest, each word's rarity below the top bits of its hash. */
export const SKETCH_WIDTH = 16;
const RARITY = 255;

/** Allocators put 16 bytes before a large array, so this many numbers on, a cache line starts. It is only for speed. */
const TO_CACHE_LINE = 12;

export const emptySketches = (records: number): Int32Array =>
  shared(Int32Array, TO_CACHE_LINE + records * SKETCH_WIDTH).subarray(TO_CACHE_LINE);

/** Writes a record's sketch from `out[at]` on, where there must be zeros. */
export function writeSketch(records: CountedRecords, record: number, out: Int32Array, at: number): void {
  const { cells, fieldCount, wordStarts, words, wordHashes, counts } = records;
  const last = at + SKETCH_WIDTH - 1;
  let end = at + 1;
  for (let cell = record * fieldCount; cell < (record + 1) * fieldCount; cell++) {
    const first = wordStarts[cells[cell]];
    for (let i = first, limit = Math.min(wordStarts[cells[cell] + 1], first + BLOCKING.headWords); i < limit; i++) {
      if (counts.words[words[i]] < 2) continue;
      const rarity = rarityOf(records, counts.words[words[i]]);
      const entry = (wordHashes[i] & ~RARITY) | rarity;
      let slot = at + 1;
      while (slot < end && (out[slot] & RARITY) >= rarity && out[slot] !== entry) slot++;
      if (slot > last || out[slot] === entry) continue;
      for (let later = Math.min(end++, last); later > slot; later--) out[later] = out[later - 1];
      out[slot] = entry;
      end = Math.min(end, last + 1);
    }
  }
  for (let slot = at + 1; slot < end; slot++) out[at] += (out[slot] & RARITY) * (out[slot] & RARITY);
}

/** All the records, with those of one rarest word together. They read the same postings and sketches, which stay in the cache. */
export function byRarestWord(sketches: Int32Array): Int32Array {
  const records = where(sketches.length / SKETCH_WIDTH, () => true);
  const words = records.map((record) => sketches[record * SKETCH_WIDTH + 1]);
  return joined(Int32Array, [sortByKey(words, records).payloads]);
}

/** A word's slot is the top bits of its hash. In one sketch in forty, two words meet there, and the rarer stays. */
const SLOT_BITS = 12;
const slotOf = (entry: number) => entry >>> (32 - SLOT_BITS);

/** Compares one record's sketch with others. A batch has made `all` of them; anything else makes each as it goes. */
export class SketchCosine {
  /** The loaded sketch, and its words by their slots. */
  private readonly loaded = new Int32Array(SKETCH_WIDTH);
  private readonly slots = new Int32Array(1 << SLOT_BITS);
  private readonly sketches: Int32Array;

  constructor(
    private readonly records: CountedRecords,
    private readonly all?: Int32Array,
  ) {
    this.sketches = all ?? new Int32Array(SKETCH_WIDTH);
  }

  prefetch(list: Int32Array, count: number): void {
    const { all } = this;
    let read = 0;
    // An array need not start where a cache line does.
    for (let i = 0; all && i < count; i++) read ^= all[list[i] * SKETCH_WIDTH] ^ all[(list[i] + 1) * SKETCH_WIDTH - 1];
    PREFETCHED[0] = read;
  }

  /** Says whether it has words enough to go by. In a record of a few, a typo or two would leave nothing. */
  load(record: number): boolean {
    const { slots, sketches, loaded } = this;
    const at = this.placeOf(record);
    for (let i = 1; i < SKETCH_WIDTH; i++) slots[slotOf(loaded[i])] = 0;
    for (let i = 0; i < SKETCH_WIDTH; i++) loaded[i] = sketches[at + i];
    for (let i = SKETCH_WIDTH - 1; i > 0; i--) slots[slotOf(loaded[i])] = loaded[i];
    return sketches[at + 1 + BLOCKING.fewWords] !== 0;
  }

  /** Of this record and the one loaded. */
  to(other: number): number {
    const { slots, sketches } = this;
    const at = this.placeOf(other);
    let dot = 0;
    for (let i = at + 1; i < at + SKETCH_WIDTH; i++) {
      const entry = sketches[i];
      // A product, since the processor could not predict a branch.
      const rarity = (entry & RARITY) * Number(slots[slotOf(entry)] === entry);
      dot += rarity * rarity;
    }
    return Math.fround(cosineOf(dot, this.loaded[0], sketches[at]));
  }

  private placeOf(record: number): number {
    if (this.all) return record * SKETCH_WIDTH;
    writeSketch(this.records, record, this.sketches.fill(0), 0);
    return 0;
  }
}
