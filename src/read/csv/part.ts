import { isUtf8 } from "node:buffer";
import { readSync } from "node:fs";
import { Growing } from "../../collections/memory.ts";
import { InputError } from "../../errors.ts";
import { type CsvRow, CsvTokenizer, holdsNothing, isBlank } from "../../table/csv-tokenizer.ts";
import { LIMITS } from "../../table/limits.ts";
import { type Cells, cellsAt, SPARE_BYTES, viewOf } from "./cells.ts";
import { type Dialect, namedWidth } from "./dialect.ts";
import { splitPlainRow } from "./plain-row.ts";

/** An open file of delimited UTF-8, whose text is the bytes from `start` to `end`. Any thread can read it. */
export interface CsvFile {
  fd: number;
  start: number;
  end: number;
  dialect: Dialect;
}

/** The records in some whole rows of a file. Lines are counted from the part's first, which is 1. */
export interface Part {
  start: number;
  end: number;
  lineBreaks: number;
  lines: Uint32Array;
  shortLines: Uint32Array;
  cells: Cells;
}

const LF = 0x0a;
/** Read beyond what is asked for, so that the end of the line usually comes with it. */
const SLACK_BYTES = 1 << 12;
/** Reading a longer row line by line would take too many calls. */
const LONG_ROW_BYTES = 1 << 14;

/** Splits parts of a file into cells. It reports no fault: reading the file from its top does that, in order. */
export class PartReader {
  /** Starts with `length` bytes of the file from `offset` on, which are whole lines, and then zeros. */
  private text = Buffer.alloc(0);
  private view = viewOf(this.text);
  private offset = 0;
  private length = 0;
  private readonly spans = new Growing(Int32Array);
  private readonly lines = new Growing(Uint32Array);
  private readonly shortLines = new Growing(Uint32Array);
  private readonly namedWidth: number;
  private headerLine = 0;
  /** The lines that the tokenizer has not seen. */
  private plainRows = 0;
  private absentCells = 0;
  /** Where in the text the tokenizer's cells go. They replace their row, which is never shorter. */
  private writeAt = 0;

  constructor(private readonly file: CsvFile) {
    this.namedWidth = namedWidth(file.dialect);
  }

  /**
   * Reads the rows that start between two offsets, or gives nothing at a fault. Unless a row `surely` starts at `from`,
   * it starts after the next line break, which is wrong if that is within quotes.
   */
  read(from: number, to: number, surely = from === this.file.start): Part | undefined {
    const { file, spans, lines, shortLines } = this;
    this.length = spans.length = lines.length = shortLines.length = this.plainRows = this.absentCells = 0;
    this.offset = surely ? from : from - 1;
    this.headerLine = from === file.start ? file.dialect.headerRow : 0;
    try {
      this.load(to - this.offset);
      const first = surely ? 0 : this.nextLine(0);
      if (!isUtf8(this.text.subarray(first, this.length))) return undefined;
      const lineBreaks = this.splitRows(first);
      return {
        ...{ start: this.offset + first, end: this.offset + this.length, lineBreaks },
        ...{ lines: lines.toArray(), shortLines: shortLines.toArray() },
        cells: cellsAt(this.view, spans, file.dialect.names.length),
      };
    } catch (fault) {
      if (fault instanceof InputError) return undefined;
      throw fault;
    }
  }

  /** Gives the number of line breaks. */
  private splitRows(at: number): number {
    const { dialect, end } = this.file;
    const delimiter = dialect.delimiter.charCodeAt(0);
    const tokenizer = new CsvTokenizer("", dialect.delimiter, (row) => this.add(row));
    while (at < this.length) {
      const line = tokenizer.line + this.plainRows;
      const next =
        line > this.headerLine ? splitPlainRow(this.view, at, delimiter, dialect.names.length, this.spans) : -1;
      if (next >= 0) {
        this.lines.push(line);
        this.plainRows++;
        at = next;
        continue;
      }
      this.writeAt = at;
      do {
        if (at === this.length) this.loadMoreOfRow();
        const text = this.text.subarray(at, this.nextLine(at));
        tokenizer.write(text);
        at += text.length;
      } while (tokenizer.isInQuotes && this.offset + at < end);
    }
    tokenizer.end();
    return tokenizer.line + this.plainRows - 1;
  }

  /** Goes on line by line, so as to end where the next part starts, until the row proves to be a long one. */
  private loadMoreOfRow(): void {
    const { length } = this;
    const soFar = length - this.writeAt;
    this.load(length + (soFar > LONG_ROW_BYTES ? soFar : 1));
    if (!isUtf8(this.text.subarray(length, this.length))) throw new InputError("The text is not UTF-8.");
  }

  private nextLine(at: number): number {
    return Math.min(this.text.indexOf(LF, at) + 1 || Infinity, this.length);
  }

  /** Reads on until the text has `least` bytes, and the rest of their last line. */
  private load(least: number): void {
    const { offset, length } = this;
    const most = this.file.end - offset;
    for (let slack = SLACK_BYTES; slack <= LIMITS.rowBytes; slack *= 2) {
      const end = Math.min(least + slack, most);
      if (end + SPARE_BYTES > this.text.length) {
        this.text = Buffer.concat([this.text], 2 * end + SPARE_BYTES);
        this.view = viewOf(this.text);
      }
      if (readSync(this.file.fd, this.text, length, end - length, offset + length) < end - length) break;
      const lineEnd = this.text.subarray(0, end).indexOf(LF, least - 1) + 1;
      if (lineEnd === 0 && end < most) continue;
      this.length = lineEnd || end;
      this.text.fill(0, this.length, this.length + SPARE_BYTES);
      return;
    }
    throw new InputError("The line does not end.");
  }

  private add(row: CsvRow): void {
    const { spans, lines, writeAt } = this;
    const { bytes, bounds, count } = row;
    const line = row.line + this.plainRows;
    if (line <= this.headerLine || holdsNothing(row)) return;
    const columns = this.file.dialect.names.length;
    const width = Math.min(count, columns);
    lines.push(line);
    this.absentCells += columns - width;
    const cells = lines.length * columns;
    if (cells > (cells - this.absentCells) * LIMITS.inflation) throw new InputError("The rows are too short.");
    if (!isBlank(bytes, bounds[width], bounds[count])) throw new InputError("The row has too many cells.");
    if (count < this.namedWidth) this.shortLines.push(line);

    this.text.set(bytes.subarray(0, bounds[width]), writeAt);
    this.writeAt += bounds[width];
    for (let i = 0; i < columns; i++) {
      spans.push(writeAt + bounds[Math.min(i, width)]);
      spans.push(i < width ? bounds[i + 1] - bounds[i] : 0);
    }
  }
}
