import { type Column, cellReader } from "../column.ts";

export type Row = readonly (string | number)[];

/** Takes a table cell by cell. */
export interface RowWriter {
  value(value: string | number): void;
  cell(column: Column, row: number): void;
  /** Says whether to yield, so that what has been taken can be handed on. */
  endRow(): boolean;
}

/** Rows whose cells stand in columns already. Delimited text is made of their bytes, and other formats iterate them. */
export class CopiedRows implements Iterable<Row> {
  constructor(readonly writeTo: (writer: RowWriter) => Iterable<void>) {}

  /** The same rows, with a call after each. */
  watched(onRow: () => void): CopiedRows {
    return new CopiedRows((writer) =>
      this.writeTo({
        value: (value) => writer.value(value),
        cell: (column, row) => writer.cell(column, row),
        endRow() {
          onRow();
          return writer.endRow();
        },
      }),
    );
  }

  *[Symbol.iterator](): Iterator<Row> {
    const readers = new Map<Column, (row: number) => string>();
    let cells: (string | number)[] = [];
    const cell = (column: Column, row: number) => {
      const read = readers.get(column) ?? cellReader(column);
      readers.set(column, read);
      cells.push(read(row));
    };
    for (const _ of this.writeTo({ value: (value) => cells.push(value), cell, endRow: () => true })) {
      yield cells;
      cells = [];
    }
  }
}
