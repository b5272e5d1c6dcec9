import { NO_ENTITY, type Regrouping, settle } from "../../cluster/ids.ts";
import type { RunOptions } from "../../run.ts";
import { type Line, writeLines } from "../feed.ts";
import type { Snapshot } from "../state.ts";

/** Gives each row its entity's id, and writes what changed to the feed. `restored` are retired ids, by their clusters. */
export async function settleIds(
  index: Snapshot,
  regrouping: Regrouping,
  run: RunOptions,
  restored: ReadonlyMap<number, number> = new Map(),
): Promise<Int32Array> {
  const { rows, before, clusterOf, updated } = regrouping;
  const claims = restored.size === 0 ? before : before.map((id, i) => restored.get(clusterOf[i]) ?? id);
  for (const id of restored.values()) index.db.run("DELETE FROM retired WHERE entity = ?", id);
  const { state } = index;
  const after = new Int32Array(rows.length);

  function* lines(): Generator<Line> {
    for (const { id, members, merged, ...settled } of settle(
      { ...regrouping, before: claims },
      () => ++state.last.entity,
    )) {
      const [first] = members;
      const isNew = settled.isNew || restored.has(clusterOf[first]);
      state.entities += Number(isNew) - merged.length;
      for (const other of merged) yield ["merge", id, other, null];
      if (isNew && before[first] !== NO_ENTITY) yield ["split", id, before[first], null];
      for (const i of members) {
        after[i] = id;
        if (before[i] === NO_ENTITY) yield [i === first && isNew ? "create" : "add", id, null, rows[i]];
        else if (before[i] !== id) yield ["move", id, before[i], rows[i]];
        if (updated.has(rows[i])) yield ["update", id, null, rows[i]];
      }
    }
  }
  await writeLines(index, lines(), rows.length, run);
  return after;
}
