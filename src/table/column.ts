import { Growing, joined } from "../memory.ts";
import { Dictionary } from "./dictionary.ts";

/** A column that keeps each distinct value once, as UTF-8 in memory that threads share. */
export interface Column {
  name: string;
  /** For each row, the number of its value. */
  codes: Int32Array;
  /** Value `code` is `bytes[starts[code] .. starts[code + 1]]`. */
  starts: Uint32Array;
  bytes: Uint8Array;
}

export function distinctCount(column: Column): number {
  return column.starts.length - 1;
}

/** Gives the function from a value's number to its text. */
export function valueReader({ bytes, starts }: Column): (code: number) => string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return (code) => buffer.toString("utf8", starts[code], starts[code + 1]);
}

/** Gives the function from a row to its text. */
export function cellReader(column: Column): (row: number) => string {
  const read = valueReader(column);
  return (row) => read(column.codes[row]);
}

const scratch = Buffer.alloc(1 << 16);

/** Collects a column's cells from the top down. */
export class ColumnBuilder {
  private readonly values = new Dictionary();
  private readonly codes = new Growing(Int32Array, 8);

  constructor(readonly name: string) {}

  get size(): number {
    return this.codes.length;
  }

  /** The length of all distinct values together. */
  get byteLength(): number {
    return this.values.bytes.length;
  }

  addBytes(source: Uint8Array, start: number, end: number): void {
    this.codes.push(this.values.add(source, start, end));
  }

  addText(text: string): void {
    const bytes = text.length * 3 <= scratch.length ? scratch : Buffer.allocUnsafe(Buffer.byteLength(text));
    this.addBytes(bytes, 0, bytes.write(text));
  }

  /** Adds empty cells until there are `size`. */
  padTo(size: number): void {
    while (this.codes.length < size) this.addBytes(scratch, 0, 0);
  }

  finish(): Column {
    const { bytes, starts } = this.values;
    return {
      name: this.name,
      codes: joined(Int32Array, [this.codes.items.subarray(0, this.codes.length)]),
      starts: joined(Uint32Array, [starts.items.subarray(0, starts.length)]),
      bytes: joined(Uint8Array, [bytes.items.subarray(0, bytes.length)]),
    };
  }
}

export function columnOf(name: string, cells: Iterable<string>): Column {
  const builder = new ColumnBuilder(name);
  for (const cell of cells) builder.addText(cell);
  return builder.finish();
}

/** The cells of these rows, without the values that only other rows have. */
export function pickCells({ name, codes, starts, bytes }: Column, rows: Int32Array): Column {
  const builder = new ColumnBuilder(name);
  for (const row of rows) builder.addBytes(bytes, starts[codes[row]], starts[codes[row] + 1]);
  return builder.finish();
}
