/** A record's values as people are shown them: under its own table's column names, and as they were written. */
import { cellText } from "../records/records.ts";
import type { Plan } from "../schema/field.ts";
import type { Prepared } from "../store/prepare.ts";
import { cellReader } from "../table/column.ts";
import { type Dataset, sourceOfRow } from "../table/dataset.ts";
import { findColumn } from "../table/sheet.ts";
import { FIELD_TYPES, type FieldType } from "../types/index.ts";

/** One field of one record. A missing value is empty. */
export interface FieldValue {
  name: string;
  type: FieldType;
  /** The columns of the record's table that feed the field. */
  columns: string[];
  written: string;
  normalised: string;
}

/** The numbers of the fields, in the order of the tables' columns. */
export function fieldOrder({ sources }: Dataset, { fields }: Plan): number[] {
  const all = sources.flatMap(({ sheet }, source) => sheet.columns.map(({ name }) => ({ source, name })));
  const places = fields
    .map(({ columns }) => all.findIndex(({ source, name }) => name === columns[source][0]))
    .map((place) => (place < 0 ? all.length : place));
  return [...places.keys()].sort((x, y) => places[x] - places[y]);
}

/** One field of a record of this source, whose cells `cellOf` gives. */
export function fieldValue(
  { name, type, columns }: Plan["fields"][number],
  source: number,
  cellOf: (column: string) => string | undefined,
  normalised: string,
): FieldValue {
  const written = columns[source].flatMap((column) => cellOf(column) || []).join(" | ");
  return { name, type, columns: columns[source], written, normalised };
}

/** A row's value of each field, in the order of the tables' columns. */
export function valuesOf({ dataset, plan, records, copies }: Prepared, row: number): FieldValue[] {
  const source = sourceOfRow(dataset, row);
  const cellOf = (name: string) => {
    const column = findColumn(dataset.sources[source].sheet, name);
    return column && cellReader(column)(row - dataset.starts[source]);
  };
  return fieldOrder(dataset, plan).map((field) =>
    fieldValue(plan.fields[field], source, cellOf, cellText(records, copies.recordOf[row], field)),
  );
}

/** What some records' tables call one field, such as "title / name". One that has no column goes by its own name. */
export function headingOf(values: Pick<FieldValue, "name" | "columns">[]): string {
  const names = values.map(({ columns }) => columns.join(" + ")).filter((name) => name !== "");
  return [...new Set(names)].join(" / ") || values[0].name;
}

/** Whether two values of a field are one value, however each is written. */
export function areSame(x: Pick<FieldValue, "type" | "normalised">, y: Pick<FieldValue, "normalised">): boolean {
  if (x.normalised === "" || y.normalised === "") return false;
  return x.normalised === y.normalised || FIELD_TYPES[x.type].areSame?.(x.normalised, y.normalised) === true;
}

/** What to show of a value: the cell, or else what was read from another column. */
export const shownText = ({ written, normalised }: Pick<FieldValue, "written" | "normalised">) => written || normalised;
