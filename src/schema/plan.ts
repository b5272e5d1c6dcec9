import { InputError } from "../errors.ts";
import { suggest } from "../suggest.ts";
import type { Column } from "../table/column.ts";
import type { Dataset, Source } from "../table/dataset.ts";
import { LIMITS } from "../table/limits.ts";
import { checkSourceNames, entryFor, mappingOf, POSITIONS } from "../table/open-dataset.ts";
import { findColumn, type Sheet } from "../table/sheet.ts";
import { FIELD_TYPES } from "../types/index.ts";
import { compareText, mergeProfiles } from "../types/profile.ts";
import { commonestUnit } from "../types/quantity.ts";
import { counted, quoted } from "../wording.ts";
import { findAlternatives } from "./alternatives.ts";
import { profileOf } from "./candidates.ts";
import type { Config, FieldConfig } from "./config.ts";
import { columnsRead, type Field, listOf, namedFields, type Plan } from "./field.ts";
import { inferFields } from "./infer.ts";
import { plannedMerge } from "./merging.ts";
import { checkName, plannedRules, withoutIgnored, withoutMissing } from "./named.ts";
import { findTransliteration } from "./scripts.ts";
import { absentColumn, neededColumn, sourceColumns } from "./sources.ts";

export type { Field, Plan } from "./field.ts";

/** What a field's config says of each source's columns. */
function namedColumns(name: string, config: FieldConfig, sources: Source[]) {
  const { columns = {}, left, right } = config;
  if ((left ?? right) !== undefined && (config.columns || sources.length > POSITIONS.length)) {
    throw new InputError(
      `The field ${quoted(name)} has "left" or "right", which serve only one or two tables, and not beside "columns".\n` +
        `Name its columns by source, as in "columns": { ${quoted(sources[0].name)}: ${JSON.stringify(left ?? right)} }.`,
    );
  }
  const names = sources.map((source) => source.name);
  return sources.map((_, source) => [left, right][source] ?? entryFor(columns, names, source));
}

function configuredField(name: string, config: FieldConfig, sources: Source[]): Field {
  const { type, columns: _columns, left: _left, right: _right, ...options } = config;
  const own = namedColumns(name, config, sources).map((named, source) => {
    const { sheet } = sources[source];
    // A field that is extracted has no column unless told, and one that is filled need not have one.
    const derived = config.extract || (config.fillFrom !== undefined && !findColumn(sheet, name));
    return listOf(named ?? (derived ? [] : name)).map((column) => neededColumn(sheet, column, name));
  });
  const columns = own.map((list) => list.map((column) => column.name));
  const field: Field = { name, type, columns, ...JSON.parse(JSON.stringify(options)) };
  if (type !== "quantity" || field.unit !== undefined) return field;
  const unit = commonestUnit(mergeProfiles(own.flat().map(profileOf)));
  if (unit) return { ...field, unit };
  throw new InputError(`The quantity ${quoted(name)} shows no unit.\nGive it one in the config, such as "unit": "kg".`);
}

function configuredFields(configs: Record<string, FieldConfig>, sources: Source[]): Field[] {
  const named = Object.values(configs).flatMap(({ columns = {} }) => Object.keys(columns));
  checkSourceNames(
    named,
    sources.map(({ name }) => name),
    "The config",
  );
  const fields = Object.entries(configs).map(([name, config]) => configuredField(name, config, sources));
  const columnsOf = (names: string[]) =>
    sources.map(({ sheet }, source) => sourceColumns(fields, names, sheet, source).map(({ name }) => name));
  // Some tables may lack a column to look in, but not all.
  const resolve = (field: Field, names: string | string[]) => {
    const absent = listOf(names).find((name) => columnsOf([name]).flat().length === 0);
    if (absent !== undefined) throw absentColumn(sources[0].sheet, absent, field.name);
    return columnsOf(listOf(names));
  };
  return fields.map((field) => ({
    ...field,
    ...(field.fillFrom !== undefined && { fillColumns: resolve(field, field.fillFrom) }),
    ...(field.extract && { extractColumns: resolve(field, field.extract.from) }),
  }));
}

/** The field with what its values show and its config leaves open. One that is `comparedWhole` gets no lists. */
function completed(field: Field, sheets: Sheet[], comparedWhole: boolean): Field {
  const columns = field.columns.map((own, source) => own.map((name) => neededColumn(sheets[source], name, field.name)));
  const stray = field.alternatives?.find((name) => !sheets.some((sheet, at) => isAmong(columns[at], sheet, name)));
  if (stray !== undefined) {
    throw new InputError(
      `The "alternatives" of the field ${quoted(field.name)} name ${quoted(stray)}, which is none of its columns. ` +
        suggest(stray, field.columns.flat()),
    );
  }
  const { name, type, columns: names, ...options } = field;
  // A function of the user's own is given the values as they are.
  if (!field.tokenizer && !field.comparison && !["number", "date"].includes(FIELD_TYPES[type].kind)) {
    const seen = columns.map((own) => own.map((column) => ({ name: column.name, profile: profileOf(column) })));
    const alternatives = comparedWhole ? [] : findAlternatives(field, seen);
    if (alternatives.length > 0) options.alternatives ??= alternatives;
    const transliterate = findTransliteration(field, seen);
    if (transliterate) options.transliterate ??= transliterate;
  }
  // Options stand in one order, so that equal configs give byte-identical models.
  const sorted = Object.entries(options).sort(([a], [b]) => compareText(a, b));
  return { name, type, columns: names, ...Object.fromEntries(sorted) };
}

