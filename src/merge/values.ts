/** Chooses among the values of a cluster's rows. */
import type { MergeRule } from "../schema/field.ts";
import type { DecimalMark } from "../text/numbers.ts";
import { compareText } from "../types/profile.ts";
import type { Value } from "../types/value.ts";

/** Stands between the values that the rule `all` keeps. */
export const SEPARATOR = " | ";

/** A cell as it was written, and what it means. */
export interface Entry {
  row: number;
  cell: string;
  value: Value;
}

/** Narrows some rows to those that come first. */
export type Narrowing = (rows: number[]) => number[];

/** The rules that go by the values alone. */
type ValueRule = Exclude<MergeRule, "newest" | "oldest" | "sum">;

const byCell = (a: Entry, b: Entry) => compareText(a.cell, b.cell);
const byLength = (a: Entry, b: Entry) => a.cell.length - b.cell.length;
/** Amounts and dates by their size, and anything else by its text. */
const byValue = (a: Entry, b: Entry) =>
  Number.isNaN(a.value.number - b.value.number)
    ? compareText(a.value.text, b.value.text)
    : a.value.number - b.value.number;

function first(entries: Entry[], order: (a: Entry, b: Entry) => number): string {
  return entries.reduce((best, entry) => ((order(entry, best) || byCell(entry, best)) < 0 ? entry : best)).cell;
}

function counter(entries: Entry[], keyOf: (entry: Entry) => string): (entry: Entry) => number {
  const counts = new Map<string, number>();
  for (const entry of entries) counts.set(keyOf(entry), (counts.get(keyOf(entry)) ?? 0) + 1);
  return (entry) => counts.get(keyOf(entry)) ?? 0;
}

/** The commonest meaning in its commonest spelling. Ties go to the lowest amount or date, or the fullest text. */
function commonest(entries: Entry[]): string {
  const meant = counter(entries, ({ value }) => value.text);
  const spelled = counter(entries, ({ cell }) => cell);
  const tie = (a: Value, b: Value) =>
    Number.isNaN(a.number - b.number) ? b.text.length - a.text.length : a.number - b.number;
  return first(
    entries,
    (a, b) => meant(b) - meant(a) || tie(a.value, b.value) || spelled(b) - spelled(a) || byLength(b, a),
  );
}

const RULES: Record<ValueRule, (entries: Entry[]) => string> = {
  commonest,
  longest: (entries) => first(entries, (a, b) => byLength(b, a)),
  shortest: (entries) => first(entries, byLength),
  min: (entries) => first(entries, byValue),
  max: (entries) => first(entries, (a, b) => byValue(b, a)),
  all: (entries) => {
    const spellings = new Map(entries.toSorted((a, b) => byCell(b, a)).map(({ cell, value }) => [value.text, cell]));
    return [...spellings.values()].sort(compareText).join(SEPARATOR);
  },
};

const isPresent = ({ value }: Entry) => value.text !== "";

/** Values that parsed beat those that did not, and any value beats a missing one. Among those, `narrow` has the first say. */
export function mergeEntries(entries: Entry[], rule: ValueRule, narrow?: Narrowing): string {
  const present = entries.filter(isPresent);
  const parsed = rule === "all" ? present : present.filter(({ value }) => !value.unparsed);
  const best = [parsed, present, entries.filter(({ cell }) => cell !== "")].find((some) => some.length > 0);
  if (!best) return "";
  const rows = narrow && new Set(narrow(best.map(({ row }) => row)));
  return RULES[rule](rows ? best.filter(({ row }) => rows.has(row)) : best);
}

/** With as many decimals as the most precise amount has, and no currency. Nothing, where no row has an amount. */
export function sumOf(entries: Entry[], decimal: DecimalMark = "."): string {
  const amounts = entries.filter(({ value }) => !Number.isNaN(value.number));
  if (amounts.length === 0) return "";
  const decimalsOf = ({ cell, value }: Entry) =>
    Math.max(/\.(\d+)$/.exec(String(value.number))?.[1].length ?? 0, /[.,]\d\d(?!\d)/.test(cell) ? 2 : 0);
  const decimals = amounts.reduce((most, entry) => Math.max(most, decimalsOf(entry)), 0);
  const sum = Float64Array.from(amounts, ({ value }) => value.number)
    .sort()
    .reduce((total, amount) => total + amount);
  return (Number(sum.toFixed(decimals)) + 0).toFixed(decimals).replace(".", decimal);
}

/**
 * The one row that several columns come from, given each row's entries in them: of those that have any, the first by
 * `narrow`. Among equals it is the row whose values most others share, so a full one beats one with gaps.
 */
export function chooseRow(rows: Entry[][], narrow: Narrowing): number {
  const filled = rows.filter((entries) => entries.some(isPresent));
  const firsts = new Set(narrow((filled.length > 0 ? filled : rows).map(([{ row }]) => row)));
  const equals = rows.filter(([{ row }]) => firsts.has(row));
  const votes = (keyOf: (entry: Entry) => string) => {
    const counters = equals[0].map((_, at) =>
      counter(
        equals.map((entries) => entries[at]),
        keyOf,
      ),
    );
    return (entries: Entry[]) =>
      entries.reduce((sum, entry, at) => sum + (isPresent(entry) ? counters[at](entry) : 0), 0);
  };
  const [meant, spelled] = [votes(({ value }) => value.text), votes(({ cell }) => cell)];
  const textOf = (entries: Entry[]) => JSON.stringify(entries.map(({ cell }) => cell));
  const order = (a: Entry[], b: Entry[]) =>
    meant(b) - meant(a) ||
    spelled(b) - spelled(a) ||
    textOf(b).length - textOf(a).length ||
    compareText(textOf(a), textOf(b));
  return equals.reduce((best, entries) => (order(entries, best) < 0 ? entries : best))[0].row;
}
