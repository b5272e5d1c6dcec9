import type { Feature } from "../features/features.ts";

// Each graded feature x stands in the SVM as x, x² and exp(x) - 1, which lets a linear model bend.
// The "- 1" only shifts the bias, and makes a feature of 0 cost nothing.

/** exp(x) - 1 from 0 to 1, to ten digits, by its series. That needs no call, and is the same on every machine. */
function rise(x: number): number {
  const square = x * x;
  const fourth = square * square;
  const low = 1 + x * (1 / 2) + square * (1 / 6 + x * (1 / 24));
  const middle = 1 / 120 + x * (1 / 720) + square * (1 / 5040 + x * (1 / 40320));
  const high = 1 / 362880 + x * (1 / 3628800) + square * (1 / 39916800 + x * (1 / 479001600));
  return x * (low + fourth * (middle + fourth * high));
}

export const widthOf = (feature: Feature): number => (feature.flag ? 1 : 3);

export function expandedWidth(features: readonly Feature[]): number {
  return features.reduce((sum, feature) => sum + widthOf(feature), 0);
}

/** Writes a feature's columns of the matrix. */
export function expandInto(feature: Feature, x: number, columns: Float32Array, at: number): void {
  columns[at] = x;
  if (feature.flag) return;
  columns[at + 1] = x * x;
  columns[at + 2] = rise(x);
}

/** A feature with its learned weights, in log-odds. */
export interface WeightedFeature extends Feature {
  /** One for a flag, or else one each for x, x² and exp(x) - 1. */
  weights: number[];
  /** What it adds for an average candidate pair of the training tables. */
  typical: number;
}

function bend(plain: number, squared: number, exponential: number, x: number): number {
  return (plain + squared * x) * x + exponential * rise(x);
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

function weigh(bias: number, weights: Float64Array, values: Float64Array): number {
  let sum = bias;
  for (let i = 0, at = 0; at < weights.length; i++, at += 3) {
    if (values[i] !== 0) sum += bend(weights[at], weights[at + 1], weights[at + 2], values[i]);
  }
  return sum;
}

const flatWeights = ({ features }: Classifier) =>
  Float64Array.from(features.flatMap(({ weights }) => [0, 1, 2].map((power) => weights[power] ?? 0)));

/** Gives the function from a pair's features to their decision value: the bias and each one's `contribution`. */
export function decider(classifier: Classifier): (values: Float64Array) => number {
  const [flat, { bias }] = [flatWeights(classifier), classifier];
  return (values) => weigh(bias, flat, values);
}

/** The same, from the places and values of the first `count` features that are not 0. */
export function sparseDecider(classifier: Classifier, slots: Int32Array, values: Float64Array) {
  const [flat, { bias }] = [flatWeights(classifier), classifier];
  return (count: number): number => {
    let sum = bias;
    for (let i = 0; i < count; i++) {
      const at = 3 * slots[i];
      sum += bend(flat[at], flat[at + 1], flat[at + 2], values[i]);
    }
    return sum;
  };
}
