/** Finds an index's records by their names, for labels, adds, removals and the service alike. */
import { InputError } from "../errors.ts";
import type { Directory } from "../table/directory.ts";
import { plainId } from "../table/formula.ts";
import { findSource } from "../table/source-names.ts";
import { quoted } from "../wording.ts";
import { findRow, rowsNumbered } from "./rows.ts";
import type { Snapshot, State } from "./state.ts";

/** Names one record of an index. */
export interface RecordKey {
  source: string;
  id: string;
}

export const sourceNames = ({ sources }: State): string[] => sources.map(({ name }) => name);

/** The number of a source, or -1. */
export const sourceNamed = (state: State, name: string): number => findSource(sourceNames(state), String(name));

/** Its records are the numbers of rows. */
export function directoryOf({ db, state }: Snapshot): Directory {
  return {
    sources: state.sources.map(({ name, idColumn }) => ({ name, title: `the source ${quoted(name)}`, idColumn })),
    inSource: (source, id) => (findRow(db, source, id) ?? findRow(db, source, plainId(id)))?.[0] ?? -1,
    cellsOf: (row) => JSON.parse(rowsNumbered(db, [row])[0][3]),
  };
}

/** The number of a record's row, or -1. */
export function findKey(index: Snapshot, { source, id }: RecordKey): number {
  return directoryOf(index).inSource(sourceNamed(index.state, source), String(id));
}

export function rowOfKey(index: Snapshot, key: RecordKey): number {
  const row = findKey(index, key);
  if (row < 0) throw noRecord(key);
  return row;
}

export function noRecord({ source, id }: RecordKey): InputError {
  return new InputError(
    `The index has no record ${quoted(String(id))} of ${quoted(String(source))}.\nCheck both names.`,
  );
}
