import { HashTable } from "./hash-table.ts";
import { Growing } from "./memory.ts";

/** The most values that `addAll` takes at once. */
export const BATCH = 256;
const hashes = new Int32Array(BATCH);

/** Numbers distinct byte strings in the order first seen, with no object per value. */
export class Dictionary {
  readonly bytes = new Growing(Uint8Array, 64);
  readonly starts = new Growing(Uint32Array, 8);
  private readonly table = new HashTable();

  constructor() {
    this.starts.push(0);
  }

  /** The value's code, or -1. */
  find(source: Uint8Array, start: number, end: number): number {
    return this.table.find(hashOf(source, start, end), (code) => this.holds(code, source, start, end));
  }

  /** The value's code, which is new if the value is. */
  add(source: Uint8Array, start: number, end: number, hash = hashOf(source, start, end)): number {
    const { bytes, starts, table } = this;
    const code = table.add(hash, table.size, (code) => this.holds(code, source, start, end));
    if (starts.length > table.size) return code;

    bytes.reserve(end - start);
    const { items } = bytes;
    let at = bytes.length;
    for (let i = start; i < end; i++) items[at++] = source[i];
    bytes.length = at;
    starts.reserve(1);
    starts.items[starts.length++] = at;
    return code;
  }

  /** Adds the values between `bounds`, and appends their codes. */
  addAll(source: Uint8Array, bounds: Uint32Array, codes: Growing<Int32Array>): void {
    const count = bounds.length - 1;
    for (let i = 0; i < count; i++) hashes[i] = hashOf(source, bounds[i], bounds[i + 1]);
    this.table.prefetch(hashes, 0, count);
    codes.reserve(count);
    const { items, length } = codes;
    for (let i = 0; i < count; i++) items[length + i] = this.add(source, bounds[i], bounds[i + 1], hashes[i]);
    codes.length += count;
  }

  private holds(code: number, source: Uint8Array, start: number, end: number): boolean {
    const bytes = this.bytes.items;
    let at = this.starts.items[code];
    if (this.starts.items[code + 1] - at !== end - start) return false;
    for (let i = start; i < end; i++) if (bytes[at++] !== source[i]) return false;
    return true;
  }
}

/** Differs from run to run, so that no file can be made to collide. Codes do not depend on it. */
const SEED = (Math.random() * 2 ** 32) | 0;

function hashOf(source: Uint8Array, start: number, end: number): number {
  let hash = SEED;
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ source[i], 0x01000193);
  return hash;
}
