/** Pairs of records as users name them, to and from pairs of rows. */

import { InputError } from "../errors.ts";
import { listed, quoted } from "../wording.ts";
import { cellReader } from "./column.ts";
import { acrossSources, type Dataset, idReader, rowFinder, sourceNameOf, sourceOfRow } from "./dataset.ts";
import { type Directory, fingerprintOf } from "./directory.ts";
import { guardOf } from "./mangled-ids.ts";
import { findSource } from "./source-names.ts";

/** Two records, by their ids. With three or more tables, or `within`, each id has its source's name beside it. */
export interface IdPair {
  left: string;
  right: string;
  leftSource?: string;
  rightSource?: string;
}

/** Gives the function from two rows to their ids, and to their sources where results name them. */
export function pairReader(dataset: Dataset): (a: number, b: number) => IdPair {
  const idOf = idReader(dataset);
  if (!dataset.namesSources) return (a, b) => ({ left: idOf(a), right: idOf(b) });
  return (a, b) => ({
    leftSource: sourceNameOf(dataset, a),
    left: idOf(a),
    rightSource: sourceNameOf(dataset, b),
    right: idOf(b),
  });
}

/** The columns in which files give a pair. */
export function pairHeader({ namesSources }: Pick<Dataset, "namesSources">): string[] {
  return namesSources ? ["left_source", "left_id", "right_source", "right_id"] : ["left_id", "right_id"];
}

/** A pair's cells, under `pairHeader`. */
export function pairCells({ left, right, leftSource, rightSource }: IdPair): string[] {
  return leftSource === undefined || rightSource === undefined ? [left, right] : [leftSource, left, rightSource, right];
}

/** A record in one word, as `--pair` takes it: its id, or `source:id`. */
export const recordName = (id: string, source?: string): string => (source === undefined ? id : `${source}:${id}`);

/** Gives the function from a row to its `recordName`. */
export function nameReader(dataset: Dataset): (row: number) => string {
  const idOf = idReader(dataset);
  return (row) => recordName(idOf(row), dataset.namesSources ? sourceNameOf(dataset, row) : undefined);
}

/** Gives the function from a row to its values, without its id. */
function cellsReader(dataset: Dataset): (row: number) => string[] {
  const readers = dataset.sources.map(({ sheet, idColumn }) =>
    sheet.columns.filter((one) => one !== idColumn).map(cellReader),
  );
  return acrossSources(
    dataset,
    readers.map((some) => (row: number) => some.map((read) => read(row))),
  );
}

/** Gives the function from a row to what finds it again if it has no id, or a spreadsheet changes that. Else it is empty. */
export function fingerprintReader(dataset: Dataset): (row: number) => string {
  const [idOf, cellsOf] = [idReader(dataset), cellsReader(dataset)];
  return (row) =>
    dataset.sources[sourceOfRow(dataset, row)].idColumn ? guardOf(idOf(row)) : fingerprintOf(cellsOf(row));
}

/** Finds rows by their ids, in the source that is named or in any. */
export class RowFinder implements Directory {
  readonly sources: Directory["sources"];
  private readonly finders: ((id: string) => number | undefined)[];
  readonly cellsOf: (row: number) => string[];
  private readonly byFingerprint: Map<string, number[]>[] = [];

  constructor(private readonly dataset: Dataset) {
    const { sources } = dataset;
    this.sources = sources.map(({ name, sheet, idColumn }) => ({ name, title: sheet.name, idColumn: idColumn?.name }));
    this.finders = sources.map(rowFinder);
    this.cellsOf = cellsReader(dataset);
  }

  /** The number of the source of this name, or -1. */
  source(name: string): number {
    return findSource(
      this.sources.map((source) => source.name),
      name,
    );
  }

  withFingerprint(source: number, fingerprint: string): number[] {
    const { starts } = this.dataset;
    if (!this.byFingerprint[source]) {
      const rows = new Map<string, number[]>();
      for (let row = starts[source]; row < starts[source + 1]; row++) {
        const own = fingerprintOf(this.cellsOf(row));
        if (!rows.get(own)?.push(row)) rows.set(own, [row]);
      }
      this.byFingerprint[source] = rows;
    }
    return this.byFingerprint[source].get(fingerprint) ?? [];
  }

  /** The row with this id in one source, or -1. */
  inSource(source: number, id: string): number {
    const row = this.finders[source]?.(id);
    return row === undefined ? -1 : row + this.dataset.starts[source];
  }

  /** The rows with this id: one for each source that has it. */
  anywhere(id: string): number[] {
    return this.finders.map((_, source) => this.inSource(source, id)).filter((row) => row >= 0);
  }

  /** The two rows of a pair, in the order given. Refuses ids that name no record, or several. */
  pair({ left, right, leftSource, rightSource }: IdPair): [number, number] {
    const [a, b] = [this.require(String(left), leftSource, 0), this.require(String(right), rightSource, 1)];
    if (a !== b) return [a, b];
    throw new InputError(`The pair names one record twice, ${quoted(String(left))}.\nGive two different ids.`);
  }

  private require(id: string, name: string | undefined, place: number): number {
    const { sources, linking } = this.dataset;
    const names = sources.map((source) => source.name);
    if (name === undefined && !linking && sources.length > 1) {
      const rows = this.anywhere(id);
      if (rows.length === 1) return rows[0];
      const holders = rows.map((row) => sourceNameOf(this.dataset, row));
      throw new InputError(
        (rows.length > 1
          ? `The id ${quoted(id)} is in ${listed(holders)}.`
          : `There is no id ${quoted(id)} in ${listed(names)}.`) +
          `\nGive its source with it, as in ${quoted(recordName(id, holders[0] ?? names[0]))}.`,
      );
    }
    const source = name !== undefined ? this.source(name) : linking ? place : 0;
    if (source < 0) throw new InputError(`There is no source ${quoted(String(name))}.\nGive one of ${listed(names)}.`);
    const row = this.inSource(source, id);
    if (row >= 0) return row;
    const { sheet, idColumn } = sources[source];
    const ids = idColumn ? `Its ids are in the column ${quoted(idColumn.name)}.` : "Its ids are row numbers, from 1.";
    const swapped = linking && name === undefined && this.inSource(1 - source, id) >= 0;
    const remedy = swapped ? "The other table has it. Give the left table's id first." : ids;
    throw new InputError(`There is no id ${quoted(id)} in ${sheet.name}.\n${remedy}`);
  }
}
