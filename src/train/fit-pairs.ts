import { findPair } from "../blocking/pairs.ts";
import { chance } from "../collections/hash.ts";
import { listFeatures, readsText } from "../features/features.ts";
import { POOLED } from "../features/pooled.ts";
import { probability } from "../learn/calibration.ts";
import type { Setting } from "../learn/cross-validation.ts";
import { assignFolds } from "../learn/folds.ts";
import { importanceSample } from "../learn/sample.ts";
import type { Classifier } from "../model/classifier.ts";
import { expandedWidth } from "../model/classifier.ts";
import type { PairClassifier } from "../model/scorer.ts";
import type { LabelledPair } from "../predict/obey.ts";
import type { Runner } from "../stage.ts";
import type { Blocked } from "./blocked.ts";
import { type Fit, fitClassifier } from "./fit.ts";
import type { KeptRows } from "./kept-rows.ts";
import { measureRows, tokenColumns, weighted } from "./rows.ts";

/** A pair to learn from, and how many pairs it stands for. */
export type WeightedPair = LabelledPair & { weight: number };

export interface PairFit {
  classifier: PairClassifier;
  /** For each fold, the classifier that never saw its entities. */
  heldOut: PairClassifier[];
  foldOf: Uint8Array;
  /** The learned words as terms of these records, by their keys. */
  terms?: Map<string, number>;
}

export interface FitOptions {
  /** The weights to start from, and to stay near. */
  start?: Classifier;
  floor?: number;
  /** The regularisations to try, from the simplest. */
  settings: Setting[];
  /** Whether the labels are fit to set the scale of the log-odds, as guessed or chosen ones are not. */
  calibrates: boolean;
  /** With a `start`: rows that need not be measured again. */
  kept?: KeptRows;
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
  const { items, weights } = importanceSample(labels, interest, rows, 1);
  const { a, b } = candidates;
  const sample = Array.from(items, (pair, i) => ({
    a: a[pair],
    b: b[pair],
    match: labels[pair] === 1,
    weight: weights[i],
  }));

  // They are the oddest matches, so more than a twentieth of the rows would skew the fit.
  const missed = listed.filter((pair) => findPair(candidates, pair.a, pair.b) < 0);
  const kept = missed.filter((_, i) => chance(i, 2) * missed.length < rows / 20);
  return [...sample, ...kept.map((pair) => ({ ...pair, weight: 1 }))];
}

/** Trains the pair SVM, with folds cut by entity. */
export async function fitPairs(
  { prepared: { records, plan } }: Blocked,
  sample: WeightedPair[],
  entityOf: Int32Array,
  { kept, ...options }: FitOptions,
  runner: Runner,
): Promise<PairFit> {
  const { population } = records.counts;
  const matches = new Int32Array(records.size);
  for (const { a, match } of sample) if (match) matches[entityOf[a]]++;
  const entityFolds = assignFolds(matches);
  const foldOf = Uint8Array.from(entityOf, (entity) => entityFolds[entity]);

  const pairs = { a: Int32Array.from(sample, ({ a }) => a), b: Int32Array.from(sample, ({ b }) => b) };
  // The fields together stand in for weights by column. Where labels give those, they only make sparse tables worse.
  const features = listFeatures(plan)
    .filter(({ id }) => options.start || !POOLED.some((pooled) => pooled.id === id))
    // Measures of text are so alike that labels must be free to set one against another. No other difference may count for a match.
    .map((feature) =>
      options.floor === undefined && readsText(plan, feature) ? { ...feature, sign: undefined } : feature,
    );
  const rows = await (kept ? kept.rowsOf(pairs, runner) : measureRows({ records, plan, pairs, features }, runner));
  const learnsWords = options.settings.some(({ sparseFreedom }) => sparseFreedom > 0);
  const columns = learnsWords ? tokenColumns(records, rows, entityOf) : undefined;
  const { mean, folds } = await fitClassifier(
    {
      ...{ ...options, features, values: rows.values, tokens: columns },
      labels: Uint8Array.from(sample, ({ match }) => Number(match)),
      weights: Float32Array.from(sample, ({ weight }) => weight),
      folds: Uint8Array.from(pairs.a, (record) => foldOf[record]),
      otherFolds: Uint8Array.from(pairs.b, (record) => foldOf[record]),
    },
    runner,
  );

  const withWords = ({ tokenWeights, ...classifier }: Fit): PairClassifier => ({
    ...classifier,
    population,
    tokens: weighted(columns?.tokens ?? [], tokenWeights),
  });
  return { classifier: withWords(mean), heldOut: folds.map(withWords), foldOf, terms: columns?.termOf };
}
