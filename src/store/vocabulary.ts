import { Growing, TOUCHED } from "../collections/memory.ts";

/** Odd, and near 2^32 divided by the golden ratio, so that a product's top bits depend on every bit. */
const SPREAD = 0x9e3779b1 | 0;

/** Numbers distinct texts in the order first seen. Hashes only find a text: its characters decide. */
export class Vocabulary {
  /** Text `id` is `chars[starts[id] .. starts[id + 1]]`. */
  readonly chars = new Growing(Uint16Array, 256, "shared");
  readonly starts = new Growing(Uint32Array, 64, "shared");
  /** The same text under two tags is two entries. */
  readonly tags = new Growing(Uint16Array, 64);
  /** Open addressing. A slot is a hash, then an id plus one; zero marks it free. */
  private slots = new Int32Array(2 * 64);
  private shift = 32 - 6;

  constructor() {
    this.starts.push(0);
  }

  get size(): number {
    return this.tags.length;
  }

  /** Makes room at once for this many more texts, of this length in all. */
  reserve(texts: number, length: number): void {
    this.chars.reserve(length);
    this.starts.reserve(texts);
    this.tags.reserve(texts);
  }

  /** Touches what the look-ups of these hashes will read. */
  touch(hashes: Int32Array, from: number, to: number): void {
    const { slots, shift } = this;
    const [starts, chars, tags] = [this.starts.items, this.chars.items, this.tags.items];
    let read = 0;
    for (let i = from; i < to; i++) read ^= slots[(Math.imul(hashes[i], SPREAD) >>> shift) * 2];
    for (let i = from; i < to; i++) {
      const slot = (Math.imul(hashes[i], SPREAD) >>> shift) * 2;
      const id = slots[slot] === hashes[i] && slots[slot + 1] > 0 ? slots[slot + 1] - 1 : 0;
      read ^= tags[id] ^ chars[starts[id]];
    }
    TOUCHED[0] = read;
  }

  /** The text's id, or -1. */
  find(source: Uint16Array, from: number, to: number, hash: number, tag = 0): number {
    return this.slots[this.slotOf(source, from, to, hash, tag) + 1] - 1;
  }

  /** The text's id, which is new if the text is. */
  add(source: Uint16Array, from: number, to: number, hash: number, tag = 0): number {
    const slot = this.slotOf(source, from, to, hash, tag);
    const { chars, starts, tags, slots } = this;
    if (slots[slot + 1] !== 0) return slots[slot + 1] - 1;

    chars.reserve(to - from);
    const { items } = chars;
    let at = chars.length;
    for (let i = from; i < to; i++) items[at++] = source[i];
    chars.length = at;
    starts.reserve(1);
    starts.items[starts.length++] = at;
    tags.reserve(1);
    tags.items[tags.length++] = tag;
    slots[slot] = hash;
    slots[slot + 1] = tags.length;
    if (tags.length * 3 > slots.length) this.grow();
    return tags.length - 1;
  }

  private slotOf(source: Uint16Array, from: number, to: number, hash: number, tag: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    for (let slot = (Math.imul(hash, SPREAD) >>> this.shift) * 2; ; slot = (slot + 2) & mask) {
      const id = slots[slot + 1] - 1;
      if (id < 0 || (slots[slot] === hash && this.tags.items[id] === tag && this.holds(id, source, from, to))) {
        return slot;
      }
    }
  }

  private holds(id: number, source: Uint16Array, from: number, to: number): boolean {
    const chars = this.chars.items;
    let at = this.starts.items[id];
    if (this.starts.items[id + 1] - at !== to - from) return false;
    for (let i = from; i < to; i++) if (chars[at++] !== source[i]) return false;
    return true;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * 2);
    const shift = --this.shift;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (Math.imul(old[from], SPREAD) >>> shift) * 2;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & (slots.length - 1);
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}
