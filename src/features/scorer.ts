import type { Extensions } from "../fields/extensions.ts";
import type { Corpus } from "../fields/frequencies.ts";
import type { Plan } from "../fields/plan.ts";
import { type Classifier, decisionValue } from "./expansion.ts";
import { FeatureMaker } from "./features.ts";
import { PairTokens, type TokenWeight, termOf } from "./tokens.ts";

/** The first SVM, which sees one pair and nothing else. */
export interface PairClassifier extends Classifier {
  tokens: TokenWeight[];
}

/** Scores pairs one at a time, so that no matrix of features is ever held. */
export class PairScorer {
  readonly maker: FeatureMaker;
  readonly tokens = new PairTokens();
  readonly tokenOf: Map<number, TokenWeight>;

  constructor(
    corpus: Corpus,
    plan: Plan,
    private readonly classifier: PairClassifier,
    extensions?: Extensions,
  ) {
    this.maker = new FeatureMaker(corpus, plan, classifier.features, extensions);
    this.tokenOf = new Map(classifier.tokens.map((token) => [termOf(token), token]));
  }

  /** The log-odds that the two records match. */
  score(a: number, b: number): number {
    let sum = decisionValue(this.classifier, this.maker.compare(a, b));
    if (this.tokenOf.size === 0) return sum;
    this.tokens.take(this.maker.comparison);
    const { items, length } = this.tokens.terms;
    for (let i = 0; i < length; i++) sum += this.tokenOf.get(items[i])?.weight ?? 0;
    return sum;
  }
}
