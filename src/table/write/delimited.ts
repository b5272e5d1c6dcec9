import type { Column } from "../column.ts";
import { escapeFormula } from "../formula.ts";
import { CopiedRows, type Row, type RowWriter } from "./copied-rows.ts";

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

const CHUNK_BYTES = 1 << 18;
const LF = 0x0a;

/** Makes delimited text as UTF-8. Each cell is followed by a delimiter, and a row's last becomes its line break. */
class DelimitedWriter implements RowWriter {
  private bytes = Buffer.allocUnsafe(2 * CHUNK_BYTES);
  private length = 0;
  private readonly mark: number;

  constructor(
    private readonly delimiter: string,
    private readonly rawCells: boolean,
  ) {
    this.mark = delimiter.charCodeAt(0);
  }

  value(value: string | number): void {
    const text = String(delimitedCell(value, this.delimiter, this.rawCells));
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

  cell({ codes, starts, bytes }: Column, row: number): void {
    const start = starts[codes[row]];
    const end = starts[codes[row] + 1];
    const out = this.withRoom(end - start + 1);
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

  take(): Buffer {
    const chunk = Buffer.from(this.bytes.subarray(0, this.length));
    this.length = 0;
    return chunk;
  }

  private withRoom(room: number): Buffer {
    if (this.length + room > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * (this.length + room));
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
