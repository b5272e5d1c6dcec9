import { cellReader } from "../table/column.ts";
import { acrossSources, type Dataset } from "../table/dataset.ts";
import { findColumn } from "../table/sheet.ts";
import type { Reading } from "./reading.ts";

/**
 * Gives the function from a row to a field's cells as they were written.
 * `orSource` shows, for a field with no column of its own, the text that it is taken from.
 */
export function writtenValue(dataset: Dataset, reading: Reading, field: number, orSource = false) {
  const readers = dataset.sources.map(({ sheet }, source) => {
    const { columns, extractFrom, fillFrom } = reading.sources[source][field];
    const names =
      columns.length === 0 && orSource ? [...extractFrom, ...fillFrom] : columns.map(({ column }) => column);
    const cells = names.flatMap((name) => findColumn(sheet, name) ?? []).map(cellReader);
    return (row: number) =>
      cells
        .map((read) => read(row).trim())
        .filter(Boolean)
        .join(columns.some(({ alternative }) => alternative) ? "; " : " ");
  });
  return acrossSources(dataset, readers);
}
