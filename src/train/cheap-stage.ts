/** Trains the pair SVM's cheap features to decide clear pairs by themselves, and finds how far they may. */

import { pairsOf } from "../block/pairs.ts";
import { descending } from "../collections/sorting.ts";
import { listFeatures } from "../features/features.ts";
import { calibrate } from "../learn/calibration.ts";
import { CHEAP_STAGE } from "../parameters.ts";
import { scaled } from "../score/classifier.ts";
import { scorePairs } from "../score/score.ts";
import type { PairClassifier } from "../score/scorer.ts";
import type { Runner } from "../stage.ts";
import type { Blocked } from "./blocked.ts";
import { rounded } from "./fit.ts";
import { changedFit, fitPairs, type KnownPairs, type PairFit, type WeightedPair, weightedPairs } from "./fit-pairs.ts";
import { FeatureCache } from "./rows.ts";

/** Whether there are enough labels of each kind to find the bounds. */
export function showsCheapStage(labels: Int8Array): boolean {
  const matches = labels.reduce((sum, label) => sum + label, 0);
  return Math.min(matches, labels.length - matches) >= CHEAP_STAGE.fewestOfAKind;
}

/** Fits the cheap features alone. Gives their log-odds for each candidate, and the weights for the whole SVM to start from. */
export async function fitCheaply(blocked: Blocked, { labels, entityOf }: KnownPairs, runner: Runner) {
  const { prepared, candidates } = blocked;
  const { similarity } = candidates;
  const interest = (pair: number) => 0.02 + (labels[pair] ? 1 - similarity[pair] : similarity[pair]) ** 2;
  const sample = weightedPairs(candidates, labels, interest, CHEAP_STAGE.rows);
  const features = listFeatures(prepared.plan).filter(({ cheap }) => cheap);
  const options = { cache: new FeatureCache(prepared, features), settings: CHEAP_STAGE.settings, calibrates: true };
  const { classifier } = await fitPairs(blocked, sample, entityOf, options, runner);
  const logOdds = await scorePairs(prepared, candidates, { classifiers: [cheaplyOnly(classifier)] }, runner);
  return { start: scaled(classifier, CHEAP_STAGE.share), logOdds };
}

/** The classifier whose cheap stage decides every pair, by its plain sum. */
const cheaplyOnly = (classifier: PairClassifier): PairClassifier => ({
  ...classifier,
  cheapStage: { slope: 1, intercept: 0, cut: -Infinity, sure: -Infinity },
});

/** Goes through the pairs from the highest value down, and gives a value just above the first that does too much harm. */
function boundOf(values: Float32Array, harmOf: (pair: number) => number, allowed: number, narrowest: number): number {
  let harm = 0;
  for (const pair of descending(values)) {
    if (values[pair] <= narrowest) break;
    harm += harmOf(pair);
    if (harm > allowed) return Math.ceil(1000 * values[pair] + 0.5) / 1000;
  }
  return narrowest;
}

/** From each pair's cheap sum and its log-odds by all the features: how to read that sum, and where it decides. */
export function cheapBounds(
  pairs: Pick<WeightedPair, "match" | "weight">[],
  sums: Float32Array,
  logOdds: Float32Array,
  narrowest = CHEAP_STAGE.narrowestBound,
) {
  const [matches, nonMatches] = [true, false].map((kind) =>
    pairs.map(({ match, weight }) => (match === kind ? weight : 0)),
  );
  const fitted = calibrate({ values: sums, matches, nonMatches }, { slope: 1, intercept: 0 });
  // Easy training pairs would make the sums surer than they were when fitted alone, and then decide every pair.
  const slope = Math.min(fitted.slope, 1 / CHEAP_STAGE.share);
  const intercept = (fitted.intercept * slope) / fitted.slope;
  const estimates = sums.map((sum) => slope * sum + intercept);
  const isTaken = (pair: number) => logOdds[pair] > 0;
  const mistakes = pairs.reduce(
    (sum, { match, weight }, pair) =>
      sum + weight * Number(match !== isTaken(pair)) + CHEAP_STAGE.unseenMistakes * matches[pair],
    0,
  );
  const ofDropping = (pair: number) => (isTaken(pair) ? matches[pair] - nonMatches[pair] : 0);
  const ofTaking = (pair: number) => (isTaken(pair) ? 0 : nonMatches[pair] - matches[pair]);
  const lowestFirst = estimates.map((estimate) => -estimate);
  return {
    slope: rounded(slope),
    intercept: rounded(intercept),
    cut: -boundOf(lowestFirst, ofDropping, CHEAP_STAGE.mostHarm.cut * mistakes, narrowest),
    sure: boundOf(estimates, ofTaking, CHEAP_STAGE.mostHarm.sure * mistakes, narrowest),
  };
}

/** The fit with a cheap stage, whose bounds come from the held-out scores of the pairs that it learned from. */
export async function withCheapStage({ sample }: Blocked, fit: PairFit, cache: FeatureCache, runner: Runner) {
  const pairs = pairsOf(fit.sample);
  const sums = await cache.score(pairs, changedFit(fit, cheaplyOnly), runner);
  const narrowest = sample ? CHEAP_STAGE.narrowestInSample : undefined;
  const cheapStage = cheapBounds(fit.sample, sums, await cache.score(pairs, fit, runner), narrowest);
  return changedFit(fit, (each) => ({ ...each, cheapStage }));
}
