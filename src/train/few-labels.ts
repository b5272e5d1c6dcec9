import { findJoins } from "../cluster/joins.ts";
import { DisjointSets } from "../collections/disjoint-sets.ts";
import { priorFor } from "../model/prior.ts";
import { scoreOf } from "../model/scores.ts";
import { obey } from "../predict/obey.ts";
import { scoreCandidates, weighRivals } from "../predict/score.ts";
import type { Runner } from "../stage.ts";
import { type Blocked, clusterHeldOut } from "./blocked.ts";
import { FEW_LABELS, fitPairs, samplePairs } from "./fit-pairs.ts";
import type { RecordLabels } from "./record-labels.ts";
import { judgeJoins, thresholdForPrecision } from "./threshold.ts";

/** Learns from some labels, or none. */
export async function learnFromFew(
  blocked: Blocked,
  known: RecordLabels | undefined,
  settings: { distinct?: boolean[]; minPrecision?: number },
  runner: Runner,
) {
  const { prepared, candidates, prior } = blocked;
  const { dataset, records, plan } = prepared;
  const listed = known?.listed ?? [];
  const distinct = settings.distinct ?? dataset.within.map(() => false);
  let pair = priorFor(prior, plan, records.counts.population);
  let logOdds = await scoreCandidates(prepared, candidates, [pair], runner);

  const probabilities = await weighRivals(records, candidates, logOdds, prior.rivals, runner.run);
  const edges = await obey({ ...candidates, probabilities }, listed, records.size, runner.run);
  const joins = await findJoins(edges, { ...records, distinct, least: 0.5 }, runner.run);
  const entities = new DisjointSets(records.size);
  for (let join = 0; join < joins.a.length; join++) entities.union(joins.a[join], joins.b[join]);
  const entityOf = new Int32Array(records.size).map((_, record) => entities.find(record));
  const labels = Int8Array.from(candidates.a, (a, i) => Number(entityOf[a] === entityOf[candidates.b[i]]));
  const fit = await fitPairs(
    blocked,
    samplePairs(blocked, listed, labels, logOdds, FEW_LABELS),
    entityOf,
    FEW_LABELS,
    runner,
  );
  pair = fit.classifier;
  logOdds = await scoreCandidates(prepared, candidates, fit.heldOut, runner, fit.foldOf);

  const learned = await clusterHeldOut(blocked, { pair, rivals: prior.rivals, distinct, logOdds }, runner.run);
  const calibration = { slope: 1, intercept: 0 };
  const scores = Float64Array.from(learned.joins.levels, (level) => scoreOf(calibration, level));
  const judged = { scores, ...judgeJoins(learned.joins, dataset, (_a, _b, join) => scores[join]) };
  const { minPrecision } = settings;
  const threshold = minPrecision === undefined ? 0.5 : thresholdForPrecision(judged, minPrecision);
  return { learned, calibration, threshold, judged };
}
