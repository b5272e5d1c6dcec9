import { descending } from "../collections/sorting.ts";
import { matchTest, type RowLabels, truePairCount } from "../labels/row-labels.ts";
import { scoreCandidates } from "../predict/score.ts";
import { warn } from "../run.ts";
import type { Runner } from "../stage.ts";
import { type Blocked, clusterHeldOut } from "./blocked.ts";
import { fitPairs, samplePairs } from "./fit-pairs.ts";
import { fitRivals } from "./fit-rivals.ts";
import { fitScreen } from "./fit-screen.ts";
import { candidateLabels, type RecordLabels, surplusShares } from "./record-labels.ts";
import { chooseThreshold, judgeJoins } from "./threshold.ts";

/** More numbers than this in the matrix cost time and add no accuracy. */
const CELLS = 5_000_000;
/** From the simplest: no weights for words, then ever freer ones. Cross-validation chooses. */
const SETTINGS = [
  { cost: 0.001, sparseFreedom: 0 },
  { cost: 0.001, sparseFreedom: 4 },
  { cost: 0.001, sparseFreedom: 20 },
  { cost: 0.005, sparseFreedom: 10 },
];
/** A source counts as distinct if that would cost less than this share of the matches. */
const TOLERATED_LOSS = 0.03;
/** With complete labels, far more than this share of the best-scored pairs are listed. */
const PLAINLY_INCOMPLETE = 0.75;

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

  const { screen, logOdds: rough, dropped } = await fitScreen(blocked, { labels, entityOf: known.entityOf }, runner);
  const pairs = samplePairs(blocked, known.listed, labels, rough, CELLS);
  const fit = await fitPairs(blocked, pairs, known.entityOf, { settings: SETTINGS, calibrates: true }, runner);
  const logOdds = await scoreCandidates(prepared, candidates, fit.heldOut, runner, fit.foldOf, dropped);
  const rivals = await fitRivals(blocked, logOdds, { labels, entityOf: known.entityOf }, fit.foldOf, runner);

  const matches = known.listed.filter(({ match }) => match);
  const distinct =
    settings.distinct ??
    surplusShares(records, matches).map((share, source) => !dataset.within[source] && share <= TOLERATED_LOSS);
  const learned = await clusterHeldOut(
    blocked,
    { pair: { ...fit.classifier, screen }, rivals, distinct, logOdds, screened: rough },
    runner,
  );

  const listed = listedShare(labels, logOdds);
  if (listed < PLAINLY_INCOMPLETE) {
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
