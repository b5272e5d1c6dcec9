import { Dictionary } from "../collections/dictionary.ts";
import { InputError } from "../errors.ts";
import { type Column, cellReader, columnOf, pickCells } from "./column.ts";
import { plainId } from "./formula.ts";
import { checkIds, inferIdColumn } from "./id-column.ts";
import { findColumn, requireColumn, type Sheet, type TableInput, toSheet } from "./table.ts";

/** One table and the ids of its rows. */
export interface Side {
  sheet: Sheet;
  /** Without one, a row's id is its number, from 1. */
  idColumn: Column | undefined;
}

/** One table to deduplicate, or two to link. Rows are numbered through both: the right's follow the left's. */
export interface Dataset {
  sides: Side[];
  /** Source `s` has the rows `starts[s] .. starts[s + 1]`. */
  starts: number[];
  /** For each source, whether its records may match each other. */
  within: boolean[];
  linking: boolean;
  leftSize: number;
  size: number;
}

export interface IdOptions {
  /** The id column of both tables, or of each. Inferred where it is not given. */
  id?: string | { left?: string; right?: string };
  /** Go by row number, in each table whose id column is not named. */
  rowIds?: boolean;
  /** Columns that are never inferred to be the id. */
  exclude?: string[];
}

export function openDataset(input: { left: TableInput; right?: TableInput }, ids: IdOptions = {}): Dataset {
  if (ids.rowIds && typeof ids.id === "string") {
    throw new InputError("Records cannot go both by a column and by row number.\nGive either --id or --row-ids.");
  }
  const named = typeof ids.id === "string" ? { left: ids.id, right: ids.id } : ids.id;
  if (input.right === undefined) return datasetOf([openSide(toSheet(input.left, "the table"), named?.left, ids)]);
  return datasetOf([
    openSide(toSheet(input.left, "the left table"), named?.left, ids),
    openSide(toSheet(input.right, "the right table"), named?.right, ids),
  ]);
}

function openSide(sheet: Sheet, id: string | undefined, { rowIds, exclude = [] }: IdOptions): Side {
  let idColumn: Column | undefined;
  // An empty array has no columns to find the id among.
  if (id !== undefined) idColumn = sheet.size > 0 ? requireColumn(sheet, id, "--id") : findColumn(sheet, id);
  else if (!rowIds) {
    const excluded = exclude.map((name) => findColumn(sheet, name));
    const candidates = sheet.columns.filter((column) => !excluded.includes(column));
    idColumn = inferIdColumn(sheet, candidates);
  }
  if (idColumn) checkIds(sheet, idColumn);
  return { sheet, idColumn };
}

export function datasetOf(sides: Side[]): Dataset {
  const starts = [0];
  for (const { sheet } of sides) starts.push(starts[starts.length - 1] + sheet.size);
  const within = sides.map(() => sides.length === 1);
  return { sides, starts, within, linking: sides.length === 2, leftSize: starts[1], size: starts[sides.length] };
}

export function sourceOfRow({ starts }: Pick<Dataset, "starts">, row: number): number {
  let source = 0;
  while (row >= starts[source + 1]) source++;
  return source;
}

/** Gives the function from a row, numbered through both sides, to its id. */
export function idReader({ sides, leftSize }: Dataset): (row: number) => string {
  const [left, right] = sides.map(({ idColumn }) => (idColumn ? cellReader(idColumn) : rowNumber));
  return (row) => (row < leftSize ? left(row) : right(row - leftSize));
}

function rowNumber(row: number): string {
  return String(row + 1);
}

/** Gives the function from an id to its row within the side. An exact id wins over one that `plainId` makes equal. */
export function rowFinder({ sheet, idColumn }: Side): (id: string) => number | undefined {
  if (!idColumn) {
    return (id) => (/^\s*[1-9]\d*(\.0)?\s*$/.test(id) && Number(id) <= sheet.size ? Number(id) - 1 : undefined);
  }

  // Ids are unique, so the dictionary's codes are rows.
  const { codes, starts, bytes } = idColumn;
  const ids = new Dictionary();
  for (const code of codes) ids.add(bytes, starts[code], starts[code + 1]);
  const exact = (id: string) => {
    const key = Buffer.from(id);
    const row = ids.find(key, 0, key.length);
    return row < 0 ? undefined : row;
  };
  let untidy: Map<string, number> | undefined;
  return (id) => {
    const row = exact(id) ?? exact(plainId(id));
    if (row !== undefined) return row;
    untidy ??= untidyIds(idColumn);
    // Data frames write 12 as 12.0 once a column has a gap.
    return untidy.get(plainId(id)) ?? (/^\d+\.0$/.test(id) ? exact(id.slice(0, -2)) : undefined);
  };
}

/** The rows of the few ids that are not in their plain form, by that form. */
function untidyIds(column: Column): Map<string, number> {
  const read = cellReader(column);
  const rows = new Map<string, number>();
  for (let row = 0; row < column.codes.length; row++) {
    const id = read(row);
    if (plainId(id) !== id) rows.set(plainId(id), row);
  }
  return rows;
}

/** Some of the records, under the same ids. Row `i` of the result is `rows[i]`, so the left's rows must come first. */
export function subset({ sides, leftSize }: Dataset, rows: Int32Array): Dataset {
  const cut = rows.findLastIndex((row) => row < leftSize) + 1;
  const parts = [rows.subarray(0, cut), rows.subarray(cut).map((row) => row - leftSize)];
  if (parts[0].some((row) => row >= leftSize)) throw new RangeError("The left table's rows must come first.");
  return datasetOf(sides.map((side, i) => pickRows(side, parts[i])));
}

function pickRows({ sheet, idColumn }: Side, rows: Int32Array): Side {
  const columns = sheet.columns.map((column) => pickCells(column, rows));
  const numbers = Uint32Array.from(rows, (row) => sheet.places?.numbers[row] ?? row + 1);
  const picked = {
    name: sheet.name,
    size: rows.length,
    columns,
    places: { unit: sheet.places?.unit ?? "row", numbers },
  };
  if (!idColumn) return { sheet: picked, idColumn: columnOf("", Array.from(rows, rowNumber)) };
  return { sheet: picked, idColumn: columns[sheet.columns.indexOf(idColumn)] ?? pickCells(idColumn, rows) };
}
