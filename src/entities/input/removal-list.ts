/** Reads which records a table asks to have removed. Removal is for good, so whatever is in doubt is refused. */
import { InputError } from "../../errors.ts";
import { type RunOptions, warn } from "../../run.ts";
import { type Column, cellReader, valueReader } from "../../table/column.ts";
import { rowNumber } from "../../table/dataset.ts";
import { inferIdColumn } from "../../table/id-column.ts";
import { findColumn, nameKey, placeOf, requireColumn, type Sheet } from "../../table/sheet.ts";
import { counted, listed, quoted, wordsOf } from "../../wording.ts";
import { directoryOf, sourceNamed, sourceNames } from "../directory.ts";
import type { Snapshot, Source, State } from "../state.ts";
import { cellsReader, lineUp, strangerTest } from "./columns.ts";
import { namedBy, ownIds } from "./ids.ts";
import { nameOfSource, noSource, type SourceOptions } from "./source.ts";
import { findSourceColumn } from "./source-column.ts";

/** The ids to remove from one source, and where each was given. */
export interface Removal {
  source: number;
  ids: string[];
  placeOf(at: number): string;
}

/** The source that a call names, or else that its file is named as, or else the only one. */
export function askedSource(state: State, { source, fileName }: SourceOptions): number {
  const isFileOf = source === undefined && fileName !== undefined && sourceNamed(state, fileName) >= 0;
  const name = nameOfSource(state, isFileOf ? fileName : source);
  if (sourceNamed(state, name) < 0) throw noSource(state, name);
  return sourceNamed(state, name);
}

/** The table's rows by their sources: those that its own column names, or else the call's. */
function rowsBySource({ state }: Snapshot, sheet: Sheet, options: SourceOptions, run: RunOptions) {
  const all = Array.from({ length: sheet.size }, (_, row) => row);
  const named = findSourceColumn(state, sheet);
  if (!named || named.mayBeData) {
    const source = askedSource(state, options);
    if (!named?.sources.some((other) => other >= 0 && other !== source)) return new Map([[source, all]]);
    throw new InputError(
      `The column ${quoted(named.column.name)} of ${sheet.name} may name the index's sources, or be the records' own.\n` +
        "Leave it out, and give one --source at a time.",
    );
  }

  const { column, names, sources } = named;
  const asked = options.source === undefined ? undefined : askedSource(state, options);
  const bySource = new Map<number, number[]>();
  for (const row of all) {
    const name = names[column.codes[row]];
    const source = name === "" ? askedSource(state, options) : sources[column.codes[row]];
    if (source < 0) {
      throw new InputError(
        `${sheet.name} has the source ${quoted(name)} on ${placeOf(sheet, row)}, and the index has ${listed(sourceNames(state))}.\n` +
          `Correct it, or leave the column ${quoted(column.name)} out.`,
      );
    }
    bySource.get(source)?.push(row) ?? bySource.set(source, [row]);
  }
  if (asked === undefined) return bySource;
  const own = bySource.get(asked) ?? [];
  if (own.length < all.length) {
    const others = counted(all.length - own.length, "row");
    warn(
      run,
      `${sheet.name} has ${others} of other sources than ${quoted(state.sources[asked].name)}, whose records stay.`,
    );
  }
  return new Map([[asked, own]]);
}

const isNumber = (text: string) => /^\s*\d+(\.0)?\s*$/.test(text);
const shapeOf = (text: string) => text.trim().replace(/\d+/g, "0");

/** Whether the first line of a lone column is an id, and no header. */
function startsWithId(index: Snapshot, source: number, { name, codes, ...column }: Column): boolean {
  if (directoryOf(index).inSource(source, name) >= 0 || isNumber(name)) return true;
  const below = codes.length > 0 ? cellReader({ name, codes, ...column })(0) : "";
  return /\d/.test(name) && shapeOf(name) === shapeOf(below);
}

/** Whether a column under another name than the source's holds its ids. Numbers could be those of anything. */
function holdsIds(sheet: Sheet, column: Column, source: Source, rowIds?: boolean): boolean {
  const isStored = source.columns.some(({ name }) => nameKey(name) === nameKey(column.name));
  if (isStored || wordsOf(column.name).some((word) => /^(cluster|entity|group)s?$/.test(word))) return false;
  const isOurs = nameKey(column.name) === "id" && (sheet.columns.length === 1 || findColumn(sheet, "source"));
  const read = valueReader(column);
  return !!(isOurs || rowIds) || !column.codes.some((code) => isNumber(read(code)));
}

