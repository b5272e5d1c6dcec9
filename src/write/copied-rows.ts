import { type Column, cellReader } from "../table/column.ts";
import type { Row } from "../table/listing.ts";

/** Takes a table cell by cell. */
export interface RowWriter {
  value(value: string | number): void;
  /** Gives the function that takes a row's cells of these columns. One that is absent is empty. */
  cellsOf(columns: readonly (Column | undefined)[]): (row: number) => void;
  /** Says whether to yield, so that what has been taken can be handed on. */
  endRow(): boolean;
}

/** Rows as plain data, which threads can write. Each starts with its number plus one, and then the same `texts`. */
export interface Section {
  numbers: Int32Array;
  texts: string[];
  columns: (Column | undefined)[];
}

/** Gives the function that writes a row of the section, and says what `endRow` does. */
export function sectionWriter(writer: RowWriter, { numbers, texts, columns }: Section): (row: number) => boolean {
  const writeCells = writer.cellsOf(columns);
  return (row) => {
    writer.value(numbers[row] + 1);
    for (let i = 0; i < texts.length; i++) writer.value(texts[i]);
    writeCells(row);
    return writer.endRow();
  };
}

/** Rows whose cells stand in columns already. Delimited text is made of their bytes, and other formats iterate them. */
export class CopiedRows implements Iterable<Row> {
  constructor(
    readonly writeTo: (writer: RowWriter) => Iterable<void>,
    /** The same rows, if they can be given so. */
    readonly sections?: Section[],
  ) {}

  static ofSections(sections: Section[]): CopiedRows {
    return new CopiedRows(function* (writer) {
      for (const section of sections) {
        const write = sectionWriter(writer, section);
        for (let row = 0; row < section.numbers.length; row++) if (write(row)) yield;
      }
    }, sections);
  }

  /** The same rows, with a call after each. */
  watched(onRow: () => void): CopiedRows {
    return new CopiedRows(
      (writer) =>
        this.writeTo({
          value: (value) => writer.value(value),
          cellsOf: (columns) => writer.cellsOf(columns),
          endRow() {
            onRow();
            return writer.endRow();
          },
        }),
      this.sections,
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
