/** Takes a user's table in as rows of a source. */

import { InputError } from "../../errors.ts";
import { pace, type RunOptions, warn } from "../../run.ts";
import { datasetOf, idReader, type Source as Side } from "../../table/dataset.ts";
import { plainId } from "../../table/formula.ts";
import { placeOf, type Sheet } from "../../table/sheet.ts";
import { Table, type TableInput, toSheet } from "../../table/table.ts";
import { compareText } from "../../types/profile.ts";
import { counted, listed, quoted } from "../../wording.ts";
import { sourceNamed } from "../directory.ts";
import type { Edit } from "../edits.ts";
import type { Cell } from "../file/sql.ts";
import type { Misfit } from "../learning.ts";
import { findRow, type StoredRow } from "../rows.ts";
import { hasModel, type Snapshot, type Source } from "../state.ts";
import { cellsReader, checkColumns, lineUp, strangerTest, takeColumns } from "./columns.ts";
import { openSide, ownIds } from "./ids.ts";
import { Replacements } from "./replacements.ts";
import { nameOfSource, type SourceOptions, sourceFor } from "./source.ts";
import { findSourceColumn } from "./source-column.ts";

export interface Incoming extends SourceOptions {
  table: TableInput;
  distinct?: boolean;
  /** The table is the whole of its source, and with `force` even if it is little like it. */
  snapshot?: boolean;
  force?: boolean;
  /** What messages call a table of objects. */
  title?: string;
  /** The caller names each record itself, as an address does, so the name of the column of ids means nothing. */
  isAddressed?: boolean;
}

/** What storing some tables changed. Rows go by their numbers. */
export interface Stored {
  added: number[];
  updated: number[];
  unchanged: number;
  edits: Edit[];
  misfits: Misfit[];
  /** For each source of which there is a snapshot, the stored rows that it has. */
  met: Map<number, Set<number>>;
  /** For each source that several of the tables are of, the ids so far and the table of each. */
  given: Map<Source, { sheet: Sheet; ids: string[] }[]>;
  /** The tables that started a source, with the number of each of their rows. */
  first?: { side: Side; rows: Int32Array }[];
}

/** Enough rows to tell that a new source is a copy of an old one. */
const SAMPLED = 50;

/** Without the empty ones at the end, so that a row stays the same when its source gains a column. */
function cellsAsJson(cells: string[]): string {
  while (cells.at(-1) === "") cells.pop();
  return JSON.stringify(cells);
}

/** An export of several sources would put them all in one, over each other. */
function refuseOtherSources({ state }: Snapshot, sheet: Sheet, source: Source): void {
  const named = findSourceColumn(state, sheet);
  const other = named?.sources.find((number) => number >= 0 && state.sources[number] !== source);
  if (!named || named.mayBeData || other === undefined) return;
  throw new InputError(
    `By its column ${quoted(named.column.name)}, ${sheet.name} has rows of ${quoted(state.sources[other].name)}, ` +
      `and it would be added to ${quoted(source.name)}.\nAdd each source's rows by themselves, or rename that column.`,
  );
}

/** A file that is named anew each month would start a source of its own, and remove nothing. */
function checkSnapshot({ state }: Snapshot, sheet: Sheet, incoming: Incoming, source: Source): void {
  const others = state.sources.filter((other) => other !== source && other.reading).map(({ name }) => name);
  if (source.rows > 0 || incoming.source !== undefined || others.length === 0) return;
  throw new InputError(
    `By its name, the snapshot ${sheet.name} would start the source ${quoted(source.name)} beside ${listed(others)}.\n` +
      "Say with --source which source it is the whole of.",
  );
}

function warnOfCopy({ db, state }: Snapshot, side: Side, ids: string[], run: RunOptions): void {
  const rows = [...ids.keys()].slice(0, SAMPLED);
  const original = state.sources.find((other, number) => {
    const [cellsOf, isStranger] = [cellsReader(lineUp(side, other)), strangerTest(other)];
    const isThere = (row: number) => {
      const known = findRow(db, number, ids[row]);
      return known && isStranger(cellsOf(row), JSON.parse(known[3])) === false;
    };
    return other.rows > 0 && 2 * rows.filter(isThere).length > rows.length;
  });
  if (!original) return;
  warn(
    run,
    `${side.sheet.name} starts the source ${quoted(side.name)}, but ${quoted(original.name)} has the same records ` +
      `under the same ids. To update those, remove the new ones and give --source ${quoted(original.name)}.`,
  );
}

