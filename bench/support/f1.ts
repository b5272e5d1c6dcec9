import { createReadStream } from "node:fs";
import { parse } from "csv-parse";

/**
 * Pairwise F1, from 0 to 100, computed with none of the product's code. The found file holds either clusters
 * (`cluster_id` and `id`) or pairs (`left_id` and `right_id`, or a join's `id` and `match_id`); the true file holds every true pair.
 */
export async function pairwiseF1(foundPath: string, truePath: string): Promise<number> {
  const key = (a: string, b: string) => JSON.stringify([a, b].sort());
  const pairs = new Set<string>();
  const clusterOf = new Map<string, string>();
  const sizes = new Map<string, number>();
  let pairsInClusters = 0;
  for await (const row of rows(foundPath)) {
    if (row.cluster_id === undefined) {
      if (row.match_id !== "") pairs.add(key(row.left_id ?? row.id, row.right_id ?? row.match_id));
      continue;
    }
    const earlier = sizes.get(row.cluster_id) ?? 0;
    pairsInClusters += earlier;
    sizes.set(row.cluster_id, earlier + 1);
    clusterOf.set(row.id, row.cluster_id);
  }

  let truePairs = 0;
  let hits = 0;
  for await (const { left_id: a, right_id: b } of rows(truePath)) {
    truePairs++;
    if (pairs.has(key(a, b)) || (clusterOf.has(a) && clusterOf.get(a) === clusterOf.get(b))) hits++;
  }
  return (200 * hits) / (pairs.size + pairsInClusters + truePairs);
}

function rows(path: string): AsyncIterable<Record<string, string>> {
  const parser = parse({ columns: true, bom: true });
  return createReadStream(path)
    .on("error", (error) => parser.destroy(error))
    .pipe(parser);
}
