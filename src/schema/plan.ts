import { InputError } from "../errors.ts";
import type { Dataset } from "../table/dataset.ts";
import { findColumn, type Sheet } from "../table/table.ts";
import { suggest } from "../text/suggest.ts";
import { compareText, mergeProfiles, profileColumn } from "../types/profile.ts";
import { commonestUnit } from "../types/quantity.ts";
import { quoted } from "../wording.ts";
import type { Config, FieldConfig } from "./config.ts";
import { type Columns, columnsRead, type Field, listOf, type Plan, type Role } from "./field.ts";
import { inferFields } from "./infer.ts";
import { absentColumn, neededColumn, sourceColumns } from "./sources.ts";

export type { Field, Plan } from "./field.ts";

const ROLES: Role[] = ["left", "right"];

function onEachSide(sheets: Sheet[], columnsIn: (sheet: Sheet, role: Role) => string[]): Columns {
  const [left, right = left] = sheets.map((sheet, side) => columnsIn(sheet, ROLES[side]));
  return { left, right };
}

function configuredField(name: string, config: FieldConfig, sheets: Sheet[]): Field {
  const { type, left: _left, right: _right, ...options } = config;
  const columns = onEachSide(sheets, (sheet, role) => {
    // A field that is extracted has no column unless told, and one that is filled need not have one.
    const derived = config.extract || (config.fillFrom !== undefined && !findColumn(sheet, name));
    return listOf(config[role] ?? (derived ? [] : name)).map((column) => neededColumn(sheet, column, name).name);
  });
  // A copy with its options in one order, so that equal configs give byte-identical models.
  const sorted = Object.entries(options).sort(([a], [b]) => compareText(a, b));
  const field: Field = { name, type, ...columns, ...JSON.parse(JSON.stringify(Object.fromEntries(sorted))) };
  if (type !== "quantity" || field.unit !== undefined) return field;
  const own = sheets.flatMap((sheet, side) => columns[ROLES[side]].map((column) => neededColumn(sheet, column, name)));
  const unit = commonestUnit(mergeProfiles(own.map((column) => profileColumn(column))));
  if (unit) return { ...field, unit };
  throw new InputError(`The quantity ${quoted(name)} shows no unit.\nGive it one in the config, such as "unit": "kg".`);
}

function configuredFields(configs: Record<string, FieldConfig>, sheets: Sheet[]): Field[] {
  const fields = Object.entries(configs).map(([name, config]) => configuredField(name, config, sheets));
  const sourcesOf = (names: string[]) =>
    onEachSide(sheets, (sheet, role) => sourceColumns(fields, names, sheet, role).map(({ name }) => name));
  // One table may lack a source, but not both.
  const resolve = (field: Field, names: string | string[]) => {
    const absent = listOf(names).find((name) => ROLES.every((role) => sourcesOf([name])[role].length === 0));
    if (absent !== undefined) throw absentColumn(sheets[0], absent, field.name);
    return sourcesOf(listOf(names));
  };
  return fields.map((field) => ({
    ...field,
    ...(field.fillFrom !== undefined && { fillColumns: resolve(field, field.fillFrom) }),
    ...(field.extract && { extractColumns: resolve(field, field.extract.from) }),
  }));
}

/** Refuses a config that would let the labels into the features. */
function checkExcluded(fields: Field[], sheets: Sheet[], exclude: string[]): void {
  sheets.forEach((sheet, side) => {
    for (const column of exclude.flatMap((name) => findColumn(sheet, name) ?? [])) {
      const field = fields.find((candidate) => columnsRead(candidate, ROLES[side]).includes(column.name));
      if (!field) continue;
      throw new InputError(
        `The field ${quoted(field.name)} reads the column ${quoted(column.name)} of ${sheet.name}, ` +
          "which holds the labels.\nRemove it from the config.",
      );
    }
  });
}

function checkKeys({ fields, keys }: Plan): void {
  const names = fields.map(({ name }) => name);
  const unknown = keys.flat().find((name) => !names.includes(name));
  if (unknown === undefined) return;
  throw new InputError(
    `The config's blocking key names ${quoted(unknown)}, which is no field. ${suggest(unknown, names)}`,
  );
}

/** Decides the fields: those of the config, or else one for each column that is neither an id nor excluded. */
export function planFields(dataset: Dataset, options: { config?: Config; exclude?: string[] } = {}): Plan {
  const { config, exclude = [] } = options;
  const sheets = dataset.sides.map(({ sheet }) => sheet);
  const usable = dataset.sides.map(({ sheet, idColumn }) => {
    const barred = [idColumn?.name, ...exclude.map((name) => findColumn(sheet, name)?.name)];
    return sheet.columns.filter(({ name }) => !barred.includes(name));
  });
  const fields = config?.fields ? configuredFields(config.fields, sheets) : inferFields(usable);
  if (fields.length === 0) {
    const tables = sheets.map(({ name }) => name).join(" and ");
    throw new InputError(`There is nothing to compare in ${tables}: no column but the id has values.`);
  }
  fields.sort((a, b) => compareText(a.name, b.name));
  const plan = { fields, keys: (config?.blocking?.keys ?? []).map((key) => [...key]) };
  checkExcluded(fields, sheets, exclude);
  checkKeys(plan);
  return plan;
}

function fieldToConfig(planned: Field, linking: boolean): FieldConfig {
  const { name, type, left, right, fillColumns: _fill, extractColumns: _extract, ...options } = planned;
  const field: FieldConfig = { type };
  for (const [role, columns] of Object.entries(linking ? { left, right } : { left }) as [Role, string[]][]) {
    const isDefault = columns.length === 1 && columns[0] === name && !options.extract;
    if (!isDefault) field[role] = columns.length === 1 ? columns[0] : columns;
  }
  return { ...field, ...options };
}

/** A plan as a config to edit. Planning from it gives the same plan. */
export function planToConfig(plan: Plan, dataset: Dataset): Config {
  const config: Config = {};
  const [left, right] = dataset.sides.map(({ idColumn }) => idColumn?.name);
  if (dataset.linking && left !== right) config.id = JSON.parse(JSON.stringify({ left, right }));
  else if (left !== undefined) config.id = left;
  config.fields = Object.fromEntries(plan.fields.map((field) => [field.name, fieldToConfig(field, dataset.linking)]));
  if (plan.keys.length > 0) config.blocking = { keys: plan.keys };
  return config;
}