const isAmong = (columns: Column[], sheet: Sheet, name: string) => columns.some((c) => c === findColumn(sheet, name));

/** Refuses a config that would let the labels into the features. */
function checkExcluded(fields: Field[], sheets: Sheet[], exclude: string[]): void {
  sheets.forEach((sheet, source) => {
    for (const column of exclude.flatMap((name) => findColumn(sheet, name) ?? [])) {
      const field = fields.find((candidate) => columnsRead(candidate, source).includes(column.name));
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

function checkWidth({ name }: Sheet, columns: Column[]): void {
  const filled = columns.filter(({ bytes }) => bytes.length > 0).length;
  if (filled <= LIMITS.inferredColumns) return;
  throw new InputError(
    `${name} has ${counted(filled, "column")} with values, and fields are inferred from ${counted(LIMITS.inferredColumns, "column")} at most.\n` +
      'Keep only the columns to match on, or name them as the "fields" of a --config.',
  );
}

export interface PlanOptions {
  config?: Config;
  /** Columns that hold labels. */
  exclude?: string[];
  /** The second table is the reference of the first. */
  isJoin?: boolean;
}

/** The fields of the config, or else one for each column that is neither an id nor left out. */
function foundFields(
  { sources }: Dataset,
  { config = {}, exclude = [], isJoin }: PlanOptions,
  named: string[],
): Field[] {
  if (config.fields) return configuredFields(config.fields, sources);
  const usable = sources.map(({ sheet, idColumn }) => {
    const barred = [idColumn, ...[...exclude, ...(config.ignore ?? [])].map((name) => findColumn(sheet, name))];
    const columns = sheet.columns.filter((column) => !barred.includes(column));
    checkWidth(sheet, columns);
    return columns.map((column) => withoutMissing(config, column));
  });
  return inferFields(usable, named, isJoin);
}

/** Decides the fields, and finds the columns and fields that the rest of the config names. */
export function planFields(dataset: Dataset, options: PlanOptions = {}): Plan {
  const { config, exclude = [] } = options;
  const { ignore = [], missing = {} } = config ?? {};
  const { sources } = dataset;
  const sheets = sources.map(({ sheet }) => sheet);
  const named = namedFields(config?.blocking?.keys, config?.rules);
  const found = foundFields(dataset, options, named);
  for (const name of ignore) checkName(name, '"ignore"', sources, found);
  for (const name of Object.keys(missing)) checkName(name, '"missing"', sources, found);
  const fields = withoutIgnored(found, ignore, sources).map((field) =>
    completed(field, sheets, named.includes(field.name)),
  );
  if (fields.length === 0) {
    const tables = sheets.map(({ name }) => name).join(" and ");
    throw new InputError(`There is nothing to compare in ${tables}: no column but the id has values.`);
  }
  fields.sort((a, b) => compareText(a.name, b.name));
  const plan = {
    sources: dataset.sources.map(({ name }) => name),
    fields,
    keys: (config?.blocking?.keys ?? []).map((key) => [...key]),
    ...plannedRules(config?.rules ?? {}, fields, sources),
    ...plannedMerge(config?.merge, found, sources),
    ...(Object.keys(missing).length > 0 && { missing }),
  };
  checkExcluded(fields, sheets, exclude);
  checkKeys(plan);
  return plan;
}

function fieldToConfig(planned: Field, { sources, namesSources }: Dataset): FieldConfig {
  const { name, type, columns, fillColumns: _fill, extractColumns: _extract, ...options } = planned;
  const isDefault = (own: string[]) => own.length === 1 && own[0] === name && !options.extract;
  const written = (own: string[]) => (own.length === 1 ? own[0] : own);
  if (columns.every(isDefault)) return { type, ...options };
  if (namesSources) {
    const bySource = Object.fromEntries(columns.map((own, source) => [sources[source].name, written(own)]));
    return { type, columns: bySource, ...options };
  }
  const named = columns.map((own) => (isDefault(own) ? undefined : written(own)));
  return { type, ...mappingOf(POSITIONS, named), ...options };
}

/** A plan as a config to edit. Planning from it gives the same plan. */
export function planToConfig(plan: Plan, dataset: Dataset): Config {
  const config: Config = {};
  const ids = dataset.sources.map(({ idColumn }) => idColumn?.name);
  if (new Set(ids).size > 1) config.id = mappingOf(plan.sources, ids);
  else if (ids[0] !== undefined) config.id = ids[0];
  config.fields = Object.fromEntries(plan.fields.map((field) => [field.name, fieldToConfig(field, dataset)]));
  if (plan.rules) config.rules = plan.rules;
  if (plan.keys.length > 0) config.blocking = { keys: plan.keys };
  return config;
}
