import { InputError } from "../errors.ts";
import { warn } from "../run.ts";
import { type Column, cellReader } from "../table/column.ts";
import { nameKey, type Sheet } from "../table/sheet.ts";
import { listed, quoted, wordsOf } from "../wording.ts";
import type { ReadOptions } from "./options.ts";
import { isFilled, isNumberOrCode, nearlyAll, shapeOf } from "./shapes.ts";

export { isFilled };

/** A row near the top of a file, and the number of its line. */
export interface TopRow {
  cells: string[];
  line: number;
}

const filledCount = ({ cells }: TopRow) => cells.filter(isFilled).length;

const extentOf = ({ cells }: TopRow) => cells.findLastIndex(isFilled) + 1;

/** How many rows `findHeader` should see. */
export const SAMPLE_ROWS = 200;
const MOST_TITLE_ROWS = 20;

/** The row that names the columns: the first that is not empty, a title or a note. */
export function findHeader(top: TopRow[]): TopRow | undefined {
  const rows = top.filter((row) => filledCount(row) > 0);
  const counts = rows.map(filledCount).sort((a, b) => a - b);
  const width = counts[counts.length >> 1];
  const first = belowTitles(rows, width);
  const skipped = first ? rows.indexOf(first) : 0;
  return rows.slice(0, MOST_TITLE_ROWS).find((_, i) => i > skipped && isBelowNotes(rows, i, width)) ?? first;
}

const readsAsNames = ({ cells }: TopRow) => cells.filter(isFilled).every((cell) => /^\P{N}*\p{L}/u.test(cell));

/** Passes over rows that fill too little of the table's width to be its header. */
function belowTitles(rows: TopRow[], width: number): TopRow | undefined {
  const isTitle = (row: TopRow, i: number): boolean => {
    const filled = filledCount(row);
    if (filled >= width || i === rows.length - 1) return false;
    // A header may leave its first cell empty, above an index.
    if (filled === width - 1 && !isFilled(row.cells[0])) return false;
    const standsApart = rows[i + 1].line > row.line + 1 && extentOf(row) < width;
    return filled === 1 || filled * 2 <= width || standsApart || row.cells[0].startsWith("# ");
  };
  const first = rows.slice(0, MOST_TITLE_ROWS).find((row, i) => !isTitle(row, i));
  if (!first || first === rows[0]) return rows[0];
  // Rows of several cells above might be a short header. They give way only to something that reads like one.
  const onlyTitles = rows.slice(0, rows.indexOf(first)).every((row) => filledCount(row) === 1);
  return onlyTitles || readsAsNames(first) ? first : rows[0];
}

const COLUMN_NAME =
  /(?:^| )id$|^(?:\p{L}+ )?name$|^(?:title|description|address|city|town|country|postcode|zip|phone|e ?mail|price|date|sku)$/u;

const columnNames = ({ cells }: TopRow) => cells.filter((cell) => COLUMN_NAME.test(wordsOf(cell).join(" "))).length;

/** Notes may be as wide as the table. No one sign tells them from a header and its first records, but three do. */
function isBelowNotes(rows: TopRow[], at: number, width: number): boolean {
  const [above, row, below] = [rows.slice(0, at), rows[at], rows.slice(at + 1)];
  const isHeaderLike = (row: TopRow) =>
    filledCount(row) >= width && readsAsNames(row) && !row.cells.some((cell) => cell.trim().endsWith(":"));
  if (below.length === 0 || !isHeaderLike(row)) return false;
  const cellsBelow = (i: number) => below.map(({ cells }) => cells[i] ?? "");
  const overNumbers = [...row.cells.keys()].filter(
    (i) => shapeOf(row.cells[i]) === "text" && nearlyAll(cellsBelow(i), isNumberOrCode),
  );
  const isRecord = ({ cells }: TopRow) => overNumbers.length > 0 && overNumbers.every((i) => isNumberOrCode(cells[i]));
  if (above.some((other) => filledCount(other) >= width && isRecord(other))) return false;
  const signs = [
    row.line > above[at - 1].line + above[at - 1].cells.join(",").split(/\r\n?|\n/).length,
    overNumbers.length > 0,
    columnNames(row) > Math.max(...above.map(columnNames)),
    !above.some(isHeaderLike),
  ];
  return signs.filter(Boolean).length >= 3;
}

