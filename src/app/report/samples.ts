import { findPair } from "../../block/pairs.ts";
import { replay } from "../../cluster/replay.ts";
import type { Workings } from "../../explain/explanation.ts";
import type { RowLabels } from "../../labels/row-labels.ts";
import { type Dataset, mayMatch, sourceOfRow } from "../../table/dataset.ts";
import { Top } from "./top.ts";

export type RowPair = readonly [number, number];

/** How many pairs each list shows. */
export const SAMPLES = 8;
/** Of a join of two large groups, this many rows of each are looked at. */
const MOST_ROWS = 32;

/** A pair's own log-odds. One that was no candidate ranks below all others. */
export function logOddsOfRows({ prepared: { copies }, candidates, logOdds }: Workings, a: number, b: number): number {
  const pair = findPair(candidates, copies.recordOf[a], copies.recordOf[b]);
  return pair < 0 ? -Number.MAX_VALUE : logOdds[pair];
}

/** The strongest wanted pair of each of the joins from..to: for the first few joins that have one, one a cluster. */
export function pairsOfJoins(workings: Workings, from: number, to: number, wanted = (_a: number, _b: number) => true) {
  const { joins, dataset, clusterOf } = workings;
  const found = new Map<number, RowPair>();
  for (const { join, firsts, seconds } of replay(joins, Math.min(to, joins.a.length), dataset)) {
    if (join < from || found.has(clusterOf[joins.a[join]])) continue;
    let strongest = -Infinity;
    for (const a of firsts.slice(0, MOST_ROWS)) {
      for (const b of seconds.slice(0, MOST_ROWS)) {
        const logOdds = wanted(a, b) ? logOddsOfRows(workings, a, b) : -Infinity;
        if (logOdds <= strongest) continue;
        strongest = logOdds;
        found.set(clusterOf[joins.a[join]], [a, b]);
      }
    }
    if (found.size === SAMPLES) break;
  }
  return [...found.values()];
}

/**
 * The few true pairs of the highest rank, one an entity. A pair with no rank is passed over. Where the labels name
 * whole entities, each row is tried with the entity's first row in `order`, which shows every entity that was split.
 */
export function worstTruePairs(
  dataset: Dataset,
  { entityOf, pairs, complete }: RowLabels,
  order: Int32Array,
  rankOf: (a: number, b: number) => number | undefined,
): RowPair[] {
  const top = new Top<RowPair>(SAMPLES);
  const place = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) place[order[i]] = i;
  const offer = (a: number, b: number) => {
    const rank = rankOf(a, b);
    if (rank !== undefined) top.offer(rank, entityOf[a], () => [a, b]);
  };
  if (pairs && (dataset.linking || !complete)) {
    const { a, b, match } = pairs;
    const listed = a.map((_, i) => i).sort((i, j) => place[a[i]] - place[a[j]] || place[b[i]] - place[b[j]]);
    for (const i of listed) if (match[i]) offer(a[i], b[i]);
    return top.items;
  }
  // Where an entity's first row is of the same source, its first row of another source stands in.
  const [first, firstOther] = [0, 1].map(() => new Int32Array(order.length).fill(-1));
  for (const row of order) {
    const entity = entityOf[row];
    if (first[entity] < 0) first[entity] = row;
    else if (firstOther[entity] < 0 && sourceOfRow(dataset, row) !== sourceOfRow(dataset, first[entity]))
      firstOther[entity] = row;
  }
  for (const row of order) {
    const entity = entityOf[row];
    const [a, b] = mayMatch(dataset, first[entity], row) ? [first[entity], row] : [row, firstOther[entity]];
    if (b >= 0 && a !== b) offer(a, b);
  }
  return top.items;
}
