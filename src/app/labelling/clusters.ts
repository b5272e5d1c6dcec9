import { scoreOf } from "../../cluster/scores.ts";
import { descending, groupBy, membersOf, where } from "../../collections/sorting.ts";
import { Explainer } from "../../explain/explainer.ts";
import type { Outcome } from "../../predict/predict.ts";
import { firstRow } from "../../store/copies.ts";
import { writtenOrder } from "../../table/dataset.ts";
import type { Clusters, Link } from "../page/subject.ts";

/** An outcome's clusters, for the review page. Each goes by its first row, from 1, which outlasts most refits. */
export function clustersOf(outcome: Outcome): Clusters {
  const { dataset, clusterOf: numberOf, clusterCount, candidates, probabilities, model, threshold } = outcome;
  const { copies, records } = outcome.prepared;
  const members = groupBy(dataset.size, clusterCount, (row) => numberOf[row]);
  const ends = [candidates.a, candidates.b].map((end) => groupBy(end.length, records.size, (pair) => end[pair]));
  const clusterOf = (row: number) => (row in numberOf ? membersOf(members, numberOf[row])[0] + 1 : undefined);
  const linkOf = (pair: number): Link => ({
    a: firstRow(copies, candidates.a[pair]),
    b: firstRow(copies, candidates.b[pair]),
    score: scoreOf(model.calibration, probabilities[pair]),
  });
  let explainer: Explainer | undefined;
  return {
    clusterOf,
    current: (id) => clusterOf(id - 1),
    rowsOf: (cluster) => Array.from(membersOf(members, numberOf[cluster - 1])),
    linksOf(rows) {
      const pairs = rows.flatMap((row) => ends.flatMap((end) => [...membersOf(end, copies.recordOf[row])]));
      return Array.from(new Set(pairs), linkOf);
    },
    *weakLinks() {
      const clusterAt = (record: number) => numberOf[firstRow(copies, record)];
      const inside = where(
        probabilities.length,
        (pair) => clusterAt(candidates.a[pair]) === clusterAt(candidates.b[pair]),
      );
      for (const place of descending(Float32Array.from(inside, (pair) => probabilities[pair])).reverse()) {
        const link = linkOf(inside[place]);
        if (link.score >= threshold) yield link;
      }
    },
    *all() {
      for (let cluster = 0; cluster < clusterCount; cluster++) {
        const rows = membersOf(members, cluster);
        if (rows.length > 1) yield rows[0] + 1;
      }
    },
    explain(a, b) {
      explainer ??= new Explainer(outcome);
      return explainer.explain(...(dataset.linking ? writtenOrder(dataset)(a, b) : ([a, b] as const)));
    },
  };
}
