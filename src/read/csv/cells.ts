// These loops take four bytes at a time, which is several times faster than one. They may read and write a little past
// a cell's end, so every buffer has room to spare.

import { scramble } from "../../collections/hash.ts";
import { type Growing, shared } from "../../collections/memory.ts";
import type { Column } from "../../table/column.ts";

export const SPARE_BYTES = 4;

/** Some rows of a table, before their values are numbered. */
export interface Cells {
  /** The cells of column `i` stand end to end in `bytes[starts[i] .. starts[i + 1]]`. */
  bytes: Uint8Array;
  starts: Uint32Array;
  /** The length of each cell, column by column. */
  lengths: Uint8Array | Uint32Array;
}

export const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

function copy(source: DataView, from: number, target: DataView, to: number, length: number): void {
  for (let i = 0; i < length; i += 4) target.setInt32(to + i, source.getInt32(from + i, true), true);
}

/** Keeps the first 0 to 3 bytes of a word. */
const firstBytes = (word: number, count: number) => word & ((1 << (count << 3)) - 1);

function areEqual(a: DataView, atA: number, b: DataView, atB: number, length: number): boolean {
  let i = 0;
  for (; i + 4 <= length; i += 4) if (a.getInt32(atA + i, true) !== b.getInt32(atB + i, true)) return false;
  return firstBytes(a.getInt32(atA + i, true) ^ b.getInt32(atB + i, true), length - i) === 0;
}

function hashOf(text: DataView, at: number, length: number, seed: number): number {
  let hash = seed ^ length;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    hash = Math.imul(hash ^ text.getInt32(at + i, true), 0x5bd1e995);
    hash ^= hash >>> 15;
  }
  return scramble(hash ^ firstBytes(text.getInt32(at + i, true), length - i));
}

/** Copies cells out of a text. `spans` holds the start and the length of each, row by row. */
export function cellsAt(text: DataView, { items: spans, length: count }: Growing<Int32Array>, width: number): Cells {
  let [total, longest] = [0, 0];
  for (let span = 1; span < count; span += 2) {
    total += spans[span];
    longest |= spans[span];
  }
  const bytes = shared(Uint8Array, total + SPARE_BYTES);
  const target = viewOf(bytes);
  const lengths = shared<Cells["lengths"]>(longest < 256 ? Uint8Array : Uint32Array, count / 2);
  const starts = new Uint32Array(width + 1);
  for (let column = 0, at = 0, cell = 0; column < width; column++) {
    for (let span = 2 * column; span < count; span += 2 * width) {
      const length = spans[span + 1];
      copy(text, spans[span], target, at, length);
      lengths[cell++] = length;
      at += length;
    }
    starts[column + 1] = at;
  }
  return { bytes, starts, lengths };
}

export function cellBytes(parts: Cells[], column: number): number {
  return parts.reduce((sum, { starts }) => sum + starts[column + 1] - starts[column], 0);
}

/** Cells are looked up so many at a time, so that the processor overlaps its waits for memory. */
const BATCH = 128;

/** Makes columns of the parts' cells. Unlike a `ColumnBuilder` it knows the most that it will hold, so nothing grows. */
export class ColumnMaker {
  private readonly width: number;
  private readonly rows: number;
  /** Open addressing. A slot's low bits are a code plus one, its others are those of the hash, and zero is free. */
  private readonly slots: Int32Array;
  private readonly hashes = new Int32Array(BATCH);
  private readonly prefetched = new Int32Array(BATCH);
  /** Differs from run to run, so that no file can be made to collide. Codes do not depend on it. */
  private readonly seed = (Math.random() * 2 ** 32) | 0;

  constructor(private readonly parts: Cells[]) {
    this.width = parts[0].starts.length - 1;
    this.rows = parts.reduce((sum, { lengths }) => sum + lengths.length, 0) / this.width;
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(1.5 * this.rows + 2)));
  }

  make(name: string, column: number): Column {
    // There is room for every cell to be distinct. The pages that stay unused cost nothing.
    const bytes = shared(Uint8Array, cellBytes(this.parts, column) + SPARE_BYTES);
    const [codes, starts] = [shared(Int32Array, this.rows), shared(Uint32Array, this.rows + 1)];
    const made = { codes, starts, values: viewOf(bytes), rows: 0, distinct: 0 };
    this.slots.fill(0);
    for (const part of this.parts) {
      const rows = part.lengths.length / this.width;
      const text = viewOf(part.bytes);
      for (let row = 0, at = part.starts[column]; row < rows; row += BATCH) {
        at = this.addBatch(made, text, at, part.lengths, column * rows + row, Math.min(BATCH, rows - row));
      }
    }
    const { distinct } = made;
    return { name, codes, starts: starts.subarray(0, distinct + 1), bytes: bytes.subarray(0, starts[distinct]) };
  }

  /** Gives the offset after the last cell. */
  private addBatch(made: Made, text: DataView, at: number, lengths: Cells["lengths"], first: number, count: number) {
    const { slots, hashes, prefetched, seed } = this;
    const { codes, starts, values } = made;
    const mask = slots.length - 1;
    for (let i = 0, from = at; i < count; from += lengths[first + i++]) {
      hashes[i] = hashOf(text, from, lengths[first + i], seed);
    }
    for (let i = 0; i < count; i++) prefetched[i] = slots[hashes[i] & mask];
    for (let i = 0; i < count; i++)
      prefetched[i] = starts[(prefetched[i] ^ hashes[i]) & ~mask ? 0 : prefetched[i] & mask];
    for (let i = 0; i < count; i++) prefetched[i] = values.getUint8(prefetched[i]);

    for (let i = 0; i < count; i++) {
      const length = lengths[first + i];
      const hash = hashes[i];
      let code = 0;
      for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
        const entry = slots[slot];
        if (entry === 0) {
          code = made.distinct++;
          copy(text, at, values, starts[code], length);
          starts[code + 1] = starts[code] + length;
          slots[slot] = (hash & ~mask) | (code + 1);
          break;
        }
        if ((entry ^ hash) & ~mask) continue;
        code = (entry & mask) - 1;
        if (starts[code + 1] - starts[code] === length && areEqual(text, at, values, starts[code], length)) break;
      }
      codes[made.rows++] = code;
      at += length;
    }
    return at;
  }
}

/** A column so far. */
interface Made extends Pick<Column, "codes" | "starts"> {
  values: DataView;
  rows: number;
  distinct: number;
}
