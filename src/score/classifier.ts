import { HashTable } from "../collections/hash-table.ts";
import { type Feature, featureKey } from "../features/features.ts";
import { type TokenWeight, termOfToken } from "../features/tokens.ts";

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

/** Writes a feature's columns. With a sign it has two, x² and 2x - x²: both rise, so weights of one sign give any monotone bend. */
export function expandInto(count: number, x: number, columns: Float32Array | number[], at: number): void {
  columns[at] = count === 2 ? x * x : x;
  if (count > 1) columns[at + 1] = count === 2 ? 2 * x - x * x : x * x;
  if (count > 2) columns[at + 2] = rise(x);
}

/** A feature with its learned weights, in log-odds. */
export interface WeightedFeature extends Feature {
  /** One for a flag, or else one each for x, x² and exp(x) - 1. */
  weights: number[];
  /** What it adds for an average candidate pair of the training tables. */
  typical: number;
}

/** A linear classifier whose decision value is the log-odds of a match. */
export interface Classifier {
  features: WeightedFeature[];
  bias: number;
}

/** A classifier's decision value: its bias, what each feature adds, and the weight of each learned word. */
export class LinearSum {
  readonly bias: number;
  /** Three weights for each feature. */
  private readonly weights: Float64Array;
  private readonly terms: HashTable;
  /** The first is that of any word which was not learned. */
  private readonly termWeights: Float64Array;

  /** Values will come in the order of `features`, which need not be those of the classifier. */
  constructor(classifier: Classifier & { tokens?: TokenWeight[] }, features: readonly Feature[] = classifier.features) {
    const known = new Map(classifier.features.map((feature) => [featureKey(feature), feature.weights]));
    this.bias = classifier.bias;
    this.weights = new Float64Array(3 * features.length);
    for (const [at, feature] of features.entries()) this.weights.set(known.get(featureKey(feature)) ?? [], 3 * at);
    const { tokens = [] } = classifier;
    // With room to spare, since most terms are sought in vain.
    this.terms = new HashTable(3 * tokens.length + 1);
    this.termWeights = new Float64Array(tokens.length + 1);
    for (const [at, token] of tokens.entries())
      this.termWeights[this.terms.add(termOfToken(token), at) + 1] = token.weight;
  }

  /** What the feature in this place adds when it is x. */
  of(feature: number, x: number): number {
    const { weights } = this;
    return x === 0 ? 0 : (weights[3 * feature] + weights[3 * feature + 1] * x) * x + weights[3 * feature + 2] * rise(x);
  }

  /** The bias, and the features `values[from .. to]`. Where zeros were left out, `columns` says which feature each is. */
  ofFeatures(values: Float64Array | Float32Array, from = 0, to = values.length, columns?: Uint16Array): number {
    let sum = this.bias;
    for (let i = from; i < to; i++) sum += this.of(columns ? columns[i] : i, values[i]);
    return sum;
  }

  ofTerms(terms: Int32Array, from: number, to: number): number {
    let sum = 0;
    for (let i = from; i < to; i++) sum += this.termWeights[this.terms.find(terms[i]) + 1];
    return sum;
  }
}

export function scaled({ bias, features }: Classifier, share: number): Classifier {
  return {
    bias: share * bias,
    features: features.map((feature) => ({ ...feature, weights: feature.weights.map((weight) => share * weight) })),
  };
}

/** The classifier that lies a `share` of the way from the first to the second. */
export function between(first: Classifier, second: Classifier, share: number): Classifier {
  const parts = [scaled(first, 1 - share), scaled(second, share)];
  const features = new Map<string, WeightedFeature>();
  for (const feature of parts.flatMap((part) => part.features)) {
    const known = features.get(featureKey(feature))?.weights;
    features.set(featureKey(feature), {
      ...feature,
      weights: feature.weights.map((weight, at) => weight + (known?.[at] ?? 0)),
    });
  }
  return {
    bias: parts[0].bias + parts[1].bias,
    features: [...features.values()].filter(({ weights }) => weights.some(Boolean)),
  };
}
