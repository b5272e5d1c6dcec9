/** Finds the splits that undo a merge, whose part then takes back the id that it had. */
import { NO_ENTITY, type Regrouping } from "../../cluster/ids.ts";
import { type Arrival, arrivalsIn, retiredInto } from "../feed.ts";
import type { Snapshot } from "../state.ts";

/** The id that a part had, if it holds all the rows that came from there, and none that was in the entity before them. */
function formerId(entity: number, retired: number[], part: Set<number>, arrivals: Arrival[]): number | undefined {
  const arrivedAt = new Map(arrivals.flatMap(({ row, to, sequence }) => (to === entity ? [[row, sequence]] : [])));
  const firstOf = (rows: Iterable<number>) =>
    [...rows].reduce((least, row) => Math.min(least, arrivedAt.get(row) ?? 0), Infinity);
  return retired
    .toSorted((x, y) => x - y)
    .find((id) => {
      const own = arrivals.filter(({ mergedFrom }) => mergedFrom === id);
      const rows = own.flatMap(({ row, mergedAt }) => (mergedAt === own.at(-1)?.mergedAt ? row : []));
      const came = firstOf(rows);
      // Rows that one merge brought arrived one after another, so they count from the merge itself.
      const since = arrivals.find(({ sequence }) => sequence === came)?.mergedAt ?? came;
      return (
        rows.length > 0 &&
        rows.every((row) => part.has(row)) &&
        firstOf(part) >= since &&
        firstOf(arrivedAt.keys()) < since
      );
    });
}

/** By cluster, the retired id that it takes back. */
export function undoneMerges(index: Snapshot, { rows, before, clusterOf }: Regrouping): Map<number, number> {
  const partsOf = new Map<number, Map<number, Set<number>>>();
  const originOf = new Map<number, number>();
  for (const [i, row] of rows.entries()) {
    const parts = partsOf.get(before[i]) ?? new Map<number, Set<number>>();
    partsOf.set(before[i], parts.set(clusterOf[i], (parts.get(clusterOf[i]) ?? new Set()).add(row)));
    originOf.set(clusterOf[i], (originOf.get(clusterOf[i]) ?? before[i]) === before[i] ? before[i] : NO_ENTITY);
  }
  const restored = new Map<number, number>();
  for (const [entity, parts] of partsOf) {
    const retired = entity !== NO_ENTITY && parts.size > 1 ? retiredInto(index, entity) : [];
    if (retired.length === 0) continue;
    const members = new Set([...parts.values()].flatMap((part) => [...part]));
    const arrivals = arrivalsIn(index, [entity, ...retired]).filter(({ row }) => members.has(row));
    for (const [cluster, part] of parts) {
      const id = originOf.get(cluster) === entity ? formerId(entity, retired, part, arrivals) : undefined;
      if (id !== undefined) restored.set(cluster, id);
    }
  }
  return restored;
}
