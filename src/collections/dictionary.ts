import { Growing } from "./memory.ts";

/** The most values that `addAll` takes at once. */
export const BATCH = 256;
const hashes = new Int32Array(BATCH);
const touched = new Int32Array(BATCH);

/** Numbers distinct byte strings in the order first seen, with no object per value. */
export class Dictionary {
  readonly bytes = new Growing(Uint8Array, 64);
  readonly starts = new Growing(Uint32Array, 8);
  /** Open addressing. A slot is a hash, then a code plus one; zero marks it free. */
  private slots = new Int32Array(16);

  constructor() {
    this.starts.push(0);
  }

  /** The value's code, or -1. */
  find(source: Uint8Array, start: number, end: number): number {
    return this.slots[this.slotOf(hashOf(source, start, end), source, start, end) + 1] - 1;
  }

  /** The value's code, which is new if the value is. */
  add(source: Uint8Array, start: number, end: number, hash = hashOf(source, start, end)): number {
    const slot = this.slotOf(hash, source, start, end);
    const { bytes, starts, slots } = this;
    if (slots[slot + 1] !== 0) return slots[slot + 1] - 1;

    bytes.reserve(end - start);
    const { items } = bytes;
    let at = bytes.length;
    for (let i = start; i < end; i++) items[at++] = source[i];
    bytes.length = at;
    const code = starts.length - 1;
    starts.reserve(1);
    starts.items[starts.length++] = at;
    slots[slot] = hash;
    slots[slot + 1] = code + 1;
    if (code * 3 > slots.length) this.grow();
    return code;
  }

  /**
   * Adds the values between `bounds`, and appends their codes. A large dictionary spends its time waiting for memory,
   * so what the look-ups will need is first touched in short loops, where the processor overlaps the waits.
   */
  addAll(source: Uint8Array, bounds: Uint32Array, codes: Growing<Int32Array>): void {
    const count = bounds.length - 1;
    const { slots } = this;
    const [starts, bytes] = [this.starts.items, this.bytes.items];
    const mask = slots.length - 1;
    for (let i = 0; i < count; i++) hashes[i] = hashOf(source, bounds[i], bounds[i + 1]);
    for (let i = 0; i < count; i++) touched[i] = slots[((hashes[i] << 1) & mask) + 1];
    for (let i = 0; i < count; i++) touched[i] = slots[(hashes[i] << 1) & mask] === hashes[i] ? starts[touched[i]] : 0;
    for (let i = 0; i < count; i++) touched[i] = bytes[touched[i] > 0 ? touched[i] - 1 : 0];
    codes.reserve(count);
    const { items, length } = codes;
    for (let i = 0; i < count; i++) items[length + i] = this.add(source, bounds[i], bounds[i + 1], hashes[i]);
    codes.length += count;
  }

  private slotOf(hash: number, source: Uint8Array, start: number, end: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      const code = slots[slot + 1] - 1;
      if (code < 0 || (slots[slot] === hash && this.holds(code, source, start, end))) return slot;
    }
  }

  private holds(code: number, source: Uint8Array, start: number, end: number): boolean {
    const bytes = this.bytes.items;
    let at = this.starts.items[code];
    if (this.starts.items[code + 1] - at !== end - start) return false;
    for (let i = start; i < end; i++) if (bytes[at++] !== source[i]) return false;
    return true;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * 2);
    const mask = slots.length - 1;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (old[from] << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}

/** Differs from run to run, so that no file can be made to collide. Codes do not depend on it. */
const SEED = (Math.random() * 2 ** 32) | 0;

function hashOf(source: Uint8Array, start: number, end: number): number {
  let hash = SEED;
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ source[i], 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return hash ^ (hash >>> 13);
}
