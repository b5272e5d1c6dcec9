/** Finds the columns and fields that a config names outside its `fields`. */
import { InputError } from "../errors.ts";
import { suggest } from "../suggest.ts";
import { type Column, cellReader, columnOf } from "../table/column.ts";
import type { Source } from "../table/dataset.ts";
import { findColumn, spellingKey } from "../table/sheet.ts";
import { fold } from "../text/fold.ts";
import { FIELD_TYPES } from "../types/index.ts";
import { quoted } from "../wording.ts";
import { columnsRead, type Field, isShared, type Plan, type RulesConfig } from "./field.ts";

export const isSameName = (a: string, b: string): boolean => spellingKey(a) === spellingKey(b);

export const isColumn = (sources: Source[], name: string): boolean =>
  sources.some(({ sheet }) => findColumn(sheet, name));

/** Refuses a name that is neither a column nor a field. `place` says where it stands. */
export function checkName(name: string, place: string, sources: Source[], fields: Field[]): void {
  if (isColumn(sources, name) || fields.some((field) => isSameName(field.name, name))) return;
  const columns = sources.flatMap(({ sheet }) => sheet.columns);
  const choices = new Set([...columns, ...fields].map((one) => one.name));
  throw new InputError(`${place} names ${quoted(name)}, which is no column or field. ${suggest(name, [...choices])}`);
}

/** The cells that the config calls missing in a column, which may feed a field. */
export function missingIn({ missing = {} }: Pick<Plan, "missing">, column: string, field = column): string[] {
  return Object.entries(missing).flatMap(([name, cells]) =>
    isSameName(name, column) || isSameName(name, field) ? cells : [],
  );
}

/** The column as inference should see it: without those cells, which would make a date or a number pass for text. */
export function withoutMissing(config: Pick<Plan, "missing">, column: Column): Column {
  const missing = new Set(missingIn(config, column.name).map(fold));
  if (missing.size === 0) return column;
  const read = cellReader(column);
  const cells = Array.from(column.codes, (_, row) => (missing.has(fold(read(row))) ? "" : read(row)));
  return { ...columnOf(column.name, cells), unit: column.unit };
}

/** The fields without the columns that are to be ignored. A name that is no column stands for a whole field. */
export function withoutIgnored(fields: Field[], ignore: string[], sources: Source[]): Field[] {
  const isIgnored = (name: string) => ignore.some((other) => isSameName(name, other));
  return fields.flatMap((field) => {
    if (isIgnored(field.name) && !isColumn(sources, field.name)) return [];
    if (!field.columns.flat().some(isIgnored)) return field;
    const columns = field.columns.map((own) => own.filter((name) => !isIgnored(name)));
    const alternatives = field.alternatives?.filter((name) => !isIgnored(name));
    return columns.flat().length > 0 ? { ...field, columns, ...(alternatives && { alternatives }) } : [];
  });
}

function checkMeasurable(field: Field, sources: Source[]): void {
  const rule = `The rule apartIfFurther names ${quoted(field.name)}`;
  if (field.type !== "location" && !["number", "date"].includes(FIELD_TYPES[field.type].kind)) {
    throw new InputError(
      `${rule}, which is read as ${field.type}, and so has no distances.\n` +
        'Name a date, an amount or a location, or correct the type in the config that "selfsame init" writes.',
    );
  }
  // A table without rows feeds no field, and has no pair for the rule to miss.
  if (sources.some(({ sheet }) => sheet.size === 0)) return;
  if (isShared({ ...field, columns: field.columns.map((_, source) => columnsRead(field, source)) })) return;
  throw new InputError(
    `${rule}, which only one table has.\nGive it the other's column in the config that "selfsame init" writes.`,
  );
}

/** The rules by the names of fields. A column that is all of a field in its table, or half of a location, may stand for it. */
export function plannedRules(rules: RulesConfig, fields: Field[], sources: Source[]): Pick<Plan, "rules"> {
  const { matchIfEqual = [], apartIfDifferent = [], apartIfFurther = {} } = rules;
  const names = fields.map(({ name }) => name);
  const fieldOf = (name: string): Field => {
    const isAll = (own: string[], { type }: Field) =>
      (own.length === 1 || type === "location") && own.some((column) => isSameName(column, name));
    const fed = fields.filter((field) => field.columns.some((own) => isAll(own, field)));
    const field = fields[names.indexOf(name)] ?? fields.find((one) => isSameName(one.name, name));
    if (field || fed.length === 1) return field ?? fed[0];
    const remedy = sources.some(({ idColumn }) => idColumn?.name === name)
      ? "It is taken as the id. To compare it, name another with --id, or use --row-ids."
      : `${suggest(name, names)}\n"selfsame init" shows the fields, and writes a config in which to add one.`;
    throw new InputError(`A rule names ${quoted(name)}, which is no field. ${remedy}`);
  };
  const limits = new Map<string, number>();
  for (const [name, limit] of Object.entries(apartIfFurther)) {
    checkMeasurable(fieldOf(name), sources);
    limits.set(fieldOf(name).name, limit);
  }
  if (matchIfEqual.length + apartIfDifferent.length + limits.size === 0) return {};
  return {
    rules: {
      matchIfEqual: matchIfEqual.map((list) => list.map((name) => fieldOf(name).name)),
      apartIfDifferent: apartIfDifferent.map((name) => fieldOf(name).name),
      ...(limits.size > 0 && { apartIfFurther: Object.fromEntries(limits) }),
    },
  };
}
