import { Growing, joined } from "../memory.ts";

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

export function columnOf(name: string, cells: Iterable<string>): Column {
  const codeOf = new Map<string, number>();
  const codes = new Growing(Int32Array);
  const starts = new Growing(Uint32Array);
  const values: Uint8Array[] = [];
  starts.push(0);
  for (const cell of cells) {
    if (!codeOf.has(cell)) {
      codeOf.set(cell, values.length);
      values.push(Buffer.from(cell));
      starts.push(starts.items[starts.length - 1] + values[values.length - 1].length);
    }
    codes.push(codeOf.get(cell) ?? 0);
  }
  return {
    name,
    codes: joined(Int32Array, [codes.toArray()]),
    starts: joined(Uint32Array, [starts.toArray()]),
    bytes: joined(Uint8Array, values),
  };
}
