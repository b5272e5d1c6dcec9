/** From scored pairs to clusters and matches. */
import { findJoins, type Joins, joinsOfRows } from "../cluster/joins.ts";
import type { Edges, Limits } from "../cluster/linkage.ts";
import { numberClusters, replay } from "../cluster/replay.ts";
import { scoreOf } from "../cluster/scores.ts";
import { type Cardinality, distinctSources } from "../labels/cardinality.ts";
import type { Model } from "../model/model.ts";
import type { RunOptions } from "../run.ts";
import { knownSources } from "../schema/sources.ts";
import type { Copies } from "../store/copies.ts";
import { type Dataset, writtenOrder } from "../table/dataset.ts";

/** Joins records along their edges, down to the level `least`, and makes clusters and matches at the threshold. */
export async function clusterEdges(
  model: Model,
  edges: Edges,
  { dataset, copies, ...limits }: { dataset: Dataset; copies: Copies } & Pick<Limits, "sourceOf" | "extents">,
  { threshold, least, cardinality }: { threshold: number; least: number; cardinality?: Cardinality },
  run: RunOptions,
) {
  const { within } = dataset;
  const known = knownSources(model.plan, dataset.sources);
  const distinct = cardinality
    ? distinctSources(cardinality)
    : within.map((own, source) => !own && model.distinct[known[source]] === true);
  const joins = joinsOfRows(await findJoins(edges, { ...limits, within, distinct, least }, run), copies);
  return { distinct, ...cutJoins(model, joins, dataset, copies, threshold) };
}

/** The clusters and matches that joins of rows make at a threshold. */
export function cutJoins(model: Model, joins: Joins, dataset: Dataset, copies: Copies, threshold: number) {
  const scoreAt = (join: number) => scoreOf(model.calibration, joins.levels[join]);
  let accepted = 0;
  while (accepted < joins.levels.length && scoreAt(accepted) >= threshold) accepted++;

  function* eachMatch(): Generator<[number, number, number]> {
    const inOrder = writtenOrder(dataset);
    for (const { join, firsts, seconds } of replay(joins, accepted, dataset)) {
      const score = scoreAt(join);
      for (const a of firsts) {
        for (const b of seconds) {
          const pair = inOrder(a, b);
          yield [pair[0], pair[1], score];
        }
      }
    }
  }
  return { joins, accepted, threshold, eachMatch, ...numberClusters(joins, accepted, copies.rows, dataset) };
}
