import { groupBy, membersOf, sortByKey, where } from "../../collections/sorting.ts";
import type { RunOptions } from "../../run.ts";
import { type Line, writeLines } from "../feed.ts";
import type { Snapshot } from "../state.ts";

/** The entity of a row that has just been added. */
export const NO_ENTITY = 0;

/** Rows that were clustered again. With any row of an entity, it has them all. */
export interface Regrouping {
  /** The numbers of the rows, which tell their age. */
  rows: Int32Array;
  before: Int32Array;
  /** Each row's cluster now, as any number below the count of rows. */
  clusterOf: Int32Array;
  updated: ReadonlySet<number>;
}

/**
 * For each cluster, the ids that pass to it, from the oldest. An id passes to the largest part of its entity. Between
 * equal parts it stays with rows that did not change, and then with the oldest row.
 */
function inheritances({ rows, before, clusterOf, updated }: Regrouping, byAge: Int32Array): Map<number, number[]> {
  const known = byAge.filter((i) => before[i] !== NO_ENTITY);
  const { keys: entities, payloads: members } = sortByKey(
    known.map((i) => before[i]),
    known,
  );
  const inherited = new Map<number, number[]>();
  const claims = new Float64Array(rows.length);
  for (let from = 0, to = 0; from < entities.length; from = to) {
    while (to < entities.length && entities[to] === entities[from]) to++;
    const own = members.subarray(from, to);
    for (const i of own) claims[clusterOf[i]] += own.length + 1 + Number(!updated.has(rows[i]));
    const heir = clusterOf[own.reduce((best, i) => (claims[clusterOf[i]] > claims[clusterOf[best]] ? i : best))];
    for (const i of own) claims[clusterOf[i]] = 0;
    const ids = inherited.get(heir);
    if (ids) ids.push(entities[from]);
    else inherited.set(heir, [entities[from]]);
  }
  return inherited;
}

/** Gives each row its entity's id, and writes what changed to the feed. */
export async function settleIds(index: Snapshot, regrouping: Regrouping, run: RunOptions): Promise<Int32Array> {
  const { rows, before, clusterOf, updated } = regrouping;
  const { state } = index;
  const byAge = sortByKey(
    rows.slice(),
    where(rows.length, () => true),
  ).payloads;
  const inherited = inheritances(regrouping, byAge);
  const clusters = groupBy(rows.length, rows.length, (age) => clusterOf[byAge[age]]);
  const after = new Int32Array(rows.length);

  function* lines(): Generator<Line> {
    for (const first of byAge) {
      if (after[first] !== NO_ENTITY) continue;
      const members = membersOf(clusters, clusterOf[first]);
      const [kept, ...merged] = inherited.get(clusterOf[first]) ?? [];
      const entity = kept ?? ++state.last.entity;
      state.entities += Number(kept === undefined) - merged.length;
      for (const other of merged) yield ["merge", entity, other, null];
      if (kept === undefined && before[first] !== NO_ENTITY) yield ["split", entity, before[first], null];
      for (const age of members) {
        const i = byAge[age];
        after[i] = entity;
        if (before[i] === NO_ENTITY)
          yield [i === first && kept === undefined ? "create" : "add", entity, null, rows[i]];
        else if (before[i] !== entity) yield ["move", entity, before[i], rows[i]];
        if (updated.has(rows[i])) yield ["update", entity, null, rows[i]];
      }
    }
  }
  await writeLines(index, lines(), rows.length, run);
  return after;
}
