import { InputError } from "../errors.ts";
import { type Column, distinctCount, valueReader } from "./column.ts";
import type { Sheet } from "./table.ts";
import { listed, quoted, wordsOf } from "./wording.ts";

const YES = /^(\+?1([.,]0+)?|true|t|yes|y|match(ed|es)?|same|dup(e|licate)?|pos(itive)?|wahr|vrai|verdadero|ja|oui)$/;
const NO =
  /^(0([.,]0+)?|-1|false|f|no|n|(non?|not( a)?|un|mis)[ _-]?(match(ed)?|duplicate)|different|distinct|neg(ative)?|falsch|faux|falso|nein|non)$/;
const UNDECIDED = /^(|unsure|unknown|maybe|skip|\?)$/;

/** What a label says, or `undefined` if it is none. */
export function parseLabel(cell: string): boolean | "undecided" | undefined {
  const text = cell.trim().toLowerCase();
  if (YES.test(text)) return true;
  if (NO.test(text)) return false;
  return UNDECIDED.test(text) ? "undecided" : undefined;
}

const says = (name: string, pattern: RegExp) => wordsOf(name).some((word) => pattern.test(word));
const saysId = (name: string) => says(name, /^(id|uid|key|row|record|index)s?$|^[lr]id$/);
const saysScore = (name: string) => says(name, /^(score|probability|prob|similarity|confidence|weight)$/);
const saysLabel = (name: string) => /^(is)?(label|match|duplicate|same|gold|truth)$/.test(wordsOf(name).join(""));

export function sideNamed(name: string): "left" | "right" | undefined {
  if (says(name, /^(left|ltable|lid|leftid|l)$/)) return "left";
  return says(name, /^(right|rtable|rid|rightid|r)$/) ? "right" : undefined;
}

export interface LabelColumns {
  ids: Column[];
  label: Column | undefined;
  /** Whether the row that was read as the header is one, and not the first pair. */
  hasHeader: boolean;
  /** Columns that might have held labels, but do not seem to. */
  ignored: Column[];
}

/** Tells the id columns and the label column from their names and values, under any header or none. */
export function findLabelColumns(sheet: Sheet): LabelColumns {
  const columns = sheet.columns.length > 2 ? sheet.columns.filter(({ name }) => !saysScore(name)) : sheet.columns;
  const label =
    columns.find(({ name }) => saysLabel(name) && columns.length > 2) ??
    columns.findLast((column) => columns.length > 2 && !namesIds(column.name) && holdsLabels(column));
  const others = columns.filter((column) => column !== label);
  if (others.length < 2) {
    throw new InputError(
      `${sheet.name} needs two id columns, and has only ${listed(others.map(({ name }) => name))}.\n` +
        "Write one pair on each line, such as left_id,right_id.",
    );
  }

  const ids = idColumns(others);
  const ignored = label ? [] : others.filter((column) => !ids.includes(column));
  const twoValued = ignored.find((column) => distinctCount(column) === 2 && sheet.size > 2);
  if (twoValued) {
    const values = listed([0, 1].map(valueReader(twoValued)));
    throw new InputError(
      `${sheet.name} has ${values} in the column ${quoted(twoValued.name)}, which are not known labels.\n` +
        "Write 1 and 0, true and false, yes and no, or match and non-match. If they are no labels, remove the column.",
    );
  }
  const named =
    ids.some((column) => isName(column, ids)) ||
    sheet.columns.some(({ name }) => saysScore(name) && columns.length < sheet.columns.length);
  const hasHeader = sheet.places?.header === undefined || named || (label !== undefined && saysLabelHeader(label, ids));
  return { ids, label, hasHeader, ignored };
}

function namesIds(name: string): boolean {
  return parseLabel(name) === undefined && (saysId(name) || sideNamed(name) !== undefined);
}

/** `match` is both a label and a name for labels: it is the name unless the column uses the word too. */
function saysLabelHeader(label: Column, ids: Column[]): boolean {
  if (parseLabel(label.name) === undefined) return true;
  return (
    !ids.every((column) => resemblesIds(column.name, ids)) &&
    /\p{L}/u.test(label.name) &&
    valuesOf(label).every((v) => /^[\d.]*$/.test(v))
  );
}

/** The first distinct values, which are enough to judge a column by. */
function valuesOf(column: Column): string[] {
  const read = valueReader(column);
  return Array.from({ length: Math.min(distinctCount(column), 1000) }, (_, code) => read(code));
}

function holdsLabels(column: Column): boolean {
  const values = [...valuesOf(column), ...(column.codes.length === 0 ? [column.name] : [])];
  const labels = values.map(parseLabel).filter((label, i) => label !== undefined && values[i] !== "");
  return labels.length > 0 && labels.length * 2 >= values.filter((value) => value !== "").length;
}

function idColumns(columns: Column[]): Column[] {
  const sided = (name: string) => sideNamed(name) !== undefined || says(name, /^[ab12]$/);
  const tests = [(name: string) => saysId(name) && sided(name), saysId, sided, (name: string) => name !== ""];
  const picks = tests.map((test) => columns.filter(({ name }) => test(name)));
  const [first, second] = picks.find((pick) => pick.length === 2) ?? columns;
  const reversed = sideNamed(first.name) === "right" && sideNamed(second.name) === "left";
  return reversed && isName(first, [first, second]) ? [second, first] : [first, second];
}

const shapeOf = (text: string) => text.trim().replace(/\d+/g, "9");

function resemblesIds(text: string, ids: Column[]): boolean {
  return ids.some((column) => valuesOf(column).some((value) => shapeOf(value) === shapeOf(text)));
}

/** Whether the top cell of an id column names it. */
function isName(column: Column, ids: Column[]): boolean {
  const { name } = column;
  if (resemblesIds(name, ids)) return false;
  const values = valuesOf(column);
  const all = (pattern: RegExp) => values.length > 0 && values.every((value) => pattern.test(value));
  // A name has at most the one digit of `id1`.
  if (/\d.*\d|^\d$/s.test(name)) return false;
  if (/\d/.test(name)) return saysId(name) || all(/^[\s\d]*$/) || (name.length > 4 && all(/\d.*\d/s));
  return namesIds(name) || all(/\d/);
}
