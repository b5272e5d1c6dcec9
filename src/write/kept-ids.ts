/** `--keep-ids`: gives clusters the ids that they had in an earlier `--clusters` file. */
import { NO_ENTITY, settle } from "../cluster/ids.ts";
import { InputError } from "../errors.ts";
import { type RunOptions, warn } from "../run.ts";
import { type Column, cellReader } from "../table/column.ts";
import { type Dataset, idReader, rowFinder, sourceOfRow } from "../table/dataset.ts";
import { plainId } from "../table/formula.ts";
import type { Listing } from "../table/listing.ts";
import { findColumn, findNamesake, placeOf, type Sheet } from "../table/sheet.ts";
import { compareText } from "../types/profile.ts";
import { listed, quoted } from "../wording.ts";
import {
  CLUSTER_ID,
  type Clustered,
  clusterColumns,
  type KeptIds,
  LAST_ID,
  TABLE,
  tableNames,
} from "./cluster-tables.ts";

/** Ids are 32-bit numbers, and this leaves room for new ones. */
const MOST_ID = 2_000_000_000;

function idsIn(sheet: Sheet, column: Column): Int32Array {
  const read = cellReader(column);
  return Int32Array.from(column.codes, (_, row) => {
    const id = Number(read(row));
    if (Number.isInteger(id) && id >= 1 && id <= MOST_ID) return id;
    throw new InputError(
      `${sheet.name} has the ${column.name} ${quoted(read(row))} on ${placeOf(sheet, row)}, which is no whole number from 1.\n` +
        "Give --keep-ids a file as --clusters wrote it.",
    );
  });
}

/** An earlier file's ids, and the highest that was ever given out. It is refused here, before any work, if it has none. */
export function earlierIds(sheet: Sheet, run: RunOptions) {
  const [column, lastColumn] = [CLUSTER_ID, LAST_ID].map((name) => findColumn(sheet, name));
  if (!column)
    throw new InputError(`${sheet.name} has no column "${CLUSTER_ID}".\nGive --keep-ids a file that --clusters wrote.`);
  const ids = idsIn(sheet, column);
  const last = [ids, lastColumn ? idsIn(sheet, lastColumn) : ids].reduce(
    (most, some) => some.reduce((a, b) => Math.max(a, b), most),
    0,
  );
  // A first run numbers its clusters without gaps.
  if (!lastColumn && new Set(ids).size < last)
    warn(
      run,
      `${sheet.name} has gaps in its ids and no column "${LAST_ID}", so an id above ${last} that was retired could come back.`,
    );
  return { sheet, ids, last };
}

/** For each earlier row, its source now, or -1. Tables that are named anew each month go by their order. */
function sourcesOf(sheet: Sheet, dataset: Dataset): Int32Array {
  const names = tableNames(dataset) ?? [];
  const isOwn = names.length === 0 && findNamesake(dataset.sources[0].sheet, TABLE) && !findColumn(sheet, `${TABLE}_2`);
  const column = isOwn ? undefined : findColumn(sheet, TABLE);
  if (!column) return new Int32Array(sheet.size);
  const read = cellReader(column);
  const earlier = [...new Set(Array.from(column.codes, (_, row) => read(row)))];
  const named = (name: string) =>
    Math.max(
      names.indexOf(name),
      dataset.sources.findIndex((source) => source.name === name),
    );
  const free = [...dataset.sources.keys()].filter((source) => !earlier.some((name) => named(name) === source));
  const sourceOf = new Map(earlier.map((name) => [name, named(name) >= 0 ? named(name) : (free.shift() ?? -1)]));
  return Int32Array.from(column.codes, (_, row) => sourceOf.get(read(row)) ?? -1);
}

