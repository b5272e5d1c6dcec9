/** Finds the columns that a plan's fields name, in the tables at hand. */
import { InputError } from "../errors.ts";
import { suggest } from "../suggest.ts";
import type { Column } from "../table/column.ts";
import { isPosition, type NamedSheet } from "../table/open-dataset.ts";
import { findColumn, type Sheet } from "../table/sheet.ts";
import { quoted } from "../wording.ts";
import { type Columns, columnsRead, type Field, type Plan } from "./field.ts";

export function absentColumn(sheet: Sheet, column: string, field: string): InputError {
  const choices = sheet.columns.map(({ name }) => name);
  return new InputError(
    `${sheet.name} has no column ${quoted(column)}, which the field ${quoted(field)} needs. ` +
      `${suggest(column, choices)}\n` +
      "Add or rename the column, or train with a config whose fields name the columns that are there.",
  );
}

/** A column that a field cannot do without. */
export function neededColumn(sheet: Sheet, column: string, field: string): Column {
  const found = findColumn(sheet, column);
  if (!found) throw absentColumn(sheet, column, field);
  return found;
}

/** The columns behind the names in `fillFrom` or `extract.from`: a field's columns, else the column of that name. */
export function sourceColumns(fields: Field[], names: string[], sheet: Sheet, source: number): Column[] {
  return names.flatMap((name) => {
    const own = fields.find((field) => field.name === name)?.columns[source] ?? [];
    return (own.length > 0 ? own : [name]).flatMap((column) => findColumn(sheet, column) ?? []);
  });
}

const needed = ({ fields }: Plan, source: number) => fields.flatMap((field) => columnsRead(field, source));
const lacking = (sheet: Sheet, columns: string[]) => columns.filter((column) => !findColumn(sheet, column)).length;

/**
 * For each table, the plan's source that it is, or -1. A table is known by its name. If there are as many tables as
 * sources, each of the others is the source whose columns it has, or else the one that is left over.
 */
export function knownSources(plan: Plan, tables: readonly NamedSheet[]): number[] {
  const known = tables.map(({ name }) => (isPosition(name) ? -1 : plan.sources.indexOf(name)));
  if (tables.length !== plan.sources.length) return known;
  const needs = plan.sources.map((_, source) => needed(plan, source));
  const fits = (table: number, source: number) => lacking(tables[table].sheet, needs[source]) === 0;
  const free = () => [...needs.keys()].filter((source) => !known.includes(source));
  const choices = (table: number) => free().filter((source) => fits(table, source));
  // The table with the fewest choices goes first, and one with none goes last.
  const turn = (table: number) => choices(table).length || needs.length + 1;
  const open = [...known.keys()].filter((table) => known[table] < 0).sort((x, y) => turn(x) - turn(y));
  for (const table of open) {
    const options = choices(table).length > 0 ? choices(table) : free();
    known[table] = options.includes(table) ? table : options[0];
  }
  return known;
}

/** For each field, the plan's source whose columns a table is read by, or -1 for the column named as the field. */
function layoutFor(plan: Plan, sheet: Sheet, known: number, partial: boolean): number[] {
  const needs = plan.sources.map((_, source) => needed(plan, source));
  const lacks = needs.map((columns) => lacking(sheet, columns));
  const has = (source: number) => needs[source].length - lacks[source];
  const nearest = [...needs.keys()].sort((x, y) => lacks[x] - lacks[y] || has(y) - has(x));
  const whole = (source: number) => plan.fields.map(() => source);
  if (lacks[known] === 0) return whole(known);
  if (!partial) {
    // A source that has lost a column must not pass for another that never had it.
    const isOther = (source: number) => known < 0 || needs[source].some((column) => !needs[known].includes(column));
    const fitting = nearest.find((source) => lacks[source] === 0 && isOther(source));
    if (fitting !== undefined || known >= 0) return whole(fitting ?? known);
  }
  // A new table may call each field as any of the sources does.
  return plan.fields.map((field) => {
    const order = known < 0 ? nearest : [known, ...nearest];
    const reads = (source: number) => columnsRead(field, source);
    const found = order.find((source) => reads(source).length > 0 && lacking(sheet, reads(source)) === 0);
    if (found !== undefined || findColumn(sheet, field.name)) return found ?? -1;
    const isSome = (source: number) => lacking(sheet, reads(source)) < reads(source).length;
    return order.find((source) => (partial ? isSome(source) : reads(source).length === 0)) ?? order[0];
  });
}

/**
 * The plan with its columns listed for these tables, which may be fewer, more, or in another order than its own.
 * A table that lacks a column is refused, unless it may be `partial`, as a query may.
 */
export function planFor(plan: Plan, tables: readonly NamedSheet[], { partial = false } = {}): Plan {
  const known = knownSources(plan, tables);
  const layouts = tables.map(({ sheet }, table) => layoutFor(plan, sheet, known[table], partial));
  const fields = plan.fields.map((field, at): Field => {
    const listed = (columns: Columns, byName: string[] = []) =>
      tables.map(({ sheet }, table) =>
        (columns[layouts[table][at]] ?? byName)
          .filter((column) => !partial || findColumn(sheet, column))
          .map((column) => neededColumn(sheet, column, field.name).name),
      );
    return {
      ...field,
      columns: listed(field.columns, [field.name]),
      ...(field.fillColumns && { fillColumns: listed(field.fillColumns) }),
      ...(field.extractColumns && { extractColumns: listed(field.extractColumns) }),
    };
  });
  const reference = plan.reference && { ...plan.reference, source: known.indexOf(plan.reference.source) };
  return { ...plan, sources: tables.map(({ name }) => name), fields, ...(reference && { reference }) };
}
