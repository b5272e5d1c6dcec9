import type { DecimalMark } from "../text/numbers.ts";
import { FIELD_TYPES, type FieldType } from "../types/index.ts";
import type { DateOrder } from "../types/parsing/dates.ts";
import type { Format } from "../types/type.ts";

/** How the values of a cluster's records become one. */
export const MERGE_RULES = [
  "commonest",
  "longest",
  "shortest",
  "min",
  "max",
  "all",
  "newest",
  "oldest",
  "sum",
] as const;
export type MergeRule = (typeof MERGE_RULES)[number];

/** What a config may say of a field, besides its type and its columns. */
export interface FieldOptions {
  /** Which part of its type the field holds, such as the "given" of a name. */
  part?: string;
  /** The unit that a quantity is converted to, such as "GB" or "kg". */
  unit?: string;
  /** The fields or columns to look in when the value is missing. */
  fillFrom?: string | string[];
  /** Takes the value out of another field or column: the pattern's first group, or its whole match. */
  extract?: { from: string | string[]; pattern: string };
  /** Those of its columns whose cells each give a whole value, or list several. The closest pair of values counts. */
  alternatives?: string[];
  /** Spells every script and romanisation alike, by all the `"letters"` or by the `"consonants"` alone. */
  transliterate?: "letters" | "consonants" | false;
  /** Spellings, each with the one to use in its place. */
  aliases?: Record<string, string>;
  /** Words to drop from text, or true for a short English list. */
  stopwords?: boolean | string[];
  /** Whether to reduce English words to their stems. */
  stem?: boolean;
  /** Which comes first in 04/03/2020, where a column's own values do not show it. */
  dateOrder?: DateOrder;
  /** The decimal mark of 1,234, where a column's own values do not show it. */
  decimal?: DecimalMark;
  /** The name of a function passed in `tokenizers`. */
  tokenizer?: string;
  /** The name of a function passed in `comparisons`. */
  comparison?: string;
  /** The sentence encoder for a text field. */
  encoder?: string;
  /** How the values of a cluster's records become one. */
  merge?: MergeRule;
}

/** The names of some columns, for each source of the plan. A source that lacks them has an empty list. */
export type Columns = string[][];

/** A field with everything decided. */
export interface Field extends FieldOptions {
  name: string;
  type: FieldType;
  /** The columns that feed it. */
  columns: Columns;
  /** The columns that `fillFrom` and `extract.from` stand for. */
  fillColumns?: Columns;
  extractColumns?: Columns;
}

/** What outranks the model, by the names of fields. A missing value triggers no rule. */
export interface RulesConfig {
  /** Lists of fields. Records that agree on a whole list match. */
  matchIfEqual?: string[][];
  /** Records that differ in any of these fields are never in one cluster. It wins over `matchIfEqual`. */
  apartIfDifferent?: string[];
  /** And so for records that are further apart than this: in days, in metres, or in an amount's own unit. */
  apartIfFurther?: Record<string, number>;
}

/** How a cluster's rows become one record. It names columns or fields. */
export interface MergeConfig {
  /** The column that says when each row was written, or each table's. A value comes from the newest row that has one. */
  newestBy?: string | string[];
  /** Sources from the most trusted down. They count before the dates. */
  preferSources?: string[];
  /** Take one row entire, by the same order. */
  wholeRow?: boolean;
  /** Lists of columns that each come from one row. The parts of an address do by default. */
  together?: string[][];
  /** Rules for single columns, which overrule all the above. */
  columns?: Record<string, MergeRule>;
}

/** How a column that merging orders by or adds up is written. */
export interface Scale extends Pick<Format, "dateOrder" | "decimal" | "serials"> {
  type: "date" | "money" | "number";
}

/** What a join knows of its reference. */
export interface Reference {
  /** Which of the plan's sources it is, or -1 if it is none of the tables at hand. */
  source: number;
  /** The field that names its rows, if one does. */
  name?: string;
  /** The fields of words that only it has, such as a town, which a row may mention in its text. */
  details: string[];
}

/** The fields of a job, as plain JSON that a model stores. */
export interface Plan {
  /** The names of the sources that the fields' columns are listed for. `planFor` lists them for other tables. */
  sources: string[];
  fields: Field[];
  /** Lists of field names. Records that agree on a whole list become candidates. */
  keys: string[][];
  rules?: RulesConfig;
  /** By column or field, the cells that stand for no value. */
  missing?: Record<string, string[]>;
  merge?: MergeConfig & { scales?: (Scale & { source: string; column: string })[] };
  /** The fields that could name a record, from the likeliest. Training ranks them. */
  titles?: string[];
  /** Only in the plan of a join. */
  reference?: Reference;
}

/** Every column that a field reads in one source. */
export function columnsRead(field: Field, source: number): string[] {
  return [field.columns, field.extractColumns, field.fillColumns].flatMap((columns) => columns?.[source] ?? []);
}

/** Whether any two records that may match could both have a value: in the only source, or in two of several. */
export function isShared({ columns }: Field): boolean {
  return columns.filter((names) => names.length > 0).length >= Math.min(2, columns.length);
}

/** The lists of fields on which records that agree become candidates. */
export function exactKeys({ keys, rules }: Plan): string[][] {
  return [...keys, ...(rules?.matchIfEqual ?? [])];
}

/** Every field that a blocking key or a rule names. */
export function namedFields(keys: string[][] = [], rules: RulesConfig = {}): string[] {
  const { matchIfEqual = [], apartIfDifferent = [], apartIfFurther = {} } = rules;
  return [...keys.flat(), ...matchIfEqual.flat(), ...apartIfDifferent, ...Object.keys(apartIfFurther)];
}

/** The fields whose values may list alternatives. Names are told from phones, codes and the like. */
export function listFields(fields: Field[]): { field: number; ofNames: boolean }[] {
  return fields.flatMap(({ type, alternatives }, field) =>
    alternatives?.length ? { field, ofNames: FIELD_TYPES[type].kind !== "exact" } : [],
  );
}

export function listOf(names: string | string[] | undefined): string[] {
  return names === undefined ? [] : [names].flat();
}

/** Compiles an `extract` pattern. Unicode mode refuses escapes such as "\-", so it is on only where needed. */
export function compilePattern(pattern: string): RegExp {
  return new RegExp(pattern, /\\[pPu]\{/.test(pattern) ? "iu" : "i");
}
