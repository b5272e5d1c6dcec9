import { findPair, type Pairs, pairsOf } from "../block/pairs.ts";
import type { LabelledPair } from "../cluster/ruled-pairs.ts";
import { chance } from "../collections/hash.ts";
import { listFeatures } from "../features/features.ts";
import { probability } from "../learn/calibration.ts";
import { assignFolds } from "../learn/folds.ts";
import { importanceSample } from "../learn/sample.ts";
import { expandedWidth } from "../score/classifier.ts";
import type { Judges } from "../score/score.ts";
import type { PairClassifier } from "../score/scorer.ts";
import type { Runner } from "../stage.ts";
import type { Blocked } from "./blocked.ts";
import { type FeatureSet, type Fit, fitClassifier } from "./fit.ts";
import type { FeatureCache } from "./rows.ts";
import { tokenColumns, weighted } from "./token-columns.ts";

/** A pair to learn from, and how many pairs it stands for. */
export type WeightedPair = LabelledPair & { weight: number };

/** Each candidate's label (1, 0, or -1 where it is unknown), and for each record the lowest record of its entity. */
export interface KnownPairs {
  labels: Int8Array;
  entityOf: Int32Array;
}

/** A classifier, and as its judges those that each never saw the entities of one fold. */
export interface PairFit extends Required<Judges> {
  classifier: PairClassifier;
  sample: WeightedPair[];
}

/** The fit with the same change made to its classifier and to each of its judges. */
export function changedFit(fit: PairFit, change: (classifier: PairClassifier) => PairClassifier): PairFit {
  return { ...fit, classifier: change(fit.classifier), classifiers: fit.classifiers.map(change) };
}

export interface FitOptions extends Pick<FeatureSet, "start" | "floor" | "settings" | "calibrates"> {
  /** It has the features to learn from. */
  cache: FeatureCache;
}

/** About `rows` of the labelled pairs, favouring those of more interest. */
export function weightedPairs({ a, b }: Pairs, labels: Int8Array, interest: (pair: number) => number, rows: number) {
  const { items, weights } = importanceSample(labels, interest, rows, 1);
  return Array.from(
    items,
    (at, i): WeightedPair => ({ a: a[at], b: b[at], match: labels[at] === 1, weight: weights[i] }),
  );
}

/**
 * The labelled candidates, and the listed pairs that blocking missed. Where they are plentiful, a weighted sample
 * that favours the pairs which `rough` log-odds get wrong or doubt: the rest would never be support vectors. It fills
 * about `cells` of the matrix.
 */
export function samplePairs(
  { prepared, candidates }: Blocked,
  listed: LabelledPair[],
  labels: Int8Array,
  rough: Float32Array,
  cells: number,
): WeightedPair[] {
  const rows = cells / expandedWidth(listFeatures(prepared.plan));
  const interest = (pair: number) => 0.005 + probability(labels[pair] ? -rough[pair] : rough[pair]) ** 0.7;
  // They are the oddest matches, so more than a twentieth of the rows would skew the fit.
  const missed = listed.filter((pair) => findPair(candidates, pair.a, pair.b) < 0);
  const kept = missed.filter((_, i) => chance(i, 2) * missed.length < rows / 20);
  return [...weightedPairs(candidates, labels, interest, rows), ...kept.map((pair) => ({ ...pair, weight: 1 }))];
}

/** Trains the pair SVM, with folds cut by entity. */
export async function fitPairs(
  { prepared: { records } }: Blocked,
  sample: WeightedPair[],
  entityOf: Int32Array,
  { cache, ...options }: FitOptions,
  runner: Runner,
): Promise<PairFit> {
  const matches = new Int32Array(records.size);
  for (const { a, match } of sample) if (match) matches[entityOf[a]]++;
  const entityFolds = assignFolds(matches);
  const foldOf = Uint8Array.from(entityOf, (entity) => entityFolds[entity]);

  // Measures of text are so alike that labels must be free to set one against another. No other difference may count for a match.
  const features = cache.features.map((feature) => ({
    ...feature,
    sign: options.floor === undefined && feature.ofText ? undefined : feature.sign,
    isHeld: feature.cheap && !feature.ofText,
  }));
  const { values, terms } = await cache.rowsOf(pairsOf(sample), runner);
  const learnsWords = options.settings.some(({ sparseFreedom }) => sparseFreedom > 0);
  const tokens = learnsWords ? tokenColumns(records, terms, entityOf) : undefined;
  const { mean, folds } = await fitClassifier(
    {
      ...{ ...options, features, values, tokens },
      labels: Uint8Array.from(sample, ({ match }) => Number(match)),
      weights: Float32Array.from(sample, ({ weight }) => weight),
      folds: Uint8Array.from(sample, ({ a }) => foldOf[a]),
      otherFolds: Uint8Array.from(sample, ({ b }) => foldOf[b]),
    },
    runner,
  );

  const withTokens = ({ tokenWeights, ...classifier }: Fit): PairClassifier => ({
    ...classifier,
    population: records.counts.population,
    tokens: weighted(tokens?.tokens ?? [], tokenWeights),
  });
  return { classifier: withTokens(mean), classifiers: folds.map(withTokens), foldOf, sample };
}
