import type { Feature } from "../features/features.ts";

// Each graded feature x stands in the SVM as x, x² and exp(x) - 1, which lets a linear model bend.
// The "- 1" only shifts the bias, and makes a feature of 0 cost nothing.

export const widthOf = (feature: Feature): number => (feature.flag ? 1 : 3);

export function expandedWidth(features: readonly Feature[]): number {
  return features.reduce((sum, feature) => sum + widthOf(feature), 0);
}

/** Writes a feature's columns of the matrix. */
export function expandInto(feature: Feature, x: number, columns: Float32Array, at: number): void {
  columns[at] = x;
  if (feature.flag) return;
  columns[at + 1] = x * x;
  columns[at + 2] = x === 1 ? Math.E - 1 : Math.exp(x) - 1;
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
export function contribution(weights: readonly number[], x: number): number {
  if (x === 0) return 0;
  return weights.length === 1 ? weights[0] * x : bend(weights[0], weights[1] ?? 0, weights[2] ?? 0, x);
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
