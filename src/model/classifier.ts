import type { Feature } from "../features/features.ts";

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

function bend(plain: number, squared: number, exponential: number, x: number): number {
  return (plain + squared * x) * x + exponential * (x === 1 ? Math.E - 1 : Math.exp(x) - 1);
}

/** What a feature adds to the decision value when it is x. */
export function contribution([plain, squared = 0, exponential = 0]: readonly number[], x: number): number {
  return x === 0 ? 0 : bend(plain, squared, exponential, x);
}

/** A linear classifier whose decision value is the log-odds of a match. */
export interface Classifier {
  features: WeightedFeature[];
  bias: number;
}

/** Gives the function from a pair's features to their decision value: the bias and each one's `contribution`. */
export function decider({ features, bias }: Classifier): (values: Float64Array) => number {
  const flat = Float64Array.from(features.flatMap(({ weights }) => [0, 1, 2].map((power) => weights[power] ?? 0)));
  return (values) => {
    let sum = bias;
    for (let i = 0, at = 0; at < flat.length; i++, at += 3) {
      if (values[i] !== 0) sum += bend(flat[at], flat[at + 1], flat[at + 2], values[i]);
    }
    return sum;
  };
}
