import { DisjointSets } from "../collections/disjoint-sets.ts";
import { type Copies, firstRow } from "../store/copies.ts";
import type { Joins } from "./joins.ts";
import { MUST } from "./linkage.ts";

/** The same joins between rows, after those that put identical rows together. */
export function joinsOfRows(joins: Joins, copies: Copies): Joins {
  const { rows, rowStarts, recordOf } = copies;
  const twins = rows.length - (rowStarts.length - 1);
  const total = twins + joins.a.length;
  const [a, b, levels] = [new Int32Array(total), new Int32Array(total), new Float32Array(total).fill(MUST)];
  let count = 0;
  for (const row of rows) {
    a[count] = firstRow(copies, recordOf[row]);
    if (a[count] !== row && count < twins) b[count++] = row;
  }
  for (let join = 0; join < joins.a.length; join++) {
    a[twins + join] = firstRow(copies, joins.a[join]);
    b[twins + join] = firstRow(copies, joins.b[join]);
  }
  levels.set(joins.levels, twins);
  return { a, b, levels };
}

/** The new pairs that one join makes: every row of `firsts` with every row of `seconds`. */
export interface Block {
  join: number;
  firsts: readonly number[];
  seconds: readonly number[];
}

interface Members {
  lefts: number[];
  rights: number[];
}

/** Takes the first `count` joins in turn. A block is valid until the next is asked for. In linking, firsts are left. */
export function* replay(
  joins: Joins,
  count: number,
  { size, leftSize, linking }: { size: number; leftSize: number; linking: boolean },
): Generator<Block> {
  const sets = new DisjointSets(size);
  const clusters = new Map<number, Members>();
  const take = (row: number): Members => {
    const root = sets.find(row);
    const members = clusters.get(root);
    clusters.delete(root);
    return members ?? (row < leftSize ? { lefts: [row], rights: [] } : { lefts: [], rights: [row] });
  };
  for (let join = 0; join < count; join++) {
    const x = take(joins.a[join]);
    const y = take(joins.b[join]);
    yield { join, firsts: x.lefts, seconds: linking ? y.rights : y.lefts };
    if (linking) yield { join, firsts: y.lefts, seconds: x.rights };
    const [large, small] = x.lefts.length + x.rights.length >= y.lefts.length + y.rights.length ? [x, y] : [y, x];
    for (const row of small.lefts) large.lefts.push(row);
    for (const row of small.rights) large.rights.push(row);
    clusters.set(sets.union(joins.a[join], joins.b[join]), large);
  }
}

/** Numbers the clusters that the first `count` joins make, in the order in which `rows` meets them. */
export function numberClusters(joins: Joins, count: number, rows: Int32Array, leftSize: number, linking: boolean) {
  const sets = new DisjointSets(rows.length);
  for (let join = 0; join < count; join++) sets.union(joins.a[join], joins.b[join]);
  const numberOf = new Int32Array(rows.length).fill(-1);
  const clusterOf = new Int32Array(rows.length);
  const lefts = new Int32Array(rows.length);
  let clusterCount = 0;
  let matchCount = 0;
  for (const row of rows) {
    const root = sets.find(row);
    if (numberOf[root] < 0) numberOf[root] = clusterCount++;
    const cluster = numberOf[root];
    clusterOf[row] = cluster;
    // Left rows come first, so a right row meets all of its cluster's.
    if (!linking || row >= leftSize) matchCount += lefts[cluster];
    if (row < leftSize) lefts[cluster]++;
  }
  return { clusterOf, clusterCount, matchCount };
}
