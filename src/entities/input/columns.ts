/** Lines a table's columns up with those that its source has stored. */
import { InputError } from "../../errors.ts";
import { columnsOf } from "../../model/sides.ts";
import { type RunOptions, warn } from "../../run.ts";
import { planFor } from "../../schema/sources.ts";
import { misspelt } from "../../suggest.ts";
import { type Column, cellReader } from "../../table/column.ts";
import type { Source as Side } from "../../table/dataset.ts";
import { findColumn, nameKey, spellingKey } from "../../table/sheet.ts";
import { listed, quoted } from "../../wording.ts";
import { columnsOfModel } from "../sides.ts";
import { hasModel, type Modelled, type Snapshot, type Source } from "../state.ts";

/** For each stored column, the table's own, if it has it. */
export function lineUp({ sheet, idColumn }: Omit<Side, "name">, source: Source): (Column | undefined)[] {
  const own = { ...sheet, columns: sheet.columns.filter((column) => column !== idColumn) };
  return source.columns.map(({ name }) => findColumn(own, name));
}

/** Gives the function from a row to its cells under the stored columns, with nothing for those that the table lacks. */
export function cellsReader(columns: (Column | undefined)[]): (row: number) => (string | undefined)[] {
  const readers = columns.map((column) => column && cellReader(column));
  return (row) => readers.map((read) => read?.(row));
}

/**
 * Whether a row and a stored one seem to describe different things: of the compared columns that both fill, fewer than
 * half agree. Nothing, if there is no such column.
 */
export function strangerTest(source: Source) {
  const read = new Set(source.reading?.flatMap(({ columns }) => columns.map(({ column }) => column)));
  const compared = source.columns.flatMap(({ name }, at) => (read.size === 0 || read.has(name) ? at : []));
  return (cells: (string | undefined)[], stored: string[]): boolean | undefined => {
    const filled = compared.filter((at) => cells[at]?.trim() && stored[at]?.trim());
    const agreeing = filled.filter((at) => nameKey(cells[at] ?? "") === nameKey(stored[at]));
    return filled.length === 0 ? undefined : 2 * agreeing.length < filled.length;
  };
}

/** Objects may leave out what they do not know, but a file that lacks a column is more likely the wrong file. */
export function checkColumns({ model: { plan }, state }: Modelled, table: Side, isFile: boolean): void {
  if (columnsOf(planFor(plan, [table], { partial: true }), 0).length === 0) planFor(plan, [table]);
  if (!isFile) return;
  const isNeeded = (column: string) => !state.learning?.optional?.includes(column);
  const fields = plan.fields.map((field) => ({ ...field, columns: field.columns.map((own) => own.filter(isNeeded)) }));
  planFor({ ...plan, fields }, [table]);
}

/** Refuses a new column that is a slip for one which the table lacks, since that would be stored twice or emptied. */
function refuseMisspelt(index: Snapshot, { sheet }: Side, source: Source, added: Column[]): void {
  const known = [...source.columns.map(({ name }) => name), ...(hasModel(index) ? columnsOfModel(index.model) : [])];
  const lacked = known.filter((name) => !findColumn(sheet, name));
  const keys = new Set(known.map(spellingKey));
  for (const { name } of added.filter((column) => !keys.has(spellingKey(column.name)))) {
    const meant = misspelt(name, lacked);
    if (meant === undefined) continue;
    throw new InputError(
      `${sheet.name} has the column ${quoted(name)}, which the index does not. Did you mean ${quoted(meant)}?\n` +
        `Rename it. If it is a new column, give ${quoted(meant)} too.`,
    );
  }
}

/** Gives the source the table's new columns, and then lines them all up. */
export function takeColumns(index: Snapshot, side: Side, source: Source, run: RunOptions): (Column | undefined)[] {
  const { sheet, idColumn } = side;
  const known = lineUp(side, source);
  const added = sheet.columns.filter((column) => column !== idColumn && !known.includes(column));
  refuseMisspelt(index, side, source, added);
  if (source.rows > 0 && added.length > 0) {
    const names = `${added.length === 1 ? "the column" : "the columns"} ${listed(added.map(({ name }) => name))}`;
    warn(run, `${sheet.name} has ${names}, which the source ${quoted(source.name)} did not have and now has.`);
  }
  for (const { name, unit } of added) source.columns.push({ name, unit });
  return [...known, ...added];
}
