import { PREFETCHED, PREFETCHED_AT_ONCE } from "../collections/memory.ts";
import { viewOf } from "../read/csv/cells.ts";
import type { Column } from "../table/column.ts";
import { escapeFormula } from "../table/formula.ts";
import type { Row } from "../table/listing.ts";
import { CopiedRows, type RowWriter } from "./copied-rows.ts";

// Spreadsheets in many countries split at semicolons, which would bare a formula that follows one.
const NEEDS_QUOTES = /[",;\t\r\n]/;
const NEEDS_CARE = /[",;|\t\r\n]|^[\s=+\-@]/;

/** A value as it stands in delimited text. */
export function delimitedCell(value: string | number, delimiter: string, rawCells: boolean): string | number {
  if (typeof value === "number" || !NEEDS_CARE.test(value)) return value;
  const text = rawCells ? value : escapeFormula(value);
  return NEEDS_QUOTES.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
}

const byteTable = (pattern: RegExp, before: string) =>
  new Uint8Array(256).map((_, byte) => Number(byte < 0x80 && pattern.test(before + String.fromCharCode(byte))));

/** 1 for the bytes that keep a cell from being copied as it is: anywhere in it, and at its start. */
const CARE_WITHIN = byteTable(NEEDS_CARE, "a");
const CARE_AT_START = byteTable(NEEDS_CARE, "");
// Every space beyond ASCII starts with one of these.
for (const byte of [0xc2, 0xe1, 0xe2, 0xe3, 0xef]) CARE_AT_START[byte] = 1;

const CAREFUL_BYTES = [...CARE_WITHIN.keys()].filter((byte) => CARE_WITHIN[byte]);

/** A column, with a view that reads its bytes four at a time as far as `safeEnd`. That is 0 if any of them need care. */
interface CopiedColumn extends Pick<Column, "codes" | "starts" | "bytes"> {
  words: DataView;
  safeEnd: number;
}

export function safeEndOf({ bytes }: Column): number {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return CAREFUL_BYTES.some((byte) => buffer.includes(byte)) ? 0 : bytes.length - 3;
}

function copiedColumn(column: Column & { safeEnd?: number }): CopiedColumn {
  const { codes, starts, bytes, safeEnd = safeEndOf(column) } = column;
  return { codes, starts, bytes, words: viewOf(bytes), safeEnd };
}

function prefetchCells({ codes, starts, bytes }: CopiedColumn, from: number): void {
  let read = 0;
  for (let row = from, end = Math.min(codes.length, from + PREFETCHED_AT_ONCE); row < end; row++) {
    read ^= bytes[Math.min(starts[codes[row]], bytes.length - 1)];
  }
  PREFETCHED[0] = read;
}

const CHUNK_BYTES = 1 << 18;
const LF = 0x0a;
const ZERO = 0x30;

/** Makes delimited text as UTF-8. Each cell is followed by a delimiter, and a row's last becomes its line break. */
export class DelimitedWriter implements RowWriter {
  private bytes = Buffer.allocUnsafe(2 * CHUNK_BYTES);
  private words = viewOf(this.bytes);
  private length = 0;
  private readonly mark: number;

  constructor(
    private readonly delimiter: string,
    private readonly rawCells: boolean,
  ) {
    this.mark = delimiter.charCodeAt(0);
  }

  value(value: string | number): void {
    if (typeof value === "number" && value >= 0 && value === (value | 0)) this.count(value);
    else this.text(String(delimitedCell(value, this.delimiter, this.rawCells)));
  }

  private text(text: string): void {
    const out = this.withRoom(3 * text.length + 1);
    let at = this.length;
    // Buffer's own method takes longer to call than short ASCII takes to copy.
    let isAscii = text.length < 32;
    for (let i = 0; isAscii && i < text.length; i++) {
      out[at++] = text.charCodeAt(i);
      isAscii = text.charCodeAt(i) < 0x80;
    }
    if (!isAscii) at = this.length + out.write(text, this.length);
    out[at] = this.mark;
    this.length = at + 1;
  }

  /** Makes no string, since each would be kept in the engine's cache of numbers. */
  private count(count: number): void {
    const out = this.withRoom(11);
    let end = this.length + 1;
    for (let rest = count; rest > 9; rest = (rest / 10) | 0) end++;
    for (let at = end - 1, rest = count; at >= this.length; rest = (rest / 10) | 0) out[at--] = ZERO + (rest % 10);
    out[end] = this.mark;
    this.length = end + 1;
  }

  cellsOf(columns: readonly (Column | undefined)[]): (row: number) => void {
    const copied = columns.map((column) => column && copiedColumn(column));
    return (row) => {
      for (let i = 0; i < copied.length; i++) {
        const column = copied[i];
        if (column && row % PREFETCHED_AT_ONCE === 0) prefetchCells(column, row);
        if (column) this.cell(column, row);
        else this.value("");
      }
    };
  }

  private cell({ codes, starts, bytes, words, safeEnd }: CopiedColumn, row: number): void {
    const start = starts[codes[row]];
    const end = starts[codes[row] + 1];
    const out = this.withRoom(end - start + 4);
    if (end < safeEnd && !CARE_AT_START[bytes[start]]) {
      const { words: outWords, length } = this;
      for (let i = 0; i < end - start; i += 4) outWords.setInt32(length + i, words.getInt32(start + i, true), true);
      out[length + end - start] = this.mark;
      this.length = length + end - start + 1;
    } else this.carefulCell(bytes, start, end, out);
  }

  private carefulCell(bytes: Uint8Array, start: number, end: number, out: Buffer): void {
    let at = this.length;
    let needsCare = end > start ? CARE_AT_START[bytes[start]] : 0;
    for (let i = start; i < end; i++) {
      out[at++] = bytes[i];
      needsCare |= CARE_WITHIN[bytes[i]];
    }
    if (needsCare) this.value(out.toString("utf8", this.length, at));
    else {
      out[at] = this.mark;
      this.length = at + 1;
    }
  }

  endRow(): boolean {
    this.bytes[this.length - 1] = LF;
    return this.length >= CHUNK_BYTES;
  }

  row(row: Row): boolean {
    for (const value of row) this.value(value);
    if (row.length === 0) this.value("");
    return this.endRow();
  }

  /** A copy in memory of its own, since a thread sends all the memory that a result lies in. */
  take(): Buffer {
    const chunk = Buffer.from(new Uint8Array(this.bytes.subarray(0, this.length)).buffer);
    this.length = 0;
    return chunk;
  }

  private withRoom(room: number): Buffer {
    if (this.length + room <= this.bytes.length) return this.bytes;
    this.bytes = Buffer.concat([this.bytes], 2 * (this.length + room));
    this.words = viewOf(this.bytes);
    return this.bytes;
  }
}

/** A table as delimited text, in chunks. */
export function* delimitedChunks(
  header: string[],
  rows: Iterable<Row>,
  { delimiter, rawCells }: { delimiter: string; rawCells: boolean },
): Generator<Buffer> {
  const writer = new DelimitedWriter(delimiter, rawCells);
  function* eachRow() {
    for (const row of rows) if (writer.row(row)) yield;
  }
  writer.row(header);
  for (const _ of rows instanceof CopiedRows ? rows.writeTo(writer) : eachRow()) yield writer.take();
  yield writer.take();
}
