/** Puts the pieces that were read apart together as tables, with one list of columns and one run of row numbers. */
import { InputError } from "../../errors.ts";
import { type Column, columnOf } from "../../table/column.ts";
import { settleNames } from "../../table/read/header.ts";
import { nameKey } from "../../table/sheet-builder.ts";
import type { Sheet } from "../../table/table.ts";
import { compareText } from "../../types/profile.ts";
import type { Block, Notices, Piece } from "./mail.ts";
import type { Task } from "./task.ts";

/** A block whose sheet has all the columns of its table. */
export interface PlacedBlock {
  side: 0 | 1;
  /** How many rows of its table come before it. */
  offset: number;
  sheet: Sheet;
}

/** What tells a column from the others in every piece, even if it has no name. */
export const columnKey = ({ name }: Column, position: number): string => nameKey(name) || `\0${position}`;

const pieceKey = ({ file, start }: Piece) => `${start} ${file}`;

/** One table, as a whole that no task holds. */
class Outline {
  readonly size: number = 0;
  /** What messages count in. Lines would be ambiguous in a table of several files. */
  readonly unit: "line" | "row";
  private readonly offsets = new Map<string, number>();
  private readonly keys: string[];
  /** The table's columns, with no rows. */
  readonly empty: Sheet;

  constructor(name: string, pieces: Notices["pieces"][]) {
    if (pieces.length === 0) throw new InputError(`${name} is empty.\nA table needs its columns, and then records.`);
    const ordered = pieces.toSorted((x, y) => compareText(x.file, y.file) || x.start - y.start);
    for (const piece of ordered) {
      checkHeader(piece, ordered[0]);
      this.offsets.set(pieceKey(piece), this.size);
      this.size += piece.rows;
    }
    this.unit = pieces.length === 1 && pieces[0].format === "text" ? "line" : "row";
    const all = ordered.flatMap((piece) => piece.columns);
    const names = new Map(all.map(({ key, name }) => [key, name]));
    const filled = new Set(all.filter((column) => column.filled).map(({ key }) => key));
    const isParent = (key: string) =>
      ordered[0].format === "parquet" && [...filled].some((other) => other.startsWith(`${key}.`));
    this.keys = [...names.keys()].filter((key) => filled.has(key) || (names.get(key) !== "" && !isParent(key)));
    // Each is given a cell, for settleNames to keep it.
    const named = settleNames({
      name,
      size: 1,
      columns: this.keys.map((key) => columnOf(names.get(key) ?? "", [key])),
    });
    this.empty = { name, size: 0, columns: named.columns.map((column) => columnOf(column.name, [])) };
  }

  place(block: Block): PlacedBlock {
    const { size, columns, places } = block.sheet;
    const offset = (this.offsets.get(pieceKey(block)) ?? 0) + block.first;
    const own = new Map(columns.map((column, position) => [columnKey(column, position), column]));
    const complete = this.empty.columns.map(({ name }, i) => ({
      ...(own.get(this.keys[i]) ?? columnOf(name, new Array(size).fill(""))),
      name,
    }));
    const { unit } = this;
    const numbers = unit === "line" && places ? places.numbers : new Uint32Array(size).map((_, i) => offset + i + 1);
    return { side: block.side, offset, sheet: { ...this.empty, size, columns: complete, places: { unit, numbers } } };
  }
}

/** A file with no header would lose its first record to one, unnoticed. */
function checkHeader(piece: Notices["pieces"], first: Notices["pieces"]): void {
  const names = ({ columns }: Notices["pieces"]) => JSON.stringify(columns.map(({ name }) => nameKey(name)).sort());
  if (piece.format === "parquet" || names(piece) === names(first)) return;
  throw new InputError(
    `${piece.file} does not have the columns of ${first.file}.\nEvery file of a table needs the same header.`,
  );
}

export function outlines(task: Task): Outline[] {
  const pieces = task.notices("pieces");
  const of = (side: number) => pieces.filter((piece) => piece.side === side);
  return task.job.sources.map(({ path }, side) => new Outline(path, of(side)));
}

/** This partition's blocks, in the order of the input. */
export function placedBlocks(task: Task, tables: Outline[]): PlacedBlock[] {
  return task
    .letters("blocks")
    .map((block) => tables[block.side].place(block))
    .sort((x, y) => x.side - y.side || x.offset - y.offset);
}
