import type { FieldType } from "../types/index.ts";
import type { DateOrder } from "../types/parsing/dates.ts";
import type { DecimalMark } from "../types/parsing/numbers.ts";

/** How the values of a cluster's records become one. */
export const MERGE_RULES = ["commonest", "longest", "shortest", "min", "max", "all"] as const;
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

/** Which of two lists of columns applies to a table. */
export type Role = "left" | "right";

/** Columns on each side; none if that side lacks them. In deduplication the two lists are equal. */
export type Columns = Record<Role, string[]>;

/** A field with everything decided. Its own `left` and `right` are the columns that feed it. */
export interface Field extends FieldOptions, Columns {
  name: string;
  type: FieldType;
  /** The columns that `fillFrom` and `extract.from` stand for. */
  fillColumns?: Columns;
  extractColumns?: Columns;
}

/** The fields of a job, as plain JSON that a model stores. */
export interface Plan {
  fields: Field[];
  /** Lists of field names. Records that agree on a whole list become candidates. */
  keys: string[][];
  /** The fields that could name a record, from the likeliest. Training ranks them. */
  titles?: string[];
}

/** Every column that a field reads on one side. */
export function columnsRead(field: Field, role: Role): string[] {
  return [field, field.extractColumns, field.fillColumns].flatMap((columns) => columns?.[role] ?? []);
}

export function listOf(names: string | string[] | undefined): string[] {
  return names === undefined ? [] : [names].flat();
}

/** Compiles an `extract` pattern. Unicode mode refuses escapes such as "\-", so it is on only where needed. */
export function compilePattern(pattern: string): RegExp {
  return new RegExp(pattern, /\\[pPu]\{/.test(pattern) ? "iu" : "i");
}
