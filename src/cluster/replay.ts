import { DisjointSets } from "../collections/disjoint-sets.ts";
import { shared } from "../collections/memory.ts";
import { type Dataset, sourceOfRow } from "../table/dataset.ts";
import { pairsWithin } from "../table/pair-counts.ts";
import type { Joins } from "./joins.ts";

type Rows = Pick<Dataset, "starts" | "within" | "size">;

/** The new pairs that one join makes: every row of `firsts` with every row of `seconds`. */
export interface Block {
  join: number;
  firsts: readonly number[];
  seconds: readonly number[];
}

/** Takes the first `count` joins in turn. A block is valid until the next is asked for. Firsts are of the earlier source. */
export function* replay(joins: Joins, count: number, dataset: Rows): Generator<Block> {
  const { within } = dataset;
  const sets = new DisjointSets(dataset.size);
  /** Each cluster's rows, by source. */
  const clusters = new Map<number, number[][]>();
  const take = (row: number): number[][] => {
    const root = sets.find(row);
    const members = clusters.get(root);
    clusters.delete(root);
    return members ?? within.map((_, source) => (source === sourceOfRow(dataset, row) ? [row] : []));
  };

  for (let join = 0; join < count; join++) {
    const x = take(joins.a[join]);
    const y = take(joins.b[join]);
    for (let first = 0; first < within.length; first++) {
      if (within[first]) yield { join, firsts: x[first], seconds: y[first] };
      for (let second = first + 1; second < within.length; second++) {
        yield { join, firsts: x[first], seconds: y[second] };
        yield { join, firsts: y[first], seconds: x[second] };
      }
    }
    for (let source = 0; source < within.length; source++) {
      const [large, small] = x[source].length >= y[source].length ? [x[source], y[source]] : [y[source], x[source]];
      for (const row of small) large.push(row);
      x[source] = large;
    }
    clusters.set(sets.union(joins.a[join], joins.b[join]), x);
  }
}

/** How many new pairs each join makes. */
export function pairsByJoin(joins: Joins, dataset: Rows): Float64Array {
  const pairs = new Float64Array(joins.a.length);
  for (const { join, firsts, seconds } of replay(joins, pairs.length, dataset))
    pairs[join] += firsts.length * seconds.length;
  return pairs;
}

/** Numbers the clusters that the first `count` joins make, in the order in which `rows` meets them. */
export function numberClusters(joins: Joins, count: number, rows: Int32Array, dataset: Rows) {
  const sets = new DisjointSets(rows.length);
  for (let join = 0; join < count; join++) sets.union(joins.a[join], joins.b[join]);

  // Each row's root is itself or an earlier row. By these, rows are counted nearly in order, which suits the cache.
  const clusterOf = shared(Int32Array, rows.length);
  for (let row = 0; row < rows.length; row++) clusterOf[row] = sets.find(row);
  const matchCount = pairsWithin(clusterOf, dataset);
  return { clusterOf, clusterCount: renumber(clusterOf, rows), matchCount };
}

/** Replaces each row's root by its cluster's number, and gives how many there are. */
function renumber(clusterOf: Int32Array, rows: Int32Array): number {
  let count = 0;
  // A root that has been met holds the complement of its number.
  for (let at = 0; at < rows.length; at++) {
    const root = clusterOf[rows[at]];
    if (root >= 0 && clusterOf[root] >= 0) clusterOf[root] = ~count++;
  }
  for (let row = 0; row < rows.length; row++) {
    clusterOf[row] = clusterOf[row] < 0 ? ~clusterOf[row] : clusterOf[clusterOf[row]];
  }
  return count;
}
