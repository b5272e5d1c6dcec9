import { Dictionary } from "../collections/dictionary.ts";
import { type Column, cellReader, columnOf, pickCells } from "./column.ts";
import { plainId } from "./formula.ts";
import type { Sheet } from "./sheet.ts";

/** One table, its name and the ids of its rows. */
export interface Source {
  /** What results, labels and configs call it. No two of a dataset have the same. */
  name: string;
  sheet: Sheet;
  /** Without one, a row's id is its number, from 1. */
  idColumn: Column | undefined;
}

/** The tables to match. Rows are numbered through all of them, one table after another. */
export interface Dataset {
  sources: Source[];
  /** Source `s` has the rows `starts[s] .. starts[s + 1]`. */
  starts: number[];
  /** For each source, whether its records may match each other. */
  within: boolean[];
  /** Whether there are just two tables, matched across only. Then, and only then, they are a left and a right one. */
  linking: boolean;
  /** Whether results and labels give a source beside each id. */
  namesSources: boolean;
  size: number;
}

/** How a number of tables are matched, and how their results are laid out. */
export function layoutOf(tables: number, within = false): Pick<Dataset, "within" | "linking" | "namesSources"> {
  return {
    within: Array.from({ length: tables }, () => within || tables === 1),
    linking: tables === 2 && !within,
    namesSources: tables > 2 || within,
  };
}

function rowsOf(sources: Source[]): Pick<Dataset, "sources" | "starts" | "size"> {
  const starts = [0];
  for (const { sheet } of sources) starts.push(starts[starts.length - 1] + sheet.size);
  return { sources, starts, size: starts[sources.length] };
}

export function datasetOf(sources: Source[], within = false): Dataset {
  return { ...rowsOf(sources), ...layoutOf(sources.length, within) };
}

export function sourceOfRow({ starts }: Pick<Dataset, "starts">, row: number): number {
  let source = 0;
  while (row >= starts[source + 1]) source++;
  return source;
}

/** Whether two rows are of different sources, or of one in which duplicates are sought. */
export function mayMatch(dataset: Pick<Dataset, "starts" | "within">, a: number, b: number): boolean {
  const source = sourceOfRow(dataset, a);
  return dataset.within[source] || source !== sourceOfRow(dataset, b);
}

/** Makes one reader of rows numbered through all the sources, from a reader for each. */
export function acrossSources<T>(dataset: Pick<Dataset, "starts">, readers: ((row: number) => T)[]) {
  return (row: number): T => {
    const source = sourceOfRow(dataset, row);
    return readers[source](row - dataset.starts[source]);
  };
}

/** Gives the function from a row to its id. */
export function idReader(dataset: Dataset): (row: number) => string {
  return acrossSources(
    dataset,
    dataset.sources.map(({ idColumn }) => (idColumn ? cellReader(idColumn) : rowNumber)),
  );
}

/** Gives the function that puts two rows as results list them: by source, and then by id. */
export function writtenOrder(dataset: Dataset): (a: number, b: number) => [number, number] {
  const idOf = idReader(dataset);
  return (a, b) => {
    const bySource = sourceOfRow(dataset, a) - sourceOfRow(dataset, b);
    return bySource < 0 || (bySource === 0 && idOf(a) < idOf(b)) ? [a, b] : [b, a];
  };
}

export function sourceNameOf(dataset: Dataset, row: number): string {
  return dataset.sources[sourceOfRow(dataset, row)].name;
}

export function rowNumber(row: number): string {
  return String(row + 1);
}

/** Gives the function from an id to its row within its source. An exact id wins over one that `plainId` makes equal. */
export function rowFinder({ sheet, idColumn }: Source): (id: string) => number | undefined {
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

/** Some of the records, under the same ids. Row `i` of the result is `rows[i]`, so they must be in order of source. */
export function subset(dataset: Dataset, rows: Int32Array): Dataset {
  const { starts } = dataset;
  let from = 0;
  const sources = dataset.sources.map((source, at) => {
    const first = from;
    while (from < rows.length && rows[from] >= starts[at] && rows[from] < starts[at + 1]) from++;
    const own = rows.subarray(first, from).map((row) => row - starts[at]);
    return { name: source.name, ...pickRows(source, own) };
  });
  if (from < rows.length) throw new RangeError("The rows must be in order of source.");
  return { ...dataset, ...rowsOf(sources) };
}

function pickRows({ sheet, idColumn }: Source, rows: Int32Array): Omit<Source, "name"> {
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
