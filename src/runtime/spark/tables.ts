/** Puts the pieces that were read apart together as tables, with one list of columns and one run of row numbers. */

import { combine, hashText } from "../../collections/hash.ts";
import { joined } from "../../collections/memory.ts";
import { InputError } from "../../errors.ts";
import type { Tables } from "../../open.ts";
import { settleNames } from "../../read/header.ts";
import {
  type Column,
  ColumnBuilder,
  cellReader,
  columnOf,
  distinctCount,
  pickCells,
  valueReader,
} from "../../table/column.ts";
import { type Dataset, datasetOf, type Source } from "../../table/dataset.ts";
import { findColumn, nameKey, type Sheet } from "../../table/sheet.ts";
import { Table } from "../../table/table.ts";
import { compareText } from "../../types/profile.ts";
import type { Block, Notices, Piece, Rows } from "./messages.ts";
import { pick, upTo } from "./numbering.ts";
import type { Task } from "./task.ts";

/** A block whose sheet has all the columns of its table. */
export interface PlacedBlock extends Rows {
  /** How many rows of its table come before it. */
  offset: number;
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

  /** Its rows are numbered from `firstRow`, after those of the tables before it. */
  constructor(
    name: string,
    pieces: Notices["pieces"][],
    readonly firstRow: number,
  ) {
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
    const unitOf = (i: number) => all.find(({ key, unit }) => key === this.keys[i] && unit)?.unit;
    this.empty = {
      name,
      size: 0,
      columns: named.columns.map((column, i) => ({ ...columnOf(column.name, []), unit: unitOf(i) })),
    };
  }

  place(block: Block): PlacedBlock {
    const { size, columns, places } = block.sheet;
    const offset = (this.offsets.get(pieceKey(block)) ?? 0) + block.first;
    const own = new Map(columns.map((column, position) => [columnKey(column, position), column]));
    const complete = this.empty.columns.map(({ name, unit }, i) => ({
      ...(own.get(this.keys[i]) ?? columnOf(name, new Array(size).fill(""))),
      name,
      unit,
    }));
    const { unit } = this;
    const numbers = unit === "line" && places ? places.numbers : new Uint32Array(size).map((_, i) => offset + i + 1);
    const rows = upTo(size).map((row) => this.firstRow + offset + row);
    return {
      source: block.source,
      offset,
      rows,
      sheet: { ...this.empty, size, columns: complete, places: { unit, numbers } },
    };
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
  let rows = 0;
  return task.job.sources.map(({ path }, source) => {
    const outline = new Outline(
      path,
      pieces.filter((piece) => piece.source === source),
      rows,
    );
    rows += outline.size;
    return outline;
  });
}

/** This partition's blocks, in the order of the input. */
export function placedBlocks(task: Task, tables = outlines(task)): PlacedBlock[] {
  return task
    .receive("blocks")
    .map((block) => tables[block.source].place(block))
    .sort((x, y) => x.source - y.source || x.offset - y.offset);
}

/** With no id column, a row goes by its number in its table. */
export function idsOf({ sheet, offset }: PlacedBlock, idColumn: string | undefined): string[] {
  const column = idColumn === undefined ? undefined : findColumn(sheet, idColumn);
  return Array.from(upTo(sheet.size), column ? cellReader(column) : (row) => String(offset + row + 1));
}

/** A hash of each row's cells. */
export function hashRows({ size, columns }: Sheet): Int32Array {
  const hashes = new Int32Array(size);
  for (const column of columns) {
    const textOf = valueReader(column);
    const ofValue = upTo(distinctCount(column)).map((code) => hashText(textOf(code)));
    for (let row = 0; row < size; row++) hashes[row] = combine(hashes[row], ofValue[column.codes[row]]);
  }
  return hashes;
}

/** Some of a block's rows. */
export function pickRows({ source, rows, sheet }: Rows, which: Int32Array): Rows {
  const columns = sheet.columns.map((column) => pickCells(column, which));
  const places = sheet.places && { ...sheet.places, numbers: pick(sheet.places.numbers, which) };
  return { source, rows: pick(rows, which), sheet: { ...sheet, size: which.length, columns, places } };
}

/** For each table, the rows that were sent here as one sheet, in the order of the input. */
export function joinRows(task: Task, parts: Rows[]): Rows[] {
  const inOrder = parts.filter(({ rows }) => rows.length > 0).sort((x, y) => x.rows[0] - y.rows[0]);
  return outlines(task).map(({ empty, unit }, source) => {
    const own = inOrder.filter((part) => part.source === source);
    const columns = empty.columns.map((column, i) => {
      const builder = new ColumnBuilder(column.name);
      for (const { codes, starts, bytes } of own.map(({ sheet }) => sheet.columns[i])) {
        for (const code of codes) builder.addBytes(bytes, starts[code], starts[code + 1]);
      }
      return { ...column, ...builder.finish() };
    });
    const numbers = joined(
      Uint32Array,
      own.flatMap(({ sheet }) => sheet.places?.numbers ?? []),
    );
    const rows = joined(
      Int32Array,
      own.map((part) => part.rows),
    );
    return { source, rows, sheet: { ...empty, size: rows.length, columns, places: { unit, numbers } } };
  });
}

/** Rows from `joinRows`, as the library takes tables. */
export function tablesOf({ job: { sources, id, rowIds, within } }: Task, tables: Rows[]): Tables {
  return {
    tables: new Map(tables.map(({ source, sheet }) => [sources[source].name, new Table(sheet)])),
    id,
    rowIds,
    within,
  };
}

/** The job's dataset, of which each table has only the rows given. */
export function partialDataset({ job }: Task, tables: Omit<Source, "name">[]): Dataset {
  return datasetOf(
    tables.map((table, source) => ({ ...table, name: job.sources[source].name })),
    job.within,
  );
}

/** Rows from `joinRows`, under the ids that they have in the whole tables. */
export function datasetOfRows(task: Task, tables: Rows[]): Dataset {
  const [{ idColumns }] = task.notices("survey");
  const sources = outlines(task).map(({ firstRow }, source) => {
    const [{ sheet, rows }, name] = [tables[source], idColumns[source]];
    const numbers = () =>
      columnOf(
        "row number",
        Array.from(rows, (row) => String(row - firstRow + 1)),
      );
    return { sheet, idColumn: name === undefined ? numbers() : findColumn(sheet, name) };
  });
  return partialDataset(task, sources);
}
