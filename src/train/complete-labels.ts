import { descending } from "../collections/sorting.ts";
import { listFeatures } from "../features/features.ts";
import { POOLED } from "../features/pooled.ts";
import { matchTest, type RowLabels, truePairCount } from "../labels/row-labels.ts";
import { SVM } from "../parameters.ts";
import { warn } from "../run.ts";
import { scorePairs } from "../score/score.ts";
import type { Runner } from "../stage.ts";
import { type Blocked, clusterHeldOut } from "./blocked.ts";
import { fitCheaply, showsCheapStage, withCheapStage } from "./cheap-stage.ts";
import { fitPairs, samplePairs } from "./fit-pairs.ts";
import { fitRivals } from "./fit-rivals.ts";
import { candidateLabels, type RecordLabels, surplusShares } from "./record-labels.ts";
import { FeatureCache } from "./rows.ts";
import { chooseThreshold, judgeJoins } from "./threshold.ts";

/** The share of the best-scored candidates that are listed as matches: near 1 if the list is complete. */
function listedShare(labels: Int8Array, logOdds: Float32Array): number {
  const listed = descending(logOdds).map((pair) => labels[pair]);
  const top = listed.subarray(0, Math.ceil(listed.reduce((sum, label) => sum + label, 0) / 2));
  return top.reduce((sum, label) => sum + label, 0) / (top.length || 1);
}

/**
 * Learns where every true match is known, and sets the threshold by the held-out final decisions. It does not start
 * from the prior, which costs accuracy here: such labels may well mean something else by "the same".
 */
export async function learnFromAll(
  blocked: Blocked,
  truth: RowLabels,
  known: RecordLabels,
  settings: { distinct?: boolean[]; minPrecision?: number },
  runner: Runner,
) {
  const { candidates, prepared } = blocked;
  const { dataset, records } = prepared;
  const labels = candidateLabels(candidates, known);

  const pairs = { labels, entityOf: known.entityOf };
  const cheap = await fitCheaply(blocked, pairs, runner);
  const isStaged = showsCheapStage(labels);
  // The fields together stand in for weights by column. Where labels give those, they only make sparse tables worse.
  const features = listFeatures(prepared.plan).filter(({ id }) => !POOLED.some((pooled) => pooled.id === id));
  const sample = samplePairs(blocked, known.listed, labels, cheap.logOdds, SVM.cells);
  const options = { cache: new FeatureCache(prepared, features), settings: SVM.settings, calibrates: true };
  const start = isStaged ? cheap.start : undefined;
  const whole = await fitPairs(blocked, sample, known.entityOf, { ...options, start }, runner);
  const fit = isStaged ? await withCheapStage(blocked, whole, options.cache, runner) : whole;
  const logOdds = await scorePairs(prepared, candidates, fit, runner);
  const rivals = await fitRivals(blocked, logOdds, pairs, fit.foldOf, runner);

  const matches = known.listed.filter(({ match }) => match);
  const distinct =
    settings.distinct ??
    surplusShares(records, matches).map((share, source) => !dataset.within[source] && share <= SVM.toleratedLoss);
  const learned = await clusterHeldOut(blocked, { pair: fit.classifier, rivals, distinct, logOdds }, runner);

  const listed = listedShare(labels, logOdds);
  if (listed < SVM.plainlyIncomplete) {
    warn(
      runner.run,
      `The matches look incomplete: only ${Math.round(100 * listed)}% of the surest pairs are among them, and the ` +
        "rest were taken as non-matches.\nIf the labels leave true matches out, add --partial-labels.",
    );
  }

  const isMatch = matchTest(dataset, truth);
  const counts = judgeJoins(learned.joins, dataset, (a, b) => Number(isMatch(a, b)));
  const truePairs = truePairCount(dataset, truth);
  return { learned, ...chooseThreshold(learned.joins.levels, counts, truePairs, settings.minPrecision) };
}
