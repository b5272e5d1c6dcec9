import { isAscii } from "node:buffer";
import { BATCH, Dictionary } from "../collections/dictionary.ts";
import { Growing, shared } from "../collections/memory.ts";

/** A column that keeps each distinct value once, as UTF-8 in memory that threads share. */
export interface Column {
  name: string;
  /** What a row of units below the header says, such as "kg" or "EUR". */
  unit?: string;
  /** For each row, the number of its value. */
  codes: Int32Array;
  /** Value `code` is `bytes[starts[code] .. starts[code + 1]]`. */
  starts: Uint32Array;
  bytes: Uint8Array;
}

export function distinctCount(column: Column): number {
  return column.starts.length - 1;
}

const WORTH_BLOCKS = 256;
const HEAD_BYTES = 1 << 21;
const BLOCK_BYTES = 1 << 15;

/**
 * Gives the function from a value's number to its text. Slicing a string is several times faster than decoding one, so
 * it keeps two blocks of ASCII decoded: the first values, which are the common ones, and those that are next in order.
 */
export function valueReader({ bytes, starts }: Column): (code: number) => string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const decode = (from: number, most: number) => {
    const span = buffer.subarray(from, from + most);
    return { from, to: from + span.length, text: isAscii(span) ? span.toString("latin1") : undefined };
  };
  let head = decode(0, 0);
  let latest = head;
  let [reads, furthest] = [0, 0];
  return (code) => {
    const start = starts[code];
    const end = starts[code + 1];
    if (++reads === WORTH_BLOCKS) head = decode(0, HEAD_BYTES);
    if (end > latest.to && code === furthest + 1 && reads > WORTH_BLOCKS) latest = decode(start, BLOCK_BYTES);
    if (code > furthest) furthest = code;
    const { from, to, text } = end <= head.to ? head : latest;
    return text && start >= from && end <= to
      ? text.slice(start - from, end - from)
      : buffer.toString("utf8", start, end);
  };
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
  /** Cells wait here for their codes, which are faster to find many at a time. */
  private readonly waiting = new Growing(Uint8Array, 64);
  private readonly bounds = new Growing(Uint32Array, 8);
  private size = 0;

  constructor(readonly name: string) {
    this.bounds.push(0);
  }

  /** The length of all distinct values together. */
  get byteLength(): number {
    return this.values.bytes.length;
  }

  addBytes(source: Uint8Array, start: number, end: number): void {
    const { waiting, bounds } = this;
    waiting.reserve(end - start);
    const { items } = waiting;
    let at = waiting.length;
    for (let i = start; i < end; i++) items[at++] = source[i];
    waiting.length = at;
    bounds.reserve(1);
    bounds.items[bounds.length++] = at;
    this.size++;
    if (bounds.length > BATCH || at > scratch.length) this.flush();
  }

  private flush(): void {
    const { waiting, bounds } = this;
    this.values.addAll(waiting.items, bounds.items.subarray(0, bounds.length), this.codes);
    waiting.length = 0;
    bounds.length = 1;
  }

  addText(text: string): void {
    const bytes = text.length * 3 <= scratch.length ? scratch : Buffer.allocUnsafe(Buffer.byteLength(text));
    this.addBytes(bytes, 0, bytes.write(text));
  }

  /** Adds empty cells until there are `size`. */
  padTo(size: number): void {
    while (this.size < size) this.addBytes(scratch, 0, 0);
  }

  finish(): Column {
    this.flush();
    const { bytes, starts } = this.values;
    return {
      name: this.name,
      codes: this.codes.toShared(),
      starts: starts.toShared(),
      bytes: bytes.toShared(),
    };
  }
}

export function columnOf(name: string, cells: Iterable<string>): Column {
  const builder = new ColumnBuilder(name);
  for (const cell of cells) builder.addText(cell);
  return builder.finish();
}

/** The cells of these rows, without the values that only other rows have. */
export function pickCells({ name, unit, codes, starts, bytes }: Column, rows: Int32Array): Column {
  const picked = shared(Int32Array, rows.length);
  const kept = new Growing(Int32Array);
  /** For each value that was met, its new code plus one. */
  const renumbered = new Int32Array(starts.length);
  let length = 0;
  for (let i = 0; i < rows.length; i++) {
    const code = codes[rows[i]];
    if (renumbered[code] === 0) {
      kept.push(code);
      renumbered[code] = kept.length;
      length += starts[code + 1] - starts[code];
    }
    picked[i] = renumbered[code] - 1;
  }
  const [keptStarts, keptBytes] = [shared(Uint32Array, kept.length + 1), shared(Uint8Array, length)];
  for (let i = 0, at = 0; i < kept.length; i++) {
    const code = kept.items[i];
    for (let from = starts[code], end = starts[code + 1]; from < end; from++) keptBytes[at++] = bytes[from];
    keptStarts[i + 1] = at;
  }
  return { name, codes: picked, starts: keptStarts, bytes: keptBytes, ...(unit && { unit }) };
}
