import { InputError } from "../errors.ts";
import type { Dataset } from "../table/dataset.ts";
import { findColumn, type Sheet } from "../table/table.ts";
import type { Config, FieldConfig } from "./config.ts";
import { type Field, listOf, type Plan } from "./field.ts";
import { inferFields } from "./infer.ts";
import { suggest } from "./nearest.ts";
import { compareText, mergeProfiles, profileColumn } from "./profile.ts";
import { absentColumn, checkSources, type Role, sourceColumns } from "./sources.ts";
import { commonestUnit } from "./types/quantity.ts";

export type { Field, Plan } from "./field.ts";

const ROLES: Role[] = ["left", "right"];

function columnsOf(name: string, field: FieldConfig, sheet: Sheet, role: Role): string[] {
  // A field that is extracted has no column unless told, and one that is filled need not have one.
  const derived = field.extract || (field.fillFrom !== undefined && !findColumn(sheet, name));
  return listOf(field[role] ?? (derived ? [] : name)).map((wanted) => {
    const column = findColumn(sheet, wanted);
    if (!column) throw absentColumn(sheet, wanted, name);
    return column.name;
  });
}

function configuredField(name: string, config: FieldConfig, sheets: Sheet[]): Field {
  const { type, left: _left, right: _right, ...options } = config;
  const [left, right = left] = sheets.map((sheet, side) => columnsOf(name, config, sheet, ROLES[side]));
  // Options in one order, so that equal configs give byte-identical models.
  const sorted = Object.entries(options).sort(([a], [b]) => compareText(a, b));
  const field: Field = { name, type, left, right, ...JSON.parse(JSON.stringify(Object.fromEntries(sorted))) };
  if (type !== "quantity" || field.unit !== undefined) return field;
  const columns = sheets.flatMap((sheet, side) => sourceColumns([field], [name], sheet, ROLES[side]));
  const unit = commonestUnit(mergeProfiles(columns.map((column) => profileColumn(column))));
  if (unit) return { ...field, unit };
  throw new InputError(`The values of the quantity "${name}" show no unit. Give it one in the config: "unit": "kg".`);
}

/** Refuses a config that would let the labels into the features. */
function checkExcluded(fields: Field[], sheets: Sheet[], exclude: string[]): void {
  sheets.forEach((sheet, side) => {
    for (const field of fields) {
      const names = [field.name, ...listOf(field.fillFrom), ...listOf(field.extract?.from)];
      const used = sourceColumns(fields, names.slice(field[ROLES[side]].length > 0 ? 0 : 1), sheet, ROLES[side]);
      const leaked = used.find((column) => exclude.some((name) => findColumn(sheet, name) === column));
      if (!leaked) continue;
      throw new InputError(
        `The field "${field.name}" reads the column "${leaked.name}" of ${sheet.name}, which holds the labels.\n` +
          "Remove it from the config.",
      );
    }
  });
}

function checkKeys({ fields, keys }: Plan): void {
  const names = fields.map(({ name }) => name);
  const unknown = keys.flat().find((name) => !names.includes(name));
  if (unknown === undefined) return;
  throw new InputError(`The config's blocking key names "${unknown}", which is no field. ${suggest(unknown, names)}`);
}

/** Decides the fields: those of the config, or else one for each column that is neither an id nor excluded. */
export function planFields(dataset: Dataset, options: { config?: Config; exclude?: string[] } = {}): Plan {
  const { config, exclude = [] } = options;
  const sheets = dataset.sides.map(({ sheet }) => sheet);
  const usable = dataset.sides.map(({ sheet, idColumn }) => {
    const barred = [idColumn?.name, ...exclude.map((name) => findColumn(sheet, name)?.name)];
    return sheet.columns.filter(({ name }) => !barred.includes(name));
  });
  const fields = config?.fields
    ? Object.entries(config.fields).map(([name, field]) => configuredField(name, field, sheets))
    : inferFields(usable);
  if (fields.length === 0) {
    const tables = sheets.map(({ name }) => name).join(" and ");
    throw new InputError(`There is nothing to compare in ${tables}: no column but the id has values.`);
  }
  fields.sort((a, b) => compareText(a.name, b.name));
  const plan = { fields, keys: (config?.blocking?.keys ?? []).map((key) => [...key]) };
  checkSources(fields, sheets);
  checkExcluded(fields, sheets, exclude);
  checkKeys(plan);
  return plan;
}

function fieldToConfig({ name, type, left, right, ...options }: Field, linking: boolean): FieldConfig {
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
