import { InputError } from "../../errors.ts";
import { CsvTokenizer, cellsOf, holdsNothing } from "../../table/csv-tokenizer.ts";
import { quoted } from "../../wording.ts";
import { findHeader, isFilled, noHeader, SAMPLE_ROWS, type TopRow } from "../header.ts";
import type { ReadOptions } from "../options.ts";

/** How a delimited file is laid out. Plain data, so that it can be sent to whoever reads a part of the file. */
export interface Dialect {
  delimiter: string;
  /** The line that the header starts on. Records follow that row. */
  headerRow: number;
  /** The header's cells, trimmed. Some may be empty. */
  names: string[];
  /** The rows above the header, if it was a guess to leave them out. */
  titles?: TopRow[];
}

/** How much of a file's start shows its layout. */
export const HEAD_BYTES = 1 << 20;

/** How many cells a row needs: the header may end in columns with no name. */
export const namedWidth = ({ names }: Dialect): number => names.findLastIndex((name) => name !== "") + 1;

const DELIMITERS = ["\t", ",", ";", "|"];
const DELIMITER_NAMES = new Map(Object.entries({ tab: "\t", "\\t": "\t", comma: ",", semicolon: ";", pipe: "|" }));
const BYTE_ORDER_MARK = "\uFEFF";
const SLICE_BYTES = 4096;

/** Works out the layout from the first bytes of a file, in UTF-8. `whole` says that there are no more. */
export function sniffDialect(name: string, bytes: Uint8Array, whole: boolean, options: ReadOptions = {}): Dialect {
  const head = Buffer.from(BYTE_ORDER_MARK).equals(bytes.subarray(0, 3)) ? bytes.subarray(3) : bytes;
  const declared = /^"?sep=([^\r\n"])"?[,;\t]*[\r\n]/i.exec(Buffer.from(head.subarray(0, 256)).toString())?.[1];
  const chosen = options.delimiter ?? declared;
  const { headerRow } = options;
  const firstLine = headerRow ?? (declared ? 2 : 1);

  const readings = (chosen === undefined ? DELIMITERS : [checkedDelimiter(chosen)]).map((delimiter) => {
    const { rows, fault } = sample(name, head, whole, delimiter, firstLine);
    const header = headerRow ? rows.find((row) => row.line === headerRow) : findHeader(rows);
    return { delimiter, rows, fault, header, fit: header ? fitOf(rows, header) : 0 };
  });
  const fallback = readings.find(({ delimiter }) => delimiter === ",") ?? readings[0];
  const { delimiter, rows, fault, header } = readings.reduce((a, b) => (b.fit > a.fit ? b : a), fallback);

  if (!header && !fault && !whole && !headerRow) {
    throw new InputError(`${name} has no header near its start.\nLook for an unclosed quote in its first line.`);
  }
  if (!header) throw fault ?? noHeader(name, headerRow);
  const titles = rows[0] === header ? undefined : rows.slice(0, rows.indexOf(header));
  return { delimiter, headerRow: header.line, names: header.cells.map((cell) => cell.trim()), titles };
}

function checkedDelimiter(given: string): string {
  const delimiter = DELIMITER_NAMES.get(given.toLowerCase()) ?? given;
  if (delimiter.length === 1 && delimiter < "\x80" && !'"\r\n'.includes(delimiter)) return delimiter;
  throw new InputError(`${quoted(given)} cannot be a delimiter.\nGive --delimiter one ASCII character, or "tab".`);
}

/** The first rows that are not empty, and the error that cut them short, if any. */
function sample(name: string, head: Uint8Array, whole: boolean, delimiter: string, firstLine: number) {
  const rows: TopRow[] = [];
  const tokenizer = new CsvTokenizer(name, delimiter, (row) => {
    if (row.line < firstLine || holdsNothing(row)) return;
    const cells = cellsOf(row);
    if (cells.some(isFilled)) rows.push({ cells, line: row.line });
  });
  try {
    let at = 0;
    for (; at < head.length && rows.length < SAMPLE_ROWS; at += SLICE_BYTES) {
      tokenizer.write(head.subarray(at, at + SLICE_BYTES));
    }
    if (whole && at >= head.length) tokenizer.end();
    return { rows };
  } catch (fault) {
    if (fault instanceof InputError) return { rows, fault };
    throw fault;
  }
}

/** How well a delimiter explains the file: it splits the header, as near the top as may be, and the records alike. */
function fitOf(rows: TopRow[], header: TopRow): number {
  const width = header.cells.length;
  if (width === 1) return 0;
  const skipped = rows.indexOf(header);
  const likeness = ({ cells }: TopRow) => {
    if (cells.length < width) return cells.length > 1 ? 0.5 : 0;
    return cells.findLastIndex(isFilled) < width ? 1 : 0;
  };
  const alike = rows.slice(skipped).reduce((sum, row) => sum + likeness(row), 0);
  const strayQuotes = header.cells.some((cell) => cell.includes('"'));
  const widerWinsTies = Math.min(width, 100) / 1e6;
  return (alike / rows.length) * (skipped > 0 ? 0.7 : 1) * (strayQuotes ? 0.5 : 1) + widerWinsTies;
}