/** A later table of one add replaces what an earlier one gave, which row numbers would do to strangers. */
function checkRepeats({ given }: Stored, { sheet, idColumn }: Side, ids: string[], source: Source, run: RunOptions) {
  const earlier = given.get(source) ?? [];
  given.set(source, [...earlier, { sheet, ids }]);
  const own = new Map(earlier.length > 0 ? ids.map((id, row) => [id, row]) : []);
  for (const other of earlier) {
    const rows = [...other.ids.keys()].filter((row) => own.has(other.ids[row]));
    if (rows.length === 0) continue;
    if (!idColumn) {
      throw new InputError(
        `${other.sheet.name} and ${sheet.name} both go by row number, so one would replace the other's rows.\n` +
          "Name a column of ids with --id, or give each a source of its own.",
      );
    }
    const id = other.ids[rows[0]];
    warn(
      run,
      `${other.sheet.name} and ${sheet.name} share ${counted(rows.length, "id")}, such as ${quoted(id)} on ` +
        `${placeOf(other.sheet, rows[0])} and on ${placeOf(sheet, own.get(id) ?? 0)}. The later table's row stands.`,
    );
  }
}

/** Writes a table's rows to the file, but for those that it has already. Gives the source's number. */
export async function storeTable(index: Snapshot, incoming: Incoming, stored: Stored, run: RunOptions) {
  const { db, state } = index;
  const sheet = toSheet(incoming.table, incoming.title ?? "the table");
  const isFile = incoming.table instanceof Table;
  if (sheet.size === 0) {
    if (incoming.snapshot) {
      throw new InputError(
        `${sheet.name} has no records, so as a snapshot it would remove them all.\nIf that is meant, use "selfsame index remove".`,
      );
    }
    if (isFile) warn(run, `${sheet.name} has no records.`);
    return sourceNamed(state, nameOfSource(state, incoming.source ?? incoming.fileName));
  }
  const source = sourceFor(state, incoming, run);
  const number = state.sources.indexOf(source);
  const isNew = source.rows === 0;
  if (incoming.snapshot) checkSnapshot(index, sheet, incoming, source);
  if (!isNew) refuseOtherSources(index, sheet, source);
  const side = openSide(index, sheet, incoming, source);
  if (incoming.snapshot && !isNew && !side.idColumn && !incoming.rowIds) throw noIds(sheet, source.name);
  const met = incoming.snapshot ? (stored.met.get(number) ?? new Set<number>()) : undefined;
  if (met) stored.met.set(number, met);
  const isRenamed = !isNew && !incoming.isAddressed && side.idColumn !== ownIds(sheet, source);
  if (isNew) source.idColumn = side.idColumn?.name;
  const cellsOf = cellsReader(takeColumns(index, side, source, run));
  try {
    if (hasModel(index)) checkColumns(index, side, isFile);
  } catch (refusal) {
    // Learning again can pair a new source's columns with the others', as a batch would.
    if (!(refusal instanceof InputError && isNew && state.learning && !incoming.isAddressed)) throw refusal;
    stored.misfits.push({ source: number, refusal });
  }

  // In order of id, so that the order of the rows shows in nothing.
  const idOf = idReader(datasetOf([side]));
  const ids = Array.from({ length: sheet.size }, (_, row) => idOf(row));
  const order = [...ids.keys()].sort((a, b) => ids[a].length - ids[b].length || compareText(ids[a], ids[b]));
  if (isNew && state.sources.length > 1) warnOfCopy(index, side, ids, run);
  checkRepeats(stored, side, ids, source, run);
  const renamed = isRenamed ? side.idColumn?.name : undefined;
  const replacements = new Replacements(index, {
    sheet,
    ids,
    source,
    isFile,
    renamed,
    isGuarded: !!met && !incoming.force,
  });
  const edit: Edit = { source: source.name, isNew, added: [], updated: [], removed: [] };

  let inTable: Set<string> | undefined;
  /** An id may come back padded, or as an export guards it. */
  function storedUnder(id: string): StoredRow | undefined {
    const exact = findRow(db, number, id);
    if (exact || plainId(id) === id) return exact;
    inTable ??= new Set(ids);
    return inTable.has(plainId(id)) ? undefined : findRow(db, number, plainId(id));
  }

  function* changed(): Generator<Cell[]> {
    for (const row of order) {
      const [id, given] = [ids[row], cellsOf(row)];
      const known = isNew ? undefined : storedUnder(id);
      const before: string[] = known ? JSON.parse(known[3]) : [];
      if (known) met?.add(known[0]);
      if (known) replacements.meet(row, given, before);
      else replacements.checkNew(row, given);
      const cells = given.map((cell, at) => cell ?? ((isFile && before[at]) || ""));
      const columns = known && source.columns.filter((_, at) => cells[at] !== (before[at] ?? ""));
      if (columns?.length === 0) {
        stored.unchanged++;
        continue;
      }
      if (known && !side.idColumn && !incoming.rowIds) throw noIds(sheet, source.name);
      if (columns) edit.updated.push({ id, columns: columns.map(({ name }) => name) });
      else edit.added.push(id);
      (known ? stored.updated : stored.added).push(known?.[0] ?? ++state.last.row);
      yield [known?.[0] ?? state.last.row, number, known?.[2] ?? JSON.stringify(id), cellsAsJson(cells)];
    }
  }
  await db.put("rows", changed(), pace(run, `storing ${sheet.name}`, sheet.size));
  replacements.report(run);
  source.rows += edit.added.length;
  stored.edits.push(edit);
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
