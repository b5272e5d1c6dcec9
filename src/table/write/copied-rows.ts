import { type Column, cellReader } from "../column.ts";

export type Row = readonly (string | number)[];

/** Takes a table cell by cell. */
export interface RowWriter {
  value(value: string | number): void;
  /** Gives the function that takes a row's cells of these columns. One that is absent is empty. */
  cellsOf(columns: readonly (Column | undefined)[]): (row: number) => void;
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
        cellsOf: (columns) => writer.cellsOf(columns),
        endRow() {
          onRow();
          return writer.endRow();
        },
      }),
    );
  }

  *[Symbol.iterator](): Iterator<Row> {
    let cells: (string | number)[] = [];
    const cellsOf: RowWriter["cellsOf"] = (columns) => {
      const readers = columns.map((column) => column && cellReader(column));
      return (row) => {
        for (const read of readers) cells.push(read?.(row) ?? "");
      };
    };
    for (const _ of this.writeTo({ value: (value) => cells.push(value), cellsOf, endRow: () => true })) {
      yield cells;
      cells = [];
    }
  }
}
