import { Growing } from "../collections/memory.ts";
import { groupBy, membersOf, sortByKey, where } from "../collections/sorting.ts";
import { recordMerger } from "../merge/merge.ts";
import { SEPARATOR } from "../merge/values.ts";
import type { RunOptions } from "../run.ts";
import type { Plan } from "../schema/field.ts";
import type { Reading } from "../schema/reading.ts";
import { acrossSources, type Dataset, idReader, sourceOfRow } from "../table/dataset.ts";
import { POSITIONS } from "../table/open-dataset.ts";
import { findNamesake, nameKey } from "../table/sheet.ts";
import { compareText } from "../types/profile.ts";
import { CopiedRows } from "./copied-rows.ts";
import type { Listing } from "./index.ts";

/** The ids that clusters keep from an earlier run, and the highest that was ever given out. */
export interface KeptIds {
  ids: Int32Array;
  last: number;
}

/** The rows of some tables, each with the number of its cluster. A cluster's id is that plus one, unless ids are `kept`. */
export interface Clustered {
  dataset: Dataset;
  clusterOf: Int32Array;
  clusterCount: number;
  kept?: KeptIds;
}

export const [CLUSTER_ID, TABLE, LAST_ID] = ["cluster_id", "table", "last_cluster_id"];

export const clusterId = ({ kept }: Pick<Clustered, "kept">, cluster: number): number =>
  kept?.ids[cluster] ?? cluster + 1;

/** Our columns and then the user's, of which any whose name is taken gets the first free `_2`, `_3` and so on. */
export function headerOf(ours: string[], theirs: string[]): string[] {
  const wanted = new Set([...ours, ...theirs].map(nameKey));
  const taken = new Set<string>();
  return [...ours, ...theirs].map((name) => {
    let free = name;
    for (let n = 2; taken.has(nameKey(free)) || (free !== name && wanted.has(nameKey(free))); n++)
      free = `${name}_${n}`;
    taken.add(nameKey(free));
    return free;
  });
}

/** What the cluster tables call each source. Nothing, for a lone table. */
export function tableNames({ sources, linking, namesSources }: Dataset): readonly string[] | undefined {
  return linking ? POSITIONS : namesSources ? sources.map(({ name }) => name) : undefined;
}

/** The users' columns in a table of clusters, and each source's own there. Tables share one where they have it by the same name. */
export function clusterColumns(dataset: Dataset, keepsIds = false) {
  const sheets = dataset.sources.map(({ sheet }) => sheet);
  const names = sheets.flatMap(({ columns }, source) =>
    columns
      .map(({ name }) => name)
      .filter((name) => !sheets.slice(0, source).some((sheet) => findNamesake(sheet, name))),
  );
  const first = tableNames(dataset) ? [CLUSTER_ID, TABLE] : [CLUSTER_ID];
  const ours = keepsIds ? [...first, LAST_ID] : first;
  const columns = sheets.map((sheet) => names.map((name) => findNamesake(sheet, name)));
  return { first, header: headerOf(ours, names).slice(ours.length), columns };
}

/** These rows, each after its cluster's id and its table, and before the `last` id if that is given. */
function rowTable(clustered: Omit<Clustered, "clusterCount">, rows: Int32Array, last?: number): Listing {
  const { dataset, clusterOf } = clustered;
  const [{ first, header, columns }, tables] = [clusterColumns(dataset, last !== undefined), tableNames(dataset)];
  const copied = new CopiedRows(function* (writer) {
    const writeCells = acrossSources(
      dataset,
      columns.map((own) => writer.cellsOf(own)),
    );
    for (const row of rows) {
      writer.value(clusterId(clustered, clusterOf[row]));
      if (tables) writer.value(tables[sourceOfRow(dataset, row)]);
      writeCells(row);
      if (last !== undefined) writer.value(last);
      if (writer.endRow()) yield;
    }
  });
  return { header: [...first, ...header, ...(last === undefined ? [] : [LAST_ID])], rows: copied, size: rows.length };
}

/** Every row once, in the order of the input. Where ids are kept, the next run needs the last one too, which may be retired. */
export function clusterTable(clustered: Omit<Clustered, "clusterCount">): Listing {
  const { dataset, clusterOf, kept } = clustered;
  if (kept)
    return rowTable(
      clustered,
      where(dataset.size, () => true),
      kept.last,
    );
  const [{ first, header, columns }, tables] = [clusterColumns(dataset), tableNames(dataset)];
  // Sections can be written on all threads.
  const rows = CopiedRows.ofSections(
    columns.map((own, source) => ({
      numbers: clusterOf.subarray(dataset.starts[source], dataset.starts[source + 1]),
      texts: tables ? [tables[source]] : [],
      columns: own,
    })),
  );
  return { header: [...first, ...header], rows, size: dataset.size };
}

/** Each cluster's id and rows, in the order of the ids. */
function* eachCluster(clustered: Clustered): Generator<[number, Int32Array]> {
  const { dataset, clusterOf, clusterCount, kept } = clustered;
  const members = groupBy(dataset.size, clusterCount, (row) => clusterOf[row]);
  const all = where(clusterCount, () => true);
  for (const cluster of kept ? sortByKey(kept.ids.slice(), all).payloads : all)
    yield [clusterId(clustered, cluster), membersOf(members, cluster)];
}

/** Only the clusters of several rows, each with its rows together. */
export function duplicateTable(clustered: Clustered): Listing {
  const rows = new Growing(Int32Array);
  for (const [, members] of eachCluster(clustered)) if (members.length > 1) rows.append(members);
  return rowTable(clustered, rows.view());
}

/** One record for each cluster, after the ids of its members. With only some of the rows, give the `reading` of all. */
export function mergedTable(
  clustered: Clustered & { model: { plan: Plan } },
  run: RunOptions,
  reading?: Reading,
): Listing {
  const { dataset, clusterCount, model } = clustered;
  const { columns, merge } = recordMerger(dataset, model.plan, run, reading);
  const idOf = idReader(dataset);
  const idsOf = (members: Int32Array) =>
    Array.from(members, idOf)
      .sort((a, b) => a.length - b.length || compareText(a, b))
      .join(SEPARATOR);
  function* rows() {
    for (const [id, members] of eachCluster(clustered)) {
      const ids = dataset.sources.map((_, source) =>
        idsOf(members.filter((row) => sourceOfRow(dataset, row) === source)),
      );
      yield [id, ...ids, ...merge(members)];
    }
  }
  const ours = [CLUSTER_ID, ...(tableNames(dataset)?.map((name) => `${name}_ids`) ?? ["ids"])];
  return { header: headerOf(ours, columns), rows: rows(), size: clusterCount };
}
