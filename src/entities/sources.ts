/** Takes a user's table in as rows of a source. */
import { InputError } from "../errors.ts";
import { pace, type RunOptions, warn } from "../run.ts";
import { planFor } from "../schema/sources.ts";
import { cellReader } from "../table/column.ts";
import { datasetOf, idReader, type Source as Side } from "../table/dataset.ts";
import { openSheets } from "../table/open-dataset.ts";
import { findColumn, type Sheet } from "../table/sheet.ts";
import { Table, type TableInput, toSheet } from "../table/table.ts";
import { compareText } from "../types/profile.ts";
import { listed, quoted } from "../wording.ts";
import type { Cell } from "./file/sql.ts";
import { findRow } from "./rows.ts";
import { columnsOf, lacking } from "./sides.ts";
import { hasModel, type Modelled, type Snapshot, type Source, type State } from "./state.ts";

export interface SourceOptions {
  /** The name of the source. By default the index's only one, or "records" for its first. */
  source?: string;
  /** The column of ids. By default the one that the source had before, or else it is inferred. */
  id?: string;
  /** Go by row number, from 1. */
  rowIds?: boolean;
}

export interface Incoming extends SourceOptions {
  table: TableInput;
  distinct?: boolean;
}

/** What storing some tables changed. Rows go by their numbers. */
export interface Stored {
  added: number[];
  updated: number[];
  unchanged: number;
  /** The tables that started a source, with the number of each of their rows. */
  first?: { side: Side; rows: Int32Array }[];
}

/** A record's rivals take memory for every source, so a source for each day's file would not do for long. */
const MOST_SOURCES = 256;

export const sourceNamed = ({ sources }: State, name: string) => sources.findIndex((source) => source.name === name);

export const sourceNames = ({ sources }: State): string => listed(sources.map(({ name }) => name));

export function nameOfSource(state: State, name: string | undefined): string {
  if (name === undefined && state.sources.length <= 1) return state.sources.at(0)?.name ?? "records";
  if (typeof name === "string" && name.trim() !== "") return name;
  const known = state.sources.length > 0 ? ` The index has ${sourceNames(state)}.` : "";
  throw new InputError(`The source needs a name.\nGive one with --source.${known}`);
}

/** Settles a table's ids, as the source had them before or as the model was trained with them. */
export function openSide({ model }: Snapshot, sheet: Sheet, options: SourceOptions, known: Source): Side {
  const trained = typeof model?.id === "object" ? Object.values(model.id) : [model?.id];
  const usual = [known.idColumn, ...trained].find((name) => name !== undefined && findColumn(sheet, name));
  const id = options.id ?? (options.rowIds ? undefined : usual);
  const exclude = model?.entityColumn === undefined ? [] : [model.entityColumn];
  const [side] = openSheets([{ name: known.name, sheet }], false, { id, rowIds: options.rowIds, exclude }).sources;
  if (side.idColumn || options.rowIds || known.idColumn === undefined || sheet.size === 0) return side;
  throw new InputError(
    `${sheet.name} has no ids, and the source ${quoted(known.name)} has them in ${quoted(known.idColumn)}.\n` +
      "Add that column, or name another with --id.",
  );
}

/** Objects may leave out what they do not know, but a file that lacks a column is more likely the wrong file. */
export function checkColumns({ model: { plan } }: Modelled, table: Side, isFile: boolean): void {
  if (isFile || columnsOf(planFor(plan, [table], { partial: true }), 0).length === 0) planFor(plan, [table]);
}

function sourceFor(state: State, name: string, distinct: boolean | undefined): Source {
  const known = state.sources[sourceNamed(state, name)];
  if (known && (distinct === undefined || distinct !== known.within)) return known;
  if (known) {
    throw new InputError(
      `The source ${quoted(name)} was first added ${known.within ? "without" : "with"} --distinct, and stays so.\n` +
        "Leave the flag out, or give another --source.",
    );
  }
  if (state.sources.length === MOST_SOURCES) {
    throw new InputError(`An index takes ${MOST_SOURCES} sources at most.\nAdd to one that it has, with --source.`);
  }
  const partnered = state.sources.map(() => 0);
  const source = { name, within: !distinct, columns: [], rows: 0, records: 0, partnered };
  state.sources.push(source);
  for (const each of state.sources) each.partnered.push(0);
  return source;
}

/** Gives the function from a row of the table to its cells as JSON, and adds any new columns to the source. */
function cellWriter({ sheet, idColumn }: Side, source: Source): (row: number) => string {
  const own = sheet.columns.filter((column) => column !== idColumn);
  for (const { name, unit } of own) {
    if (lacking([name], source.columns).length > 0) source.columns.push({ name, unit });
  }
  const readers = source.columns
    .map(({ name }) => findColumn({ ...sheet, columns: own }, name))
    .map((column) => (column ? cellReader(column) : () => ""));
  return (row) => {
    const cells = readers.map((read) => read(row));
    // So that a row stays the same when its source gains a column.
    while (cells.at(-1) === "") cells.pop();
    return JSON.stringify(cells);
  };
}

/** Writes a table's rows to the file, but for those that it has already. Gives the source's number. */
export async function storeTable(index: Snapshot, incoming: Incoming, stored: Stored, run: RunOptions) {
  const { db, state } = index;
  const sheet = toSheet(incoming.table, "the table");
  const name = nameOfSource(state, incoming.source);
  if (sheet.size === 0) return sourceNamed(state, name);
  const source = sourceFor(state, name, incoming.distinct);
  const number = sourceNamed(state, name);
  const side = openSide(index, sheet, incoming, source);
  source.idColumn ??= side.idColumn?.name;
  const cellsOf = cellWriter(side, source);
  if (hasModel(index)) checkColumns(index, side, incoming.table instanceof Table);

  // In order of id, so that the order of the rows shows in nothing.
  const idOf = idReader(datasetOf([side]));
  const ids = Array.from({ length: sheet.size }, (_, row) => idOf(row));
  const order = [...ids.keys()].sort((a, b) => ids[a].length - ids[b].length || compareText(ids[a], ids[b]));
  const isNew = source.rows === 0;
  function* changed(): Generator<Cell[]> {
    for (const row of order) {
      const cells = cellsOf(row);
      const known = isNew ? undefined : findRow(db, number, ids[row]);
      if (known?.[3] === cells) {
        stored.unchanged++;
        continue;
      }
      if (known && !side.idColumn && !incoming.rowIds) throw noIds(sheet, name);
      if (known) stored.updated.push(known[0]);
      else {
        stored.added.push(++state.last.row);
        source.rows++;
      }
      yield [known?.[0] ?? state.last.row, number, JSON.stringify(ids[row]), cells];
    }
  }
  await db.put("rows", changed(), pace(run, `storing ${sheet.name}`, sheet.size));
  if (isNew) {
    const rows = new Int32Array(sheet.size);
    for (let at = 0; at < order.length; at++) rows[order[at]] = state.last.row - sheet.size + 1 + at;
    stored.first?.push({ side, rows });
  }
  if (isNew && !side.idColumn && !incoming.rowIds) {
    warn(run, `${sheet.name} has no column of ids, so its records go by row number. Name one with --id if it has.`);
  }
  return number;
}

function noIds(sheet: Sheet, source: string): InputError {
  return new InputError(
    `${sheet.name} has no ids, and by their numbers its rows would replace others of the source ${quoted(source)}.\n` +
      "Name a column of ids with --id, or give another --source. If they are meant to, add --row-ids.",
  );
}
