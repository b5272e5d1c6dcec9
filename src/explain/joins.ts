import type { Joins } from "../cluster/joins.ts";

/** Gives the function from two rows to the join that first puts them in one cluster, or to -1 if none does. */
export function joinFinder({ a, b }: Joins, rows: number): (first: number, second: number) => number {
  // A forest of unions by size whose paths are never shortened, so that each edge keeps the join that made it.
  const parents = new Int32Array(rows).map((_, row) => row);
  const sizes = new Int32Array(rows).fill(1);
  const madeBy = new Int32Array(rows).fill(a.length);
  const rootOf = (row: number): number => (parents[row] === row ? row : rootOf(parents[row]));
  for (let join = 0; join < a.length; join++) {
    const [x, y] = [rootOf(a[join]), rootOf(b[join])];
    const [large, small] = sizes[x] >= sizes[y] ? [x, y] : [y, x];
    parents[small] = large;
    sizes[large] += sizes[small];
    madeBy[small] = join;
  }

  return (first, second) => {
    let join = -1;
    for (let x = first, y = second; x !== y; x = parents[x]) {
      if (madeBy[y] < madeBy[x]) [x, y] = [y, x];
      join = madeBy[x];
      if (join === a.length) return -1;
    }
    return join;
  };
}
