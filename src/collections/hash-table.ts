import { PREFETCHED } from "./memory.ts";

/** Odd, and near 2^32 divided by the golden ratio, so that a product's top bits depend on every bit. */
const SPREAD = 0x9e3779b1 | 0;

/** Finds ids by their hashes. Where two things can have one hash, `isSame` says whether an id is the one sought. */
export class HashTable {
  size = 0;
  /** Open addressing. A slot is a hash, then an id plus one; zero marks it free. */
  private slots: Int32Array;
  private shift: number;

  constructor(room = 4) {
    this.shift = Math.clz32(1.5 * room + 1);
    this.slots = new Int32Array(2 ** (33 - this.shift));
  }

  /** The id, or -1. */
  find(hash: number, isSame?: (id: number) => boolean): number {
    return this.slots[this.slotOf(hash, isSame) + 1] - 1;
  }

  /** The id that it has already, or else `id`, which it then keeps. */
  add(hash: number, id: number, isSame?: (id: number) => boolean): number {
    const { slots } = this;
    const slot = this.slotOf(hash, isSame);
    if (slots[slot + 1] !== 0) return slots[slot + 1] - 1;
    slots[slot] = hash;
    slots[slot + 1] = id + 1;
    if (++this.size * 3 > slots.length) this.grow();
    return id;
  }

  prefetch(hashes: Int32Array, from: number, to: number): void {
    const { slots, shift } = this;
    let read = 0;
    for (let i = from; i < to; i++) read ^= slots[2 * (Math.imul(hashes[i], SPREAD) >>> shift)];
    PREFETCHED[0] = read;
  }

  private slotOf(hash: number, isSame?: (id: number) => boolean): number {
    const { slots } = this;
    let slot = 2 * (Math.imul(hash, SPREAD) >>> this.shift);
    while (slots[slot + 1] !== 0 && !(slots[slot] === hash && (!isSame || isSame(slots[slot + 1] - 1))))
      slot = (slot + 2) & (slots.length - 1);
    return slot;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * 2);
    const shift = --this.shift;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = 2 * (Math.imul(old[from], SPREAD) >>> shift);
      while (slots[slot + 1] !== 0) slot = (slot + 2) & (slots.length - 1);
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}
