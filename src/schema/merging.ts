/** Checks a config's `merge`, and decides how the columns that it orders by or adds up are written. */
import { InputError } from "../errors.ts";
import type { Column } from "../table/column.ts";
import type { Source } from "../table/dataset.ts";
import { checkSourceNames } from "../table/open-dataset.ts";
import { findColumn } from "../table/sheet.ts";
import { FIELD_TYPES } from "../types/index.ts";
import { quoted } from "../wording.ts";
import { profileOf } from "./candidates.ts";
import { type Field, listOf, type MergeConfig, type MergeRule, type Plan, type Scale } from "./field.ts";
import { decideFormat } from "./formats.ts";
import { checkName, isSameName } from "./named.ts";

type Merging = Pick<Plan, "fields" | "merge">;

const reads = ({ columns }: Field, column: Column) => columns.flat().some((name) => isSameName(name, column.name));
const fieldOf = ({ fields }: Merging, column: Column) => fields.find((field) => reads(field, column));

/** Whether a name in `merge` stands for a column: as its own, or as its field's where it is no column's. */
export function standsFor(name: string, column: Column, plan: Merging, sources: Source[]): boolean {
  if (isSameName(name, column.name)) return true;
  const field = fieldOf(plan, column);
  const own = sources.find(({ sheet }) => sheet.columns.includes(column));
  return field !== undefined && isSameName(name, field.name) && !(own && findColumn(own.sheet, name));
}

/** The rule that `columns` or a field gives a column, if any does. */
export function ruleFor(column: Column, plan: Merging, sources: Source[]): MergeRule | undefined {
  const named = Object.entries(plan.merge?.columns ?? {}).find(([name]) => standsFor(name, column, plan, sources));
  const fed = plan.fields.find((field) => field.merge && reads(field, column));
  return named?.[1] ?? fed?.merge;
}

/**
 * How a column's dates or amounts are written, as far as its rows at hand show. It need not be a field's, since what
 * dates a row is seldom compared. A column of plain numbers, such as revisions, orders rows too.
 */
export function decideScale(column: Column, wanted: "date" | "amount" | "either", plan: Merging, others: Column[]) {
  const profile = profileOf(column);
  const [isDate, isMoney, isNumber] = (["date", "money", "number"] as const).map((type) =>
    FIELD_TYPES[type].recognise(profile),
  );
  if (wanted === "either" && !isDate && !isMoney && !isNumber) return undefined;
  const asDate = wanted !== "amount" && (isDate || (wanted === "date" && !isNumber));
  const type = asDate ? "date" : isNumber && !isMoney ? "number" : "money";
  const { dateOrder, decimal } = fieldOf(plan, column) ?? {};
  const { format, doubt } = decideFormat({ name: column.name, type, columns: [], dateOrder, decimal }, column, others);
  const scale: Scale = { type, dateOrder: format.dateOrder, decimal: format.decimal, serials: format.serials };
  return { scale, doubt };
}

/** What a column is read for, besides its text. */
export function useOf(column: Column, plan: Merging, sources: Source[]): "date" | "amount" | "either" | undefined {
  if (listOf(plan.merge?.newestBy).some((name) => standsFor(name, column, plan, sources))) return "date";
  const rule = ruleFor(column, plan, sources);
  return rule === "sum" ? "amount" : rule === "min" || rule === "max" ? "either" : undefined;
}

/** The columns that have a use, each with the others of that use, which help to show how it is written. */
export function usedColumns(plan: Merging, sources: Source[]) {
  const used = sources.flatMap((source) =>
    source.sheet.columns.flatMap((column) => {
      const use = useOf(column, plan, sources);
      return use ? { source, column, use } : [];
    }),
  );
  return used.map((one) => ({
    ...one,
    others: used.flatMap((other) => (other.use === one.use && other.column !== one.column ? other.column : [])),
  }));
}

function check(merge: MergeConfig, fields: Field[], sources: Source[]): void {
  const { newestBy, preferSources = [], together = [], columns = {} } = merge;
  const named = {
    newestBy: listOf(newestBy),
    together: together.flat(),
    columns: Object.keys(columns),
  };
  for (const [key, names] of Object.entries(named))
    for (const name of names) checkName(name, `"merge.${key}"`, sources, fields);
  const names = sources.map(({ name }) => name);
  // An index may begin with any one of its sources.
  if (names.length > 1) checkSourceNames(preferSources, names, '"merge.preferSources"');
  const twice = together.flat().find((name, at, all) => all.findIndex((other) => isSameName(name, other)) < at);
  if (twice !== undefined)
    throw new InputError(`"merge.together" names ${quoted(twice)} twice.\nMake one list of those that have it.`);
  const dated = [...Object.values(columns), ...fields.map((field) => field.merge)].find(
    (rule) => rule === "newest" || rule === "oldest",
  );
  if (dated && newestBy === undefined) {
    throw new InputError(
      `The merge rule "${dated}" needs to know when each row was written.\nName that column as "newestBy" in "merge".`,
    );
  }
}

/** The config's `merge` as a plan keeps it. The scales serve wherever only some rows are at hand, as in an index. */
export function plannedMerge(merge: MergeConfig | undefined, fields: Field[], sources: Source[]): Pick<Plan, "merge"> {
  check(merge ?? {}, fields, sources);
  if (!merge && !fields.some((field) => field.merge === "sum")) return {};
  const plan = { fields, merge };
  const used = usedColumns(plan, sources);
  const scales = used.flatMap(({ source, column, use, others }) => {
    const decided = decideScale(column, use, plan, others);
    return decided ? { source: source.name, column: column.name, ...decided.scale } : [];
  });
  // The field that pairs the tables' dates is mostly bookkeeping, which a model drops, so they are named one by one.
  const dated = used.flatMap(({ column, use }) => (use === "date" ? column.name : []));
  return { merge: { ...merge, ...(dated.length > 0 && { newestBy: [...new Set(dated)] }), scales } };
}
