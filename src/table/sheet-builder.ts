import { Growing } from "../collections/memory.ts";
import { InputError } from "../errors.ts";
import { quoted } from "../wording.ts";
import { ColumnBuilder } from "./column.ts";
import { LIMITS, megabytes, tooLong, tooManyColumns } from "./limits.ts";
import type { Sheet, Unit } from "./sheet.ts";

/** Collects the rows of any format, and holds them all to the same limits. */
export class SheetBuilder {
  readonly columns: ColumnBuilder[] = [];
  private readonly places = new Growing(Uint32Array);
  private cellsGiven = 0;

  constructor(
    readonly name: string,
    readonly unit: Unit,
    private readonly header?: number,
  ) {}

  get size(): number {
    return this.places.length;
  }

  addColumn(name: string, place: number): ColumnBuilder {
    if (this.columns.length === LIMITS.columns) throw tooManyColumns(this.name, `${this.unit} ${place}`);
    const column = new ColumnBuilder(name);
    this.columns.push(column);
    return column;
  }

  /** Sets a cell of the current row. Cells that are never set are empty. */
  setText(column: ColumnBuilder, text: string, place: number): void {
    if (text.length * 3 > LIMITS.cellBytes && Buffer.byteLength(text) > LIMITS.cellBytes) {
      throw tooLong(this.name, `${this.unit} ${place}`, "cell");
    }
    column.padTo(this.size);
    column.addText(text);
    this.count(column);
  }

  setBytes(column: ColumnBuilder, source: Uint8Array, start: number, end: number): void {
    column.padTo(this.size);
    column.addBytes(source, start, end);
    this.count(column);
  }

  private count(column: ColumnBuilder): void {
    this.cellsGiven++;
    if (column.byteLength <= LIMITS.columnBytes) return;
    throw new InputError(
      `${this.name} has more than ${megabytes(LIMITS.columnBytes)} of distinct text in the column ` +
        `${quoted(column.name)}, which is the limit.\nSplit the table, or leave that column out.`,
    );
  }

  endRow(place: number): void {
    this.places.push(place);
    if (this.size * this.columns.length <= Math.max(LIMITS.freeCells, this.cellsGiven * LIMITS.inflation)) return;
    throw new InputError(
      `${this.name} has ${this.columns.length} columns by ${this.unit} ${place}, and nearly all their cells are absent.\n` +
        "Keep only the columns that most records have.",
    );
  }

  finish(): Sheet {
    const { name, size, unit, header } = this;
    for (const column of this.columns) column.padTo(size);
    const numbers = this.places.toShared();
    return { name, size, columns: this.columns.map((column) => column.finish()), places: { unit, numbers, header } };
  }
}