export function noHeader(name: string, headerRow: number | undefined): InputError {
  return new InputError(
    headerRow
      ? `${name} has no header in row ${headerRow}.\nGive --header-row the number of the row that names the columns.`
      : `${name} is empty.\nA table needs a row that names its columns, and then its records.`,
  );
}

/** What to tell the user when rows above the header were left out by a guess. */
export function titleNote(name: string, unit: string, titles: TopRow[], headerLine: number): string {
  const texts = titles.map(({ cells }) => cells.filter(isFilled).join(" "));
  return (
    `${name} starts with ${listed(texts)}, which was taken for a title or notes, ` +
    `so the header is ${unit} ${headerLine}. If it is not, use --header-row.`
  );
}

/** Whether a column's name is written like the value below it, so that the table seems to have no header. */
function isNamedLikeValue(column: Column): boolean {
  const pattern = (text: string) => text.trim().replace(/\d+/g, "0");
  const below = column.codes.length > 0 ? cellReader(column)(0) : "";
  return !/\p{L}/u.test(column.name) || (/\d/.test(column.name) && pattern(column.name) === pattern(below));
}

/** The columns' names, with the first free `_2`, `_3` and so on after each that repeats an earlier one. */
export function distinctNames({ columns }: Sheet): string[] {
  const taken = new Set(columns.map(({ name }) => nameKey(name)));
  const lastNumber = new Map<string, number>();
  return columns.map((column) => {
    const key = nameKey(column.name);
    let number = (lastNumber.get(key) ?? 0) + 1;
    while (number > 1 && taken.has(`${key}_${number}`)) number++;
    lastNumber.set(key, number);
    return number === 1 || isNamedLikeValue(column) ? column.name : `${column.name}_${number}`;
  });
}

/** Announces the names that `settleNames` gives to repeated ones. */
export function warnOfRepeatedNames(sheet: Sheet, options: ReadOptions): void {
  const renamed = distinctNames(sheet).filter((name, i) => name !== sheet.columns[i].name);
  if (renamed.length === 0) return;
  warn(options, `${sheet.name} repeats a name in its header, so the later columns are called ${listed(renamed)}.`);
}

/** Names the columns that have no name, and numbers repeated names. Refuses a repeat that seems to be a value. */
export function settleNames(sheet: Sheet): Sheet {
  const columns = distinctNames(sheet).map((name, i) => ({ ...sheet.columns[i], name }));
  const positionOf = new Map<string, number>();
  columns.forEach(({ name }, i) => {
    const earlier = positionOf.get(nameKey(name));
    if (earlier !== undefined && name !== "") {
      throw new InputError(
        `${sheet.name} has the column name ${quoted(name)} twice, as columns ${earlier + 1} and ${i + 1}.\n` +
          "Rename one. If that row is not the header, add one or point to it with --header-row.",
      );
    }
    positionOf.set(nameKey(name), i);
  });

  let unnamed = 0;
  const named = (column: Column): Column => {
    if (column.name !== "") return column;
    const name = ++unnamed === 1 ? "unnamed" : `unnamed ${unnamed}`;
    return positionOf.has(name) ? named(column) : { ...column, name };
  };
  return { ...sheet, columns: columns.filter(isInUse).map(named) };
}

/** Spreadsheets leave columns with no name and no content behind. */
export function isInUse({ name, bytes }: Column): boolean {
  return name !== "" || bytes.some((byte) => byte > 0x20);
}