/** Where a table has the ids of a source. Without a column, its rows are those of the source in their order. */
function findIds(index: Snapshot, sheet: Sheet, number: number, { id, rowIds }: SourceOptions) {
  const source = index.state.sources[number];
  if (id !== undefined) return { column: requireColumn(sheet, id, "--id") };
  if (rowIds && source.idColumn !== undefined) {
    throw new InputError(`${sheet.name} is to go by row number, but ${namedBy(source)}.\nLeave --row-ids out.`);
  }
  const [lone] = sheet.columns.length === 1 ? sheet.columns : [];
  const [own, ours] = [ownIds(sheet, source), findColumn(sheet, "source") && findColumn(sheet, "id")];
  if (own) return { column: own };
  if (lone && startsWithId(index, number, lone)) return { column: lone, hasNoHeader: true };
  const stored = lineUp({ sheet, idColumn: undefined }, source);
  if (rowIds && !ours && stored.some((column) => column)) return {};
  const column = lone ?? ours ?? inferIdColumn(sheet, sheet.columns);
  if (column && holdsIds(sheet, column, source, rowIds)) return { column };
  throw new InputError(
    `${sheet.name} has ${listed(sheet.columns.map(({ name }) => name))}, but ${namedBy(source)}.\n` +
      `If one of its columns holds those ${source.idColumn === undefined ? "numbers" : "ids"}, name it with --id.`,
  );
}

/** Refuses rows whose other values show that their ids are those of other records. */
function refuseStrangers(index: Snapshot, sheet: Sheet, number: number, rows: number[], column: Column | undefined) {
  const source = index.state.sources[number];
  const columns = lineUp({ sheet, idColumn: column }, source);
  if (!columns.some((one) => one)) return;
  const [directory, cellsOf, isStranger] = [directoryOf(index), cellsReader(columns), strangerTest(source)];
  const idOf = column ? cellReader(column) : rowNumber;
  const verdicts = rows.map((row) => {
    const record = directory.inSource(number, idOf(row));
    return record < 0 ? undefined : isStranger(cellsOf(row), directory.cellsOf(record));
  });
  const [strangers, alike] = [true, false].map((verdict) => rows.filter((_, at) => verdicts[at] === verdict));
  // Records change, so their ids outweigh a few strangers. Places in a table outweigh none.
  if (strangers.length <= (column ? alike.length : 0)) return;
  throw new InputError(
    `${sheet.name} has ${counted(strangers.length, "row")} with quite other values than the source ${quoted(source.name)} ` +
      `has under the same ${column ? "id" : "number"}, such as ${quoted(idOf(strangers[0]))} on ${placeOf(sheet, strangers[0])}.\n` +
      "Check the file and --source. If those records are to go all the same, give their ids alone.",
  );
}

/** A lookup lists look-alikes beside the matches, all under `source` and `id`. */
function refuseLookup(sheet: Sheet): void {
  const match = findColumn(sheet, "query_id") && findColumn(sheet, "match");
  if (!match) return;
  const read = valueReader(match);
  const row = match.codes.findIndex((code) => nameKey(read(code)) !== "true");
  if (row < 0) return;
  throw new InputError(
    `${sheet.name} is the result of a lookup, and the record on ${placeOf(sheet, row)} is no match.\n` +
      "Keep only the rows whose match is true.",
  );
}

export function removalsIn(index: Snapshot, sheet: Sheet, options: SourceOptions, run: RunOptions): Removal[] {
  if (sheet.columns.length === 0) return [];
  refuseLookup(sheet);
  return Array.from(rowsBySource(index, sheet, options, run), ([source, rows]) => {
    const { column, hasNoHeader } = findIds(index, sheet, source, options);
    refuseStrangers(index, sheet, source, rows, column);
    const idOf = column ? cellReader(column) : rowNumber;
    const blank = rows.find((row) => idOf(row).trim() === "");
    if (blank !== undefined) {
      throw new InputError(`${sheet.name} has no id on ${placeOf(sheet, blank)}.\nFill it in, or delete that row.`);
    }
    const ids = [...rows.map(idOf), ...(column && hasNoHeader ? [column.name] : [])];
    const place = (at: number) => (at < rows.length ? placeOf(sheet, rows[at]) : "the first line");
    return { source, ids, placeOf: (at) => `${place(at)} of ${sheet.name}` };
  });
}
