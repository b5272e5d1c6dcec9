import type { Feature } from "./features.ts";

// Each graded feature x stands in the SVM as x, x² and exp(x) - 1, which lets a linear model bend.
// The "- 1" only shifts the bias, and makes a feature of 0 cost nothing.

export const widthOf = (feature: Feature): number => (feature.flag ? 1 : 3);

export function expandedWidth(features: readonly Feature[]): number {
  return features.reduce((sum, feature) => sum + widthOf(feature), 0);
}

/** Writes one row of the matrix. */
export function expandInto(features: readonly Feature[], values: Float64Array, row: Float32Array, start: number): void {
  for (let i = 0, at = start; i < features.length; i++) {
    const x = values[i];
    row[at++] = x;
    if (features[i].flag) continue;
    row[at++] = x * x;
    row[at++] = Math.exp(x) - 1;
  }
}

/** A feature with its learned weights, in log-odds. */
export interface WeightedFeature extends Feature {
  /** One for a flag, or else one each for x, x² and exp(x) - 1. */
  weights: number[];
  /** What it adds for an average candidate pair of the training tables. */
  typical: number;
}

/** What a feature adds to the decision value when it is x. */
export function contribution(weights: readonly number[], x: number): number {
  if (x === 0) return 0;
  if (weights.length === 1) return weights[0] * x;
  return (weights[0] + weights[1] * x) * x + weights[2] * (x === 1 ? Math.E - 1 : Math.exp(x) - 1);
}

/** A linear classifier whose decision value is the log-odds of a match. */
export interface Classifier {
  features: WeightedFeature[];
  bias: number;
}

export function decisionValue({ features, bias }: Classifier, values: Float64Array): number {
  let sum = bias;
  for (let i = 0; i < features.length; i++) sum += contribution(features[i].weights, values[i]);
  return sum;
}
