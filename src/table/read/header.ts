import { InputError } from "../../errors.ts";
import { quoted } from "../../wording.ts";
import type { Column } from "../column.ts";
import { nameKey } from "../sheet-builder.ts";
import type { Sheet } from "../table.ts";

/** A row near the top of a file, and the number of its line. */
export interface TopRow {
  cells: string[];
  line: number;
}

export const isFilled = (cell: string): boolean => cell.trim() !== "";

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
  return onlyTitles || first.cells.filter(isFilled).every((cell) => /^\P{N}*\p{L}/u.test(cell)) ? first : rows[0];
}

export function noHeader(name: string, headerRow: number | undefined): InputError {
  return new InputError(
    headerRow
      ? `${name} has no header in row ${headerRow}.\nGive --header-row the number of the row that names the columns.`
      : `${name} is empty.\nA table needs a row that names its columns, and then its records.`,
  );
}

/** What to tell the user when rows above the header were left out by a guess. */
export function titleNote(name: string, unit: string, title: TopRow, headerLine: number): string {
  return (
    `${name} starts with ${quoted(title.cells.filter(isFilled).join(" "))}, which was taken for a title, ` +
    `so the header is ${unit} ${headerLine}. If it is not, use --header-row.`
  );
}

/** Names the columns that have no name, and refuses a name that stands twice. */
export function settleNames(sheet: Sheet): Sheet {
  const positionOf = new Map<string, number>();
  sheet.columns.forEach(({ name }, i) => {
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
  return { ...sheet, columns: sheet.columns.filter(isInUse).map(named) };
}

/** Spreadsheets leave columns with no name and no content behind. */
export function isInUse({ name, bytes }: Column): boolean {
  return name !== "" || bytes.some((byte) => byte > 0x20);
}
