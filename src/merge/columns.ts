/** Lines up the tables' columns as those of merged records, and reads them. */
import type { Field, Plan } from "../schema/field.ts";
import { missingIn } from "../schema/named.ts";
import { fieldReaders } from "../schema/normalise.ts";
import { type ColumnReading, decideReading, type Reading } from "../schema/reading.ts";
import { type Column, cellReader } from "../table/column.ts";
import { acrossSources, type Dataset } from "../table/dataset.ts";
import { findNamesake, type Sheet } from "../table/sheet.ts";
import { fold } from "../text/fold.ts";
import type { DecimalMark } from "../text/numbers.ts";
import { isMissingMarker } from "../types/parsing/markers.ts";
import { MISSING, textValue, type Value } from "../types/value.ts";
import type { Measured } from "./scales.ts";
import type { Entry } from "./values.ts";

/** One column of merged records. Its rows are numbered through all the tables. */
export interface MergedColumn {
  name: string;
  /** Those of the tables that feed it, and the first field that reads one. */
  columns: Column[];
  field?: Field;
  /** The mark with which its amounts are written, if it is added up. */
  decimal?: DecimalMark;
  cellAt(row: number): string;
  entryAt(row: number): Entry;
}

/** One table's column, with the field that reads it, if any does. */
interface Input {
  column: Column;
  field?: Field;
  /** Whether it is the field's only column in its table. */
  alone: boolean;
  valueAt(row: number): Value;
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
  const missing = missingIn(plan, column.name).map(fold);
  const valueAt = (row: number) => {
    const text = fold(cellAt(row));
    return isMissingMarker(cellAt(row).trim()) || missing.includes(text) ? MISSING : textValue(text);
  };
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

/** The values of a column, with the numbers that were measured in it where its field has none. */
function withNumbers({ valueAt }: Input, measured?: Measured): (row: number) => Value {
  if (!measured) return valueAt;
  return (row) => {
    const value = valueAt(row);
    return Number.isNaN(value.number)
      ? { ...value, number: measured.at(row), unparsed: Number.isNaN(measured.at(row)) }
      : value;
  };
}

/** All but the ids. */
export function mergedColumns(
  dataset: Dataset,
  plan: Plan,
  measured: Map<Column, Measured>,
  known?: Reading,
): MergedColumn[] {
  // Matching has given these warnings already.
  const reading = known ?? decideReading(plan, dataset, { onWarning: () => {} });
  const inputs = dataset.sources.map(({ sheet, idColumn }, source) =>
    sheet.columns
      .filter((column) => column !== idColumn)
      .map((column) => inputOf(column, sheet, plan, reading.sources[source])),
  );
  const sheets = dataset.sources.map(({ sheet }) => sheet);
  return lineUp(inputs, sheets).map((line) => {
    const columns = line.flatMap((input) => input?.column ?? []);
    const cellAt = acrossSources(
      dataset,
      line.map((input) => (input ? cellReader(input.column) : () => "")),
    );
    const valueAt = acrossSources(
      dataset,
      line.map((input) => (input ? withNumbers(input, measured.get(input.column)) : () => MISSING)),
    );
    const [field, decimal] = [line.find((input) => input?.field)?.field, measured.get(columns[0])?.scale.decimal];
    const entryAt = (row: number) => ({ row, cell: cellAt(row), value: valueAt(row) });
    return { name: columns[0].name, columns, field, decimal, cellAt, entryAt };
  });
}
