import { cellReader } from "../table/column.ts";
import type { Dataset } from "../table/dataset.ts";
import { findColumn } from "../table/table.ts";
import type { Reading } from "./reading.ts";

/**
 * Gives the function from a row, numbered through both sides, to a field's cells as they were written.
 * `orSource` shows, for a field with no column of its own, the text that it is taken from.
 */
export function writtenValue({ sides, leftSize }: Dataset, reading: Reading, field: number, orSource = false) {
  const readers = sides.map(({ sheet }, side) => {
    const { columns, extractFrom, fillFrom } = reading.sides[side][field];
    const names =
      columns.length === 0 && orSource ? [...extractFrom, ...fillFrom] : columns.map(({ column }) => column);
    return names.flatMap((name) => findColumn(sheet, name) ?? []).map(cellReader);
  });
  return (row: number): string => {
    const cells = row < leftSize ? readers[0].map((read) => read(row)) : readers[1].map((read) => read(row - leftSize));
    return cells
      .map((cell) => cell.trim())
      .filter(Boolean)
      .join(" ");
  };
}
