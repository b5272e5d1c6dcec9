import { InputError } from "../errors.ts";
import type { Opened } from "../open.ts";
import { type Field, listOf } from "../schema/field.ts";
import { inferFields } from "../schema/infer.ts";
import { planFields } from "../schema/plan.ts";
import { sourceColumns } from "../schema/sources.ts";
import { type Column, cellReader, distinctCount } from "../table/column.ts";
import { acrossSources, type Dataset, type Source } from "../table/dataset.ts";
import { findColumn } from "../table/sheet.ts";
import { FIELD_TYPES } from "../types/index.ts";
import { isMissingMarker } from "../types/parsing/markers.ts";

/** Columns whose values are longer than this on average are not amounts, and are spared the cost of inference. */
const LONGEST_AMOUNT = 24;

const isAmount = ({ type }: Field) => FIELD_TYPES[type].kind === "number";
const isShort = (column: Column) => column.bytes.length <= LONGEST_AMOUNT * distinctCount(column);

function inferredColumns({ sheet, idColumn }: Source, exclude: string[]): Column[] {
  const barred = [idColumn, ...exclude.map((name) => findColumn(sheet, name))];
  const usable = sheet.columns.filter((column) => !barred.includes(column));
  if (usable.length === 0 && sheet.size > 0) {
    throw new InputError(`There is nothing to compare in ${sheet.name}: it has no column but the id.`);
  }
  const amounts = inferFields([usable.filter(isShort)]).filter(isAmount);
  const worded = usable.filter((column) => !amounts.some(({ name }) => name === column.name));
  return worded.length > 0 ? worded : usable;
}

function configuredColumns({ sheet }: Source, source: number, fields: Field[]): Column[] {
  const worded = fields.filter((field) => !isAmount(field));
  const names = (worded.length > 0 ? worded : fields).flatMap((field) =>
    field.columns[source].length > 0 ? [field.name] : [...listOf(field.extract?.from), ...listOf(field.fillFrom)],
  );
  return [...new Set(sourceColumns(fields, names, sheet, source))];
}

/**
 * The names of each table's columns that make up a record's text. Amounts are left out unless there is nothing else,
 * since near ones share no token and unlike ones may.
 */
export function textColumns({ dataset, config, exclude }: Opened): string[][] {
  const fields = config?.fields && planFields(dataset, { config, exclude }).fields;
  return dataset.sources
    .map((source, i) =>
      fields ? configuredColumns(source, i, fields) : inferredColumns(source, [...exclude, ...(config?.ignore ?? [])]),
    )
    .map((columns) => columns.map(({ name }) => name).sort());
}

export function textReader(dataset: Dataset, columns: string[][]): (row: number) => string {
  const readers = dataset.sources.map(({ sheet }, source) => {
    const cells = columns[source].flatMap((name) => findColumn(sheet, name) ?? []).map(cellReader);
    return (row: number) =>
      cells
        .map((read) => read(row))
        .filter((cell) => !isMissingMarker(cell.trim()))
        .join(" ");
  });
  return acrossSources(dataset, readers);
}
