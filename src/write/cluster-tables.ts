import { recordMerger, SEPARATOR } from "../cluster/merge.ts";
import { groupBy, membersOf } from "../collections/sorting.ts";
import type { Plan } from "../schema/field.ts";
import type { Reading } from "../schema/reading.ts";
import { type Dataset, idReader, sourceOfRow } from "../table/dataset.ts";
import { POSITIONS } from "../table/open-dataset.ts";
import { findNamesake, nameKey } from "../table/sheet.ts";
import { compareText } from "../types/profile.ts";
import { CopiedRows } from "./copied-rows.ts";
import type { Listing } from "./index.ts";

/** The rows of some tables, each with the number of its cluster. */
interface Clustered {
  dataset: Dataset;
  clusterOf: Int32Array;
}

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
function tableNames({ sources, linking, namesSources }: Dataset): readonly string[] | undefined {
  return linking ? POSITIONS : namesSources ? sources.map(({ name }) => name) : undefined;
}

/** Every row once, in the order of the input. Tables share a column where they have one of the same name. */
export function clusterTable({ dataset, clusterOf }: Clustered): Listing {
  const sheets = dataset.sources.map(({ sheet }) => sheet);
  const names = sheets.flatMap(({ columns }, source) =>
    columns
      .map(({ name }) => name)
      .filter((name) => !sheets.slice(0, source).some((sheet) => findNamesake(sheet, name))),
  );
  const tables = tableNames(dataset);
  const rows = CopiedRows.ofSections(
    sheets.map((sheet, source) => ({
      numbers: clusterOf.subarray(dataset.starts[source], dataset.starts[source] + sheet.size),
      texts: tables ? [tables[source]] : [],
      columns: names.map((name) => findNamesake(sheet, name)),
    })),
  );
  return {
    header: headerOf(tables ? ["cluster_id", "table"] : ["cluster_id"], names),
    rows,
    size: dataset.size,
  };
}

/** One record for each cluster, after the ids of its members. With only some of the rows, give the `reading` of all. */
export function mergedTable(
  { dataset, clusterOf, clusterCount, model }: Clustered & { clusterCount: number; model: { plan: Plan } },
  reading?: Reading,
): Listing {
  const { columns, merge } = recordMerger(dataset, model.plan, reading);
  const idOf = idReader(dataset);
  const idsOf = (members: Int32Array) =>
    Array.from(members, idOf)
      .sort((a, b) => a.length - b.length || compareText(a, b))
      .join(SEPARATOR);
  function* rows() {
    const clusters = groupBy(dataset.size, clusterCount, (row) => clusterOf[row]);
    for (let cluster = 0; cluster < clusterCount; cluster++) {
      const members = membersOf(clusters, cluster);
      const ids = dataset.sources.map((_, source) =>
        idsOf(members.filter((row) => sourceOfRow(dataset, row) === source)),
      );
      yield [cluster + 1, ...ids, ...merge(members)];
    }
  }
  const ours = ["cluster_id", ...(tableNames(dataset)?.map((name) => `${name}_ids`) ?? ["ids"])];
  return { header: headerOf(ours, columns), rows: rows(), size: clusterCount };
}
