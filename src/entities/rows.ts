import { pace, type RunOptions } from "../run.ts";
import { ColumnBuilder } from "../table/column.ts";
import { type Dataset, datasetOf } from "../table/dataset.ts";
import type { Connection } from "./file/connection.ts";
import { asJson, LIST } from "./file/sql.ts";
import { rowCount, type Snapshot, type Source, type State } from "./state.ts";

/** A row as the file has it, with its id and its cells as JSON, since libsql would cut a plain text at a NUL. */
export type StoredRow = [row: number, source: number, id: string, cells: string];

/** A record of an index, as it was given. */
export interface IndexedRecord {
  source: string;
  id: string;
  /** Every column of its source, as text. A missing value is empty. */
  record: Record<string, string>;
}

const ROWS_AT_ONCE = 2000;

export function rowsNumbered(db: Connection, rows: Iterable<number>): StoredRow[] {
  return db.all(`SELECT * FROM rows WHERE row IN ${LIST} ORDER BY row`, JSON.stringify([...rows]));
}

export function findRow(db: Connection, source: number, id: string): StoredRow | undefined {
  return db.get("SELECT * FROM rows WHERE source = ? AND id = ?", source, JSON.stringify(id));
}

export function indexedRecord({ sources }: State, [, source, idJson, json]: StoredRow): IndexedRecord {
  const { name, idColumn, columns } = sources[source];
  const [id, cells]: [string, string[]] = [JSON.parse(idJson), JSON.parse(json)];
  const own = columns.map(({ name }, i) => [name, cells[i] ?? ""]);
  return { source: name, id, record: Object.fromEntries(idColumn === undefined ? own : [[idColumn, id], ...own]) };
}

/** Rows of an index as a batch takes them. `rows` has the file's number for each row of the dataset. */
export interface Tables {
  dataset: Dataset;
  rows: Int32Array;
}

/** By a row's number, its place among these rows, or -1. */
export function placesOf({ last }: State, rows: Int32Array): Int32Array {
  const places = new Int32Array(last.row + 1).fill(-1);
  for (let place = 0; place < rows.length; place++) places[rows[place]] = place;
  return places;
}

export function datasetFor({ sources }: State, tables: Dataset["sources"]): Dataset {
  const within = sources.map((source) => source.within);
  return { ...datasetOf(tables, tables.length > 1 && within.includes(true)), within };
}

/** Turns stored rows back into tables, one for each source. */
export class TableBuilder {
  private readonly tables: { source: Source; numbers: number[]; ids: ColumnBuilder; columns: ColumnBuilder[] }[];

  constructor(private readonly state: State) {
    this.tables = state.sources.map((source) => ({
      source,
      numbers: [],
      ids: new ColumnBuilder(source.idColumn ?? ""),
      columns: source.columns.map(({ name }) => new ColumnBuilder(name)),
    }));
  }

  add(row: number, source: number, id: string, cells: string[]): void {
    const { numbers, ids, columns } = this.tables[source];
    numbers.push(row);
    ids.addText(id);
    for (let i = 0; i < columns.length; i++) columns[i].addText(cells[i] ?? "");
  }

  finish(): Tables {
    const sources = this.tables.map(({ source, numbers, ids, columns }) => {
      const idColumn = ids.finish();
      const own = columns.map((column, i) => ({ ...column.finish(), ...source.columns[i] }));
      const all = source.idColumn === undefined ? own : [idColumn, ...own];
      return { name: source.name, sheet: { name: source.name, size: numbers.length, columns: all }, idColumn };
    });
    return {
      dataset: datasetFor(this.state, sources),
      rows: Int32Array.from(this.tables.flatMap(({ numbers }) => numbers)),
    };
  }
}

export function tablesOf(state: State, rows: StoredRow[]) {
  const tables = new TableBuilder(state);
  for (const [row, source, id, cells] of rows) tables.add(row, source, JSON.parse(id), JSON.parse(cells));
  return tables.finish();
}

const IN_PAGE = `row > ?1 AND row <= ?1 + ${ROWS_AT_ONCE}`;

export function* eachRow({
  db,
  state,
}: Snapshot): Generator<[row: number, source: number, id: string, cells: string[]]> {
  const sql = `SELECT ${asJson("row", "source", "id", "cells")} FROM rows WHERE ${IN_PAGE}`;
  for (let after = 0; after < state.last.row; after += ROWS_AT_ONCE)
    yield* db.json<[number, number, string, string[]]>(sql, after);
}

/** Every row of the index. */
export async function allTables(index: Snapshot, run: RunOptions) {
  const tables = new TableBuilder(index.state);
  const step = pace(run, "reading the index", rowCount(index.state));
  let done = 0;
  for (const [row, source, id, cells] of eachRow(index)) {
    tables.add(row, source, id, cells);
    if (++done % ROWS_AT_ONCE === 0) await step(done);
  }
  return tables.finish();
}

/** The entity of each of these rows, or 0 for one that has none yet. It reads all the members. */
export function entitiesOfRows({ db, state }: Snapshot, rows: Int32Array): Int32Array {
  const entityOf = new Int32Array(state.last.row + 1);
  const sql = `SELECT ${asJson("row", "entity")} FROM members WHERE ${IN_PAGE}`;
  for (let after = 0; after < state.last.row; after += ROWS_AT_ONCE) {
    for (const [row, entity] of db.json<number[]>(sql, after)) entityOf[row] = entity;
  }
  return rows.map((row) => entityOf[row]);
}
