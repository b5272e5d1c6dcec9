import type { Extensions } from "../extensions.ts";
import { FeatureMaker } from "../features/maker.ts";
import { HOPELESS } from "../features/rivals.ts";
import type { TokenWeight } from "../features/tokens.ts";
import type { Calibration } from "../learn/calibration.ts";
import type { CountedRecords } from "../records/counts.ts";
import type { Plan } from "../schema/field.ts";
import { cheapSum } from "./cheap-sum.ts";
import { type Classifier, LinearSum } from "./classifier.ts";

/** The SVM that sees one pair and nothing else. */
export interface PairClassifier extends Classifier {
  tokens: TokenWeight[];
  /** How many records it was trained among. */
  population: number;
  /** Absent where training had too few pairs to find its bounds. */
  cheapStage?: CheapStage;
}

/** The sum over the SVM's cheap features, calibrated to log-odds. Below `cut` or above `sure`, it decides a pair. */
export interface CheapStage extends Calibration {
  cut: number;
  sure: number;
}

/** The classifier with only those of its learned words that pass the test. */
export function withWords(classifier: PairClassifier, keeps: (word: string) => boolean): PairClassifier {
  return { ...classifier, tokens: classifier.tokens.filter(({ word }) => keeps(word)) };
}

/**
 * Ten times the records hold ten times the matches, but a hundred times the chance look-alikes, so the same agreement
 * means less. Rarity, being relative to the tables, makes up for about two thirds of that. This is the rest, in log-odds.
 */
export function sizePenalty(trainedAmong: number, population: number): number {
  return -Math.min(3, 0.35 * Math.log(Math.max(1, population / Math.max(1, trainedAmong))));
}

/** Gives the log-odds that two records match. */
export class Scorer {
  /** What the size of the tables adds to every pair. */
  readonly sizePenalty: number;
  readonly sum: LinearSum;
  readonly cheapSum: ReturnType<typeof cheapSum>;
  private readonly stage?: CheapStage;

  /** Scorers of the same features can share a maker, which keeps its tables in the cache. */
  constructor(
    records: CountedRecords,
    plan: Plan,
    classifier: PairClassifier,
    extensions?: Extensions,
    readonly maker = new FeatureMaker(records, plan, classifier.features, extensions),
  ) {
    this.sum = new LinearSum(classifier);
    this.stage = classifier.cheapStage;
    this.cheapSum = cheapSum(maker, this.sum, classifier.features);
    this.sizePenalty = sizePenalty(classifier.population, records.counts.population);
  }

  score(a: number, b: number): number {
    const cheap = this.cheapScore(a, b);
    return Math.fround(Number.isNaN(cheap) ? this.decisionValue(a, b) : cheap);
  }

  /** `HOPELESS` for a pair that the cheap stage drops, its estimate for one that it is sure of, and else NaN. */
  cheapScore(a: number, b: number): number {
    const { stage, sizePenalty } = this;
    if (!stage) return Number.NaN;
    const estimate = stage.slope * this.cheapSum.of(a, b) + stage.intercept;
    // The cut is where training found it, since the pairs just above it are those that rivals can still lift to a match.
    if (estimate < stage.cut) return HOPELESS;
    // The cheap stage tells chance look-alikes from matches less well, so among more of them it must be the surer.
    return estimate + 2 * sizePenalty > stage.sure ? estimate + sizePenalty : Number.NaN;
  }

  /** The log-odds from all the features, whatever the cheap stage says. */
  decisionValue(a: number, b: number): number {
    const { sum, maker } = this;
    return sum.ofFeatures(maker.compare(a, b)) + sum.ofTerms(maker.terms, 0, maker.termCount) + this.sizePenalty;
  }
}
