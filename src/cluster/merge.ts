import type { Field, MergeRule, Plan } from "../schema/field.ts";
import { fieldReaders } from "../schema/normalise.ts";
import { type ColumnReading, decideReading, type Reading } from "../schema/reading.ts";
import { type Column, cellReader } from "../table/column.ts";
import { acrossSources, type Dataset } from "../table/dataset.ts";
import { findNamesake, type Sheet } from "../table/sheet.ts";
import { fold } from "../text/fold.ts";
import { isMissingMarker } from "../types/parsing/markers.ts";
import { compareText } from "../types/profile.ts";
import { MISSING, textValue, type Value } from "../types/value.ts";

/** Stands between the values that the rule `all` keeps. */
export const SEPARATOR = " | ";

/** A cell as it was written, and what it means. */
interface Entry {
  cell: string;
  value: Value;
}

/** One table's column, with the field that reads it, if any does. */
interface Input {
  column: Column;
  field?: Field;
  /** Whether it is the field's only column in its table. */
  alone: boolean;
  valueAt(row: number): Value;
}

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

const RULES: Record<MergeRule, (entries: Entry[]) => string> = {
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

/** Values that parsed beat those that did not, and any value beats a missing one. */
function mergeEntries(entries: Entry[], rule: MergeRule): string {
  const present = entries.filter(({ value }) => value.text !== "");
  const parsed = rule === "all" ? present : present.filter(({ value }) => !value.unparsed);
  const best = [parsed, present, entries.filter(({ cell }) => cell !== "")].find((some) => some.length > 0);
  return best ? RULES[rule](best) : "";
}

/** Reads one column as its field does, with nothing taken from other columns. */
function columnValues(field: Field, column: ColumnReading, sheet: Sheet): (row: number) => Value {
  const bare = { ...field, extract: undefined, fillFrom: undefined, tokenizer: undefined };
  const reading = { sources: [[{ columns: [column], extractFrom: [], fillFrom: [] }]], vocabularies: [[]] };
  return fieldReaders({ fields: [bare] }, reading, sheet, 0)[0];
}

function inputOf(column: Column, sheet: Sheet, plan: Plan, readings: Reading["sources"][number]): Input {
  const uses = plan.fields.flatMap((field, i) => {
    const own = readings[i].columns.find((reading) => reading.column === column.name);
    const main = readings[i].columns.filter(({ alternative }, at) => at === 0 || !alternative);
    return own ? [{ field, own, alone: main.length === 1 && main[0] === own }] : [];
  });
  const use = uses.find(({ field }) => field.merge) ?? uses.at(0);
  if (use) return { column, ...use, valueAt: columnValues(use.field, use.own, sheet) };
  const cellAt = cellReader(column);
  const valueAt = (row: number) => (isMissingMarker(cellAt(row).trim()) ? MISSING : textValue(fold(cellAt(row))));
  return { column, alone: false, valueAt };
}

/** Lines the tables' columns up: those that alone feed one field, and then those of one name. */
function lineUp(tables: Input[][], sheets: Sheet[]): (Input | undefined)[][] {
  let lines: (Input | undefined)[][] = [];
  for (const [source, inputs] of tables.entries()) {
    const free = new Set(inputs);
    const take = (line: (Input | undefined)[], test: (earlier: Input, input: Input) => boolean) => {
      const found = [...free].find((input) => line.some((earlier) => earlier && test(earlier, input)));
      if (found) free.delete(found);
      return found;
    };
    const byField = lines.map((line) => take(line, (x, y) => x.alone && y.alone && x.field === y.field));
    const hasName = (x: Input, y: Input) => y.column === findNamesake(sheets[source], x.column.name);
    lines = lines.map((line, at) => [...line, byField[at] ?? take(line, hasName)]);
    for (const input of free) lines.push([...new Array<undefined>(source).fill(undefined), input]);
  }
  return lines;
}

/** Gives the columns of merged records, ids apart, and the function from a cluster's rows to its cells. */
export function recordMerger(dataset: Dataset, plan: Plan, known?: Reading) {
  // Matching has given these warnings already.
  const reading = known ?? decideReading(plan, dataset, { onWarning: () => {} });
  const inputs = dataset.sources.map(({ sheet, idColumn }, source) =>
    sheet.columns
      .filter((column) => column !== idColumn)
      .map((column) => inputOf(column, sheet, plan, reading.sources[source])),
  );
  const lines = lineUp(
    inputs,
    dataset.sources.map(({ sheet }) => sheet),
  );
  const mergers = lines.map((line) => {
    const rule = line.find((input) => input?.field?.merge)?.field?.merge ?? "commonest";
    const cellAt = acrossSources(
      dataset,
      line.map((input) => (input ? cellReader(input.column) : () => "")),
    );
    const valueAt = acrossSources(
      dataset,
      line.map((input) => input?.valueAt ?? (() => MISSING)),
    );
    const entryAt = (row: number) => ({ cell: cellAt(row), value: valueAt(row) });
    return (rows: Int32Array) => (rows.length === 1 ? cellAt(rows[0]) : mergeEntries(Array.from(rows, entryAt), rule));
  });
  return {
    columns: lines.map((line) => line.find((input) => input)?.column.name ?? ""),
    merge: (rows: Int32Array) => mergers.map((merge) => merge(rows)),
  };
}
