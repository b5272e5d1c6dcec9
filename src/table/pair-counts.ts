import type { Dataset } from "./dataset.ts";

/** How many pairs of rows may match. */
export function pairCount({ starts, within }: Pick<Dataset, "starts" | "within">): number {
  return within.reduce((pairs, own, source) => {
    const size = starts[source + 1] - starts[source];
    return pairs + size * starts[source] + (own ? (size * (size - 1)) / 2 : 0);
  }, 0);
}

/** How many pairs of rows share a group, of those that may match. In a sample, a pair has the weight of its later row. */
export function pairsWithin(
  groupOf: Int32Array,
  dataset: Pick<Dataset, "starts" | "within" | "size">,
  weights?: Float32Array,
): number {
  const [earlier, own] = [new Int32Array(dataset.size), new Int32Array(dataset.size)];
  let pairs = 0;
  for (const [source, within] of dataset.within.entries()) {
    for (let at = dataset.starts[source]; at < dataset.starts[source + 1]; at++) {
      const group = groupOf[at];
      pairs += (earlier[group] + (within ? own[group] : 0)) * (weights ? weights[at] : 1);
      own[group]++;
    }
    for (let group = 0; group < own.length; group++) earlier[group] += own[group];
    own.fill(0);
  }
  return pairs;
}

/** How many pairs of rows share a group in both of two groupings. */
export function pairsWithinBoth(
  first: Int32Array,
  second: Int32Array,
  dataset: Dataset,
  weights?: Float32Array,
): number {
  const groups = new Map<number, number>();
  const groupOf = first.map((group, row) => {
    const key = group * dataset.size + second[row];
    return groups.get(key) ?? groups.set(key, groups.size).size - 1;
  });
  return pairsWithin(groupOf, dataset, weights);
}
