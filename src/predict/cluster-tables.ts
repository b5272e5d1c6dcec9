import { recordMerger, SEPARATOR } from "../cluster/merge.ts";
import { groupBy, membersOf } from "../collections/sorting.ts";
import { cellReader } from "../table/column.ts";
import { idReader } from "../table/dataset.ts";
import { nameKey } from "../table/sheet-builder.ts";
import { findColumn } from "../table/table.ts";
import type { Listing } from "../table/write/index.ts";
import { compareText } from "../types/profile.ts";
import type { Outcome } from "./predict.ts";

/** Our columns and then the user's, of which any whose name is taken gets the first free `_2`, `_3` and so on. */
function headerOf(ours: string[], theirs: string[]): string[] {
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

/** Every row once, in the order of the input. Two tables share a column where they have one of the same name. */
export function clusterTable({ dataset, clusterOf }: Pick<Outcome, "dataset" | "clusterOf">): Listing {
  const sheets = dataset.sides.map(({ sheet }) => sheet);
  const own = sheets.at(1)?.columns.filter(({ name }) => !findColumn(sheets[0], name)) ?? [];
  const names = [...sheets[0].columns, ...own].map(({ name }) => name);
  function* rows() {
    for (const [side, sheet] of sheets.entries()) {
      const readers = names
        .map((name) => findColumn(sheet, name))
        .map((column) => (column ? cellReader(column) : () => ""));
      for (let row = 0; row < sheet.size; row++) {
        const cells: (string | number)[] = [clusterOf[side * dataset.leftSize + row] + 1];
        if (dataset.linking) cells.push(side === 0 ? "left" : "right");
        for (const read of readers) cells.push(read(row));
        yield cells;
      }
    }
  }
  return {
    header: headerOf(dataset.linking ? ["cluster_id", "table"] : ["cluster_id"], names),
    rows: rows(),
    size: dataset.size,
  };
}

/** One record for each cluster, after the ids of its members. */
export function mergedTable({ dataset, clusterOf, clusterCount, model }: Outcome): Listing {
  const { columns, merge } = recordMerger(dataset, model.plan);
  const idOf = idReader(dataset);
  const idsOf = (members: Int32Array) =>
    Array.from(members, idOf)
      .sort((a, b) => a.length - b.length || compareText(a, b))
      .join(SEPARATOR);
  function* rows() {
    const clusters = groupBy(dataset.size, clusterCount, (row) => clusterOf[row]);
    for (let cluster = 0; cluster < clusterCount; cluster++) {
      const members = membersOf(clusters, cluster);
      const cut = members.findLastIndex((row) => row < dataset.leftSize) + 1;
      const sides = dataset.linking ? [members.subarray(0, cut), members.subarray(cut)] : [members];
      yield [cluster + 1, ...sides.map(idsOf), ...merge(members)];
    }
  }
  const ours = dataset.linking ? ["cluster_id", "left_ids", "right_ids"] : ["cluster_id", "ids"];
  return { header: headerOf(ours, columns), rows: rows(), size: clusterCount };
}
