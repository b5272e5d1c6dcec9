import { Growing } from "../collections/memory.ts";
import { InputError } from "../errors.ts";
import { LIMITS, tooLong, tooManyColumns } from "./limits.ts";

/** One row of a delimited file. The tokenizer reuses it for the next. */
export interface CsvRow {
  /** Cell `i` is `bytes[bounds[i] .. bounds[i + 1]]`, with its quoting undone. */
  bytes: Uint8Array;
  bounds: Uint32Array;
  count: number;
  /** The line it starts on. */
  line: number;
}

export function cellsOf({ bytes, bounds, count }: CsvRow): string[] {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return Array.from({ length: count }, (_, i) => buffer.toString("utf8", bounds[i], bounds[i + 1]));
}

/** Whether a row is blank, or is the fence that surrounds a table copied from Markdown. */
export function holdsNothing(row: CsvRow): boolean {
  const isFence = row.count === 1 && row.bytes[0] === 0x60 && /^```\w*$/.test(cellsOf(row)[0]);
  return isFence || isBlank(row.bytes, 0, row.bounds[row.count]);
}

/** The end-of-file mark of DOS and other control characters count as blank too. */
export function isBlank(bytes: Uint8Array, start: number, end: number): boolean {
  for (let i = start; i < end; i++) if (bytes[i] > 0x20) return false;
  return true;
}

const [LF, CR, SPACE, QUOTE] = Buffer.from('\n\r "');

/** Where in a cell the tokenizer is: before its text, in it, just past a quote, or in spaces after the closing one. */
const [START, PLAIN, QUOTED, AFTER_QUOTE, CLOSED] = [0, 1, 2, 3, 4];

/** Splits UTF-8 into rows as it arrives, in pieces cut anywhere. Empty rows are reported too. */
export class CsvTokenizer {
  private readonly text = new Growing(Uint8Array);
  private readonly row: CsvRow;
  private readonly delimiter: number;
  private state = START;
  private lastByte = 0;
  private quoteLine = 0;
  private closedAt = 0;

  constructor(
    private readonly name: string,
    delimiter: string,
    private readonly onRow: (row: CsvRow) => void,
    /** The line that the next byte is on. */
    public line = 1,
  ) {
    this.delimiter = delimiter.charCodeAt(0);
    this.row = { bytes: this.text.items, bounds: new Uint32Array(LIMITS.columns + 1), count: 0, line };
  }

  get isInQuotes(): boolean {
    return this.state === QUOTED;
  }

  write(chunk: Uint8Array): void {
    const { row, delimiter } = this;
    // Putting quotes back can double what a cell holds.
    this.text.reserve(this.text.length + chunk.length + 2);
    const out = this.text.items;
    row.bytes = out;
    let at = this.text.length;
    let { state } = this;

    for (let i = 0; i < chunk.length; i++) {
      let byte = chunk[i];
      if (state === PLAIN) {
        while (byte !== delimiter && byte > CR && i + 1 < chunk.length) {
          out[at++] = byte;
          byte = chunk[++i];
        }
      } else if (state === QUOTED) {
        while (byte !== QUOTE && byte > CR && i + 1 < chunk.length) {
          out[at++] = byte;
          byte = chunk[++i];
        }
      }
      const endsLine = byte === CR || (byte === LF && (i > 0 ? chunk[i - 1] : this.lastByte) !== CR);
      if (endsLine) this.line++;

      if (state === QUOTED) {
        if (byte === QUOTE) {
          state = AFTER_QUOTE;
          this.closedAt = at;
        } else out[at++] = byte;
      } else if (byte === delimiter || endsLine) {
        this.endCell(state === CLOSED ? this.closedAt : at);
        if (endsLine) this.endRow();
        at = row.bounds[row.count];
        state = START;
      } else if (byte === QUOTE && state === START) {
        at = row.bounds[row.count];
        state = QUOTED;
        this.quoteLine = this.line;
      } else if (byte !== LF) {
        if (state === AFTER_QUOTE && byte === QUOTE) state = QUOTED;
        else if (byte === SPACE) state = state === AFTER_QUOTE ? CLOSED : state;
        else {
          if (state >= AFTER_QUOTE) at = this.restoreQuotes(at);
          state = PLAIN;
        }
        out[at++] = byte;
      }
    }

    this.state = state;
    this.text.length = at;
    this.lastByte = chunk.at(-1) ?? this.lastByte;
    this.checkLength(at);
  }

  end(): void {
    if (this.state === QUOTED) throw this.unclosed();
    if (this.state === START && this.row.count === 0 && this.text.length === 0) return;
    this.endCell(this.state === CLOSED ? this.closedAt : this.text.length);
    this.endRow();
  }

  private endCell(at: number): void {
    const { row } = this;
    if (row.count === LIMITS.columns) throw tooManyColumns(this.name, `line ${row.line}`);
    if (at > LIMITS.cellBytes) this.checkLength(at);
    row.bounds[++row.count] = at;
  }

  private endRow(): void {
    this.onRow(this.row);
    this.row.count = 0;
    this.row.line = this.line;
  }

  private checkLength(at: number): void {
    const { bounds, count, line } = this.row;
    if (at - bounds[count] > LIMITS.cellBytes) throw tooLong(this.name, `line ${line}`, "cell");
    if (at > LIMITS.rowBytes) throw tooLong(this.name, `line ${line}`, "row");
  }

  /**
   * Text follows the closing quote, as in `"Tiny" Tim`, so the quotes were part of the cell. That is only safe to
   * conclude if they held no delimiter or line break: otherwise a stray quote has swallowed other cells.
   */
  private restoreQuotes(at: number): number {
    const { bytes, bounds, count } = this.row;
    const inside = bytes.subarray(bounds[count], this.closedAt);
    if (this.line !== this.quoteLine || inside.includes(this.delimiter)) throw this.unclosed();
    const text = Buffer.from(inside).toString("latin1").replaceAll('"', '""');
    const restored = Buffer.from(`"${text}"${" ".repeat(at - this.closedAt)}`, "latin1");
    bytes.set(restored, bounds[count]);
    return bounds[count] + restored.length;
  }

  private unclosed(): InputError {
    return new InputError(
      `${this.name} has an unclosed quote on line ${this.quoteLine}.\n` +
        'End the cell with a quote, and write any quote inside it twice ("").',
    );
  }
}
