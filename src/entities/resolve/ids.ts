import { NO_ENTITY, type Regrouping, settle } from "../../cluster/ids.ts";
import type { RunOptions } from "../../run.ts";
import { type Line, writeLines } from "../feed.ts";
import type { Snapshot } from "../state.ts";

/** Gives each row its entity's id, and writes what changed to the feed. */
export async function settleIds(index: Snapshot, regrouping: Regrouping, run: RunOptions): Promise<Int32Array> {
  const { rows, before, updated } = regrouping;
  const { state } = index;
  const after = new Int32Array(rows.length);

  function* lines(): Generator<Line> {
    for (const { id, members, isNew, merged } of settle(regrouping, () => ++state.last.entity)) {
      const [first] = members;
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