/** Finds one source's rows again: by id, or where it has none by all their cells, since row numbers shift. */
function sourceFinder(earlier: Sheet, dataset: Dataset, source: number) {
  const { sheet, idColumn } = dataset.sources[source];
  const { header, columns } = clusterColumns(dataset, true);
  const inEarlier = (column: Column) => findColumn(earlier, header[columns[source].indexOf(column)]);
  const shared = sheet.columns.filter(inEarlier);
  const [now, then] = [shared, shared.flatMap((column) => inEarlier(column) ?? [])].map((some) => {
    const readers = some.map(cellReader);
    return (row: number) => JSON.stringify(readers.map((read) => plainId(read(row))));
  });
  const needed = idColumn ? [idColumn] : shared.length > 0 ? [] : sheet.columns;
  if (needed.some((column) => !inEarlier(column))) {
    throw new InputError(
      `${earlier.name} lacks ${listed(needed.map(({ name }) => name))}, by which the rows of ${sheet.name} are known.\n` +
        "Give --keep-ids the clusters of an earlier run on these tables, with the same --id.",
    );
  }
  const isChanged = (row: number, was: number) => now(row) !== then(was);
  const ids = idColumn && inEarlier(idColumn);
  if (ids) {
    const [find, idAt] = [rowFinder(dataset.sources[source]), cellReader(ids)];
    return { find: (was: number) => find(idAt(was)), isChanged };
  }
  const byCells = new Map<string, number[]>();
  for (let row = sheet.size - 1; row >= 0; row--) byCells.get(now(row))?.push(row) ?? byCells.set(now(row), [row]);
  return { find: (was: number) => byCells.get(then(was))?.pop(), isChanged };
}

/** The rows as an index would number them: the earlier ones first, and then by source and id. */
function agesOf(dataset: Dataset, before: Int32Array, recordOf: Int32Array): Int32Array {
  const ids = Array.from(before, (_, row) => row).map(idReader(dataset));
  const byId = (a: number, b: number) => {
    const isNumbered = !dataset.sources[sourceOfRow(dataset, a)].idColumn;
    return (isNumbered ? recordOf[a] - recordOf[b] : 0) || ids[a].length - ids[b].length || compareText(ids[a], ids[b]);
  };
  const isNew = (row: number) => Number(before[row] === NO_ENTITY);
  const order = [...before.keys()].sort(
    (a, b) => isNew(a) - isNew(b) || sourceOfRow(dataset, a) - sourceOfRow(dataset, b) || byId(a, b),
  );
  const ages = new Int32Array(order.length);
  for (const [age, row] of order.entries()) ages[row] = age;
  return ages;
}

/** Gives each cluster its id, counts what became of the earlier ones, and lists those that are retired. */
export function keepIds(
  { dataset, clusterOf, clusterCount, prepared }: Clustered & { prepared: { copies: { recordOf: Int32Array } } },
  earlier: ReturnType<typeof earlierIds>,
  run: RunOptions,
) {
  const sources = sourcesOf(earlier.sheet, dataset);
  const finders = dataset.sources.map(
    (_, source) => sources.includes(source) && sourceFinder(earlier.sheet, dataset, source),
  );
  const [before, changed] = [new Int32Array(dataset.size), [] as number[]];
  for (const [was, source] of sources.entries()) {
    const finder = finders[source];
    const row = finder ? finder.find(was) : undefined;
    if (!finder || row === undefined) continue;
    before[dataset.starts[source] + row] = earlier.ids[was];
    if (finder.isChanged(row, was)) changed.push(dataset.starts[source] + row);
  }
  if (earlier.ids.length > 0 && !before.some(Boolean))
    warn(
      run,
      `No row of ${earlier.sheet.name} is in these tables, so every cluster is new. Check that it is of the same tables.`,
    );

  const rows = agesOf(dataset, before, prepared.copies.recordOf);
  const kept: KeptIds = { ids: new Int32Array(clusterCount), last: earlier.last };
  const counts = { kept: 0, merged: 0, split: 0, new: 0, gone: 0 };
  const retired = new Map<number, number | string>(Array.from(earlier.ids.toSorted(), (id) => [id, ""]));
  const regrouping = { rows, before, clusterOf, updated: new Set(changed.map((row) => rows[row])) };
  for (const { id, members, isNew, merged } of settle(regrouping, () => ++kept.last)) {
    kept.ids[clusterOf[members[0]]] = id;
    counts[isNew ? (before[members[0]] === NO_ENTITY ? "new" : "split") : "kept"]++;
    counts.merged += merged.length;
    retired.delete(id);
    for (const other of merged) retired.set(other, id);
  }
  counts.gone = retired.size - counts.merged;
  const changes: Listing = {
    header: ["retired_id", CLUSTER_ID],
    rows: [...retired],
    size: retired.size,
    numbers: { retired_id: "integer", [CLUSTER_ID]: "integer" },
  };
  return { kept, counts, changes };
}
