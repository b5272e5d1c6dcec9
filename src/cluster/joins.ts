import { DisjointSets } from "../collections/disjoint-sets.ts";
import { Growing } from "../collections/memory.ts";
import { descending, groupBy, membersOf } from "../collections/sorting.ts";
import { pace, type RunOptions } from "../run.ts";
import { type Copies, firstRow } from "../store/copies.ts";
import { type Edges, type Limits, linkComponent, MUST } from "./linkage.ts";

/**
 * The steps by which records grow into clusters, from the surest down. Each names two groups by their lowest records.
 * A threshold is a cut in this list, so one list serves every threshold.
 */
export interface Joins {
  a: Int32Array;
  b: Int32Array;
  levels: Float32Array;
}

/** Clusters each connected component on its own: groups can only join where some pair reaches `limits.least`. */
export async function findJoins(edges: Edges, limits: Limits, run: RunOptions): Promise<Joins> {
  const { a, b, probabilities } = edges;
  const records = limits.sourceOf.length;
  const sets = new DisjointSets(records);
  for (let edge = 0; edge < a.length; edge++) if (probabilities[edge] >= limits.least) sets.union(a[edge], b[edge]);
  const components = groupBy(a.length, records, (edge) => {
    const root = sets.find(a[edge]);
    return probabilities[edge] >= limits.least || root === sets.find(b[edge]) ? root : -1;
  });

  const [firsts, seconds, levels] = [new Growing(Int32Array), new Growing(Int32Array), new Growing(Float32Array)];
  const report = (first: number, second: number, level: number) => {
    firsts.push(first);
    seconds.push(second);
    levels.push(level);
  };
  const { starts, items } = components;
  const step = pace(run, "clustering", items.length);
  for (let root = 0, paused = 0; root < records; root++) {
    const size = starts[root + 1] - starts[root];
    if (size === 1 && !limits.extents)
      report(a[items[starts[root]]], b[items[starts[root]]], probabilities[items[starts[root]]]);
    else if (size > 0)
      for (const _ of linkComponent(edges, membersOf(components, root), limits, report)) await step(paused);
    if (starts[root + 1] - paused < 4096) continue;
    paused = starts[root + 1];
    await step(paused);
  }
  const order = descending(levels.toArray());
  return {
    a: order.map((join) => firsts.items[join]),
    b: order.map((join) => seconds.items[join]),
    levels: new Float32Array(order.length).map((_, i) => levels.items[order[i]]),
  };
}

/** The same joins between rows, after those that put identical rows together. */
export function joinsOfRows(joins: Joins, copies: Copies): Joins {
  const { rows, rowStarts } = copies;
  const twins = rows.length - (rowStarts.length - 1);
  const total = twins + joins.a.length;
  const [a, b, levels] = [new Int32Array(total), new Int32Array(total), new Float32Array(total).fill(MUST)];
  let count = 0;
  for (let record = 0; count < twins; record++) {
    for (let at = rowStarts[record] + 1; at < rowStarts[record + 1]; at++) {
      a[count] = firstRow(copies, record);
      b[count++] = rows[at];
    }
  }
  for (let join = 0; join < joins.a.length; join++) {
    a[twins + join] = firstRow(copies, joins.a[join]);
    b[twins + join] = firstRow(copies, joins.b[join]);
  }
  levels.set(joins.levels, twins);
  return { a, b, levels };
}
