/** The rule by which clusters keep the ids of earlier ones, in an index and with `--keep-ids`. */
import { groupBy, membersOf, sortByKey, where } from "../collections/sorting.ts";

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

/** A cluster with its id. */
export interface Settled {
  id: number;
  /** Its rows, by their places in the regrouping, from the oldest. */
  members: Int32Array;
  /** Whether the id is new. If some rows are not, the cluster has split from the entity of the first. */
  isNew: boolean;
  /** The ids that went into it, and are retired. */
  merged: number[];
}

/** Each cluster in the order of its oldest row. It keeps the oldest id that passes to it, or else asks for a new one. */
export function* settle(regrouping: Regrouping, newId: () => number): Generator<Settled> {
  const { rows, clusterOf } = regrouping;
  const byAge = sortByKey(
    rows.slice(),
    where(rows.length, () => true),
  ).payloads;
  const inherited = inheritances(regrouping, byAge);
  const clusters = groupBy(rows.length, rows.length, (age) => clusterOf[byAge[age]]);
  for (const [age, first] of byAge.entries()) {
    if (clusters.items[clusters.starts[clusterOf[first]]] !== age) continue;
    const [kept, ...merged] = inherited.get(clusterOf[first]) ?? [];
    const members = membersOf(clusters, clusterOf[first]).map((own) => byAge[own]);
    yield { id: kept ?? newId(), members, isNew: kept === undefined, merged };
  }
}
