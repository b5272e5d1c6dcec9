import { TermCounts } from "../text/term-counts.ts";
import { type Classifier, decider } from "./expansion.ts";
import type { FeatureMaker } from "./features.ts";
import type { Screen } from "./screen.ts";
import { PairTokens, type TokenWeight, termOf } from "./tokens.ts";

/** The first SVM, which sees one pair and nothing else. */
export interface PairClassifier extends Classifier {
  tokens: TokenWeight[];
  /** How many records it was trained among. */
  population: number;
  screen?: Screen;
}

/** The log of how many times larger the tables are than those of training, or 0 if they are no larger. */
export function growth(trainedAmong: number, population: number): number {
  return Math.log(Math.max(1, population / Math.max(1, trainedAmong)));
}

/**
 * Ten times the records hold ten times the matches, but a hundred times the chance look-alikes, so the same agreement
 * means less. Rarity, being relative to the tables, makes up for a part of that. This is the rest, in log-odds.
 */
export function crowding(trainedAmong: number, population: number): number {
  return -Math.min(3, 0.35 * growth(trainedAmong, population));
}

/** Scores pairs one at a time, so that no matrix of features is ever held. */
export class PairScorer {
  readonly tokens = new PairTokens();
  /** What the size of the tables adds to every pair. */
  readonly crowding: number;
  readonly tokenOf: Map<number, TokenWeight>;
  private readonly decide: (values: Float64Array) => number;
  /** Each term's place among the weights, from 1. Looking there is several times faster than in the map. */
  private readonly places = new TermCounts();
  private readonly weights: Float64Array;

  /** Scorers can share a maker of their features, which keeps its tables in the cache. */
  constructor(
    readonly maker: FeatureMaker,
    classifier: PairClassifier,
  ) {
    this.decide = decider(classifier);
    this.crowding = crowding(classifier.population, maker.comparison.corpus.population);
    this.tokenOf = new Map(classifier.tokens.map((token) => [termOf(token), token]));
    this.weights = Float64Array.from([0, ...classifier.tokens.map(({ weight }) => weight)]);
    for (const [i, token] of classifier.tokens.entries()) this.places.set(termOf(token), i + 1);
  }

  /** The log-odds that the two records match. */
  score(a: number, b: number): number {
    let sum = this.crowding + this.decide(this.maker.compare(a, b));
    if (this.tokenOf.size === 0) return sum;
    this.tokens.take(this.maker.comparison);
    const { items, length } = this.tokens.terms;
    for (let i = 0; i < length; i++) sum += this.weights[this.places.get(items[i])];
    return sum;
  }
}
