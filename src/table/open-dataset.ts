import { InputError } from "../errors.ts";
import { listed, quoted } from "../wording.ts";
import type { Column } from "./column.ts";
import { type Dataset, datasetOf, type Source } from "./dataset.ts";
import { checkIds, inferIdColumn } from "./id-column.ts";
import { sourceName } from "./place-names.ts";
import { findColumn, requireColumn, type Sheet } from "./sheet.ts";
import { Table, type TableInput, toSheet } from "./table.ts";

/** The tables to match: `left` alone, `left` and `right`, or any number as `tables`. */
export interface TablesInput {
  left?: TableInput;
  right?: TableInput;
  /** Tables by the names of their sources, in place of `left` and `right`. */
  tables?: Record<string, TableInput> | ReadonlyMap<string, TableInput>;
  /** Also find the duplicates inside each table. */
  within?: boolean;
}

/** The id column of all tables, or of each: by its source's name, or as `left` and `right`. */
export type IdColumns = string | { left?: string; right?: string } | Record<string, string | undefined>;

export interface IdOptions {
  /** Inferred where it is not given. */
  id?: IdColumns;
  /** Go by row number, in each table whose id column is not named. */
  rowIds?: boolean;
  /** Columns that are never inferred to be the id. */
  exclude?: string[];
}

export type NamedSheet = Pick<Source, "name" | "sheet">;

/** What one or two tables can be called by, whatever their names. */
export const POSITIONS = ["left", "right"] as const;

export function namedSheets({ left, right, tables }: TablesInput): NamedSheet[] {
  if (tables !== undefined) {
    const isNamed =
      typeof tables === "object" && tables !== null && !Array.isArray(tables) && !(tables instanceof Table);
    const entries: [string, TableInput][] = tables instanceof Map ? [...tables] : isNamed ? Object.entries(tables) : [];
    if (left !== undefined || right !== undefined || entries.length === 0 || entries.some(([name]) => name === "")) {
      throw new InputError("The tables need a name each.\nPass { tables: { crm, shop } }, or else left and right.");
    }
    return entries.map(([name, table]) => ({ name, sheet: toSheet(table, `the table ${quoted(name)}`) }));
  }
  if (left === undefined) throw new InputError("There is no table.\nPass one as left, or several as tables.");
  const given = right === undefined ? [left] : [left, right];
  const sheets = given.map((table, at) =>
    toSheet(table, right === undefined ? "the table" : `the ${POSITIONS[at]} table`),
  );
  const names = given.map((table, at) => (table instanceof Table ? sourceName(table.sheet.name) : POSITIONS[at]));
  return sheets.map((sheet, at) => ({ name: names[0] === names[1] ? POSITIONS[at] : names[at], sheet }));
}

/** What a mapping gives for a source: by its position, if there are two at most, and else by its name. */
export function entryFor<T>(mapping: Record<string, T>, names: readonly string[], source: number): T | undefined {
  const own = (key: string) => (Object.hasOwn(mapping, key) ? mapping[key] : undefined);
  const name = names[source];
  if (names.length > POSITIONS.length) return own(name);
  return own(POSITIONS[source]) ?? (isPosition(name) ? undefined : own(name));
}

export const isPosition = (name: string): boolean => POSITIONS.some((position) => position === name);

/** The mapping from which `entryFor` gives each of these sources its value again. */
export function mappingOf<T>(names: readonly string[], values: (T | undefined)[]): Record<string, T> {
  const keys = names.length > POSITIONS.length ? names : POSITIONS;
  return Object.fromEntries(values.flatMap((value, source) => (value === undefined ? [] : [[keys[source], value]])));
}

/** Refuses a key that may be a misspelt source. Once every table is named, other keys are for tables left out. */
export function checkSourceNames(keys: string[], names: readonly string[], what: string): void {
  const isKnown = (key: string) => names.includes(key) || (names.length <= POSITIONS.length && isPosition(key));
  const unknown = keys.find((key) => !isKnown(key));
  if (unknown === undefined || names.every((name) => keys.includes(name))) return;
  throw new InputError(
    `${what} names the source ${quoted(unknown)}, but the tables are ${listed(names)}.\n` +
      "Use those names. A source is named as its file, without the extension.",
  );
}

export function openDataset(input: TablesInput, ids: IdOptions = {}): Dataset {
  return openSheets(namedSheets(input), input.within, ids);
}

export function openSheets(sheets: NamedSheet[], within: boolean | undefined, ids: IdOptions): Dataset {
  const { id = {} } = ids;
  if (ids.rowIds && typeof id === "string") {
    throw new InputError("Records cannot go both by a column and by row number.\nGive either --id or --row-ids.");
  }
  const names = sheets.map(({ name }) => name);
  if (typeof id !== "string") checkSourceNames(Object.keys(id), names, 'The "id"');
  const sources = sheets.map(({ name, sheet }, source) => {
    const named = typeof id === "string" ? id : entryFor(id, names, source);
    return { name, sheet, idColumn: idColumnOf(sheet, named, ids) };
  });
  return datasetOf(sources, within);
}

function idColumnOf(sheet: Sheet, id: string | undefined, { rowIds, exclude = [] }: IdOptions): Column | undefined {
  let idColumn: Column | undefined;
  // An empty array has no columns to find the id among.
  if (id !== undefined) idColumn = sheet.size > 0 ? requireColumn(sheet, id, "--id") : findColumn(sheet, id);
  else if (!rowIds) {
    const excluded = exclude.map((name) => findColumn(sheet, name));
    const candidates = sheet.columns.filter((column) => !excluded.includes(column));
    idColumn = inferIdColumn(sheet, candidates);
  }
  if (idColumn) checkIds(sheet, idColumn);
  return idColumn;
}
