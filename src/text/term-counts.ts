import { shardOf } from "./hash.ts";

const SPREAD = 0x9e3779b1 | 0;

/** How many records hold each hashed term: an open-addressed table, far leaner than a Map of millions. */
export class TermCounts {
  // Three numbers a slot: the term, its count, and the last record that was counted.
  private slots: Int32Array;
  private shift: number;
  private used = 0;
  /** Stops the reads of `prefetch` from being optimised away. */
  touched = 0;

  /** Several threads can count at once, each the terms of its own shard. */
  constructor(
    private readonly shard = 0,
    private readonly shards = 1,
    expectedTerms = 0,
  ) {
    this.shift = Math.clz32(Math.max(512, (1.5 * expectedTerms) / shards));
    this.slots = new Int32Array(3 * 2 ** (32 - this.shift));
  }

  covers(term: number): boolean {
    return shardOf(term, this.shards) === this.shard;
  }

  /** Reads the terms' slots in a loop so short that the processor waits for them all at once. */
  prefetch(terms: Int32Array, from: number, to: number): void {
    const { slots, shift, shard, shards } = this;
    let touched = 0;
    for (let at = from; at < to; at++) {
      const covered = ((shardOf(terms[at], shards) ^ shard) - 1) >> 31;
      touched ^= slots[((Math.imul(terms[at], SPREAD) >>> shift) * 3 + 1) & covered];
    }
    this.touched = touched;
  }

  set(term: number, count: number): void {
    const slot = this.claim(term);
    this.slots[slot + 1] = count;
  }

  /** Counts the term once for this record. A record's terms must come together. */
  add(term: number, record: number): void {
    const slot = this.claim(term);
    if (this.slots[slot + 1] > 0 && this.slots[slot + 2] === record) return;
    this.slots[slot + 1]++;
    this.slots[slot + 2] = record;
  }

  get(term: number): number {
    return this.slots[this.find(term) + 1];
  }

  private find(term: number): number {
    const { slots } = this;
    let slot = (Math.imul(term, SPREAD) >>> this.shift) * 3;
    while (slots[slot + 1] > 0 && slots[slot] !== term) slot = slot + 3 === slots.length ? 0 : slot + 3;
    return slot;
  }

  private claim(term: number): number {
    if (this.used * 5 > this.slots.length) this.grow();
    const slot = this.find(term);
    if (this.slots[slot + 1] === 0) {
      this.slots[slot] = term;
      this.used++;
    }
    return slot;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(old.length * 2);
    this.shift--;
    for (let from = 0; from < old.length; from += 3) {
      if (old[from + 1] === 0) continue;
      const to = this.find(old[from]);
      for (let i = 0; i < 3; i++) this.slots[to + i] = old[from + i];
    }
  }
}
