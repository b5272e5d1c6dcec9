import { similarityOf } from "../blocking/candidates.ts";
import { LARGE_TABLE } from "../blocking/effort.ts";
import type { WordList } from "../comparison/word-list.ts";
import type { Extensions } from "../extensions.ts";
import { FeatureMaker } from "../features/maker.ts";
import { HOPELESS } from "../features/rivals.ts";
import { ScreenMaker } from "../features/screen.ts";
import { eachToken, type TokenWeight } from "../features/tokens.ts";
import type { Plan } from "../schema/field.ts";
import type { CountedRecords } from "../store/counts.ts";
import { hashWord } from "../store/store.ts";
import { Vocabulary } from "../store/vocabulary.ts";
import { charsOf } from "../text/words.ts";
import { type Classifier, decider, sparseDecider } from "./classifier.ts";
import { wordWeigher } from "./word-weights.ts";

/** An SVM that reads `screenFeatures`, and perhaps words. */
export interface QuickClassifier extends Classifier {
  tokens?: TokenWeight[];
}

/** Gives the function from a pair and its similarity to the SVM's log-odds. */
export function quickScorer(records: CountedRecords, plan: Plan, svm: QuickClassifier) {
  const maker = new ScreenMaker(records, plan, svm.features);
  const decide = sparseDecider(svm, maker.slots, maker.values);
  const weighWords = wordWeigher(records, svm.tokens);
  return (a: number, b: number, similarity: number): number =>
    decide(maker.compare(a, b, similarity)) + weighWords(a, b);
}

/** A small SVM that settles the clear candidates before their features are computed. */
export interface Screen extends QuickClassifier {
  /** A pair with lower log-odds is dropped. */
  cut: number;
  settling?: Settling;
}

/** A pair with lower log-odds than `cut` is dropped, and one with higher than `sure` keeps them. */
export interface Bounds {
  cut: number;
  sure: number;
}

/** The screen's bounds in a large table, where it settles all the pairs that it can. */
export interface Settling extends Bounds {
  /** A pair that is less similar is dropped. */
  leastSimilarity: number;
  /** An SVM that goes before the screen, and reads only `glanceFeatures`. */
  glance?: Classifier & Bounds;
}

/** No pair with better log-odds than this, 1 in 90, is ever dropped. */
export const HIGHEST_CUT = -4.5;

/** The SVM that sees one pair and nothing else. */
export interface PairClassifier extends Classifier {
  tokens: TokenWeight[];
  /** How many records it was trained among. */
  population: number;
  screen?: Screen;
}

/** The classifier with only those of its learned words, and of its screen's, that pass the test. */
export function withWords(classifier: PairClassifier, keeps: (word: string) => boolean): PairClassifier {
  const kept = (tokens: TokenWeight[]) => tokens.filter(({ word }) => keeps(word));
  const { tokens, screen } = classifier;
  return {
    ...classifier,
    tokens: kept(tokens),
    screen: screen && { ...screen, tokens: screen.tokens && kept(screen.tokens) },
  };
}

/** The log of how many times larger the tables are than those of training, or 0 if they are no larger. */
function growth(trainedAmong: number, population: number): number {
  return Math.log(Math.max(1, population / Math.max(1, trainedAmong)));
}

/**
 * Ten times the records hold ten times the matches, but a hundred times the chance look-alikes, so the same agreement
 * means less. Rarity, being relative to the tables, makes up for about two thirds of that. This is the rest, in log-odds.
 */
export function sizePenalty(trainedAmong: number, population: number): number {
  return -Math.min(3, 0.35 * growth(trainedAmong, population));
}

/** A classifier's learned words. The tokens of word `id` are at `2 * id`, in one record, and next, in both. */
interface LearnedWords {
  words: Vocabulary;
  tokens: (TokenWeight | undefined)[];
  /** Those of the tokens, side by side for the cache. */
  weights: Float64Array;
}

const learnedWords = new WeakMap<TokenWeight[], LearnedWords>();

function wordsOf(list: TokenWeight[]): LearnedWords {
  const known = learnedWords.get(list);
  if (known) return known;
  const words = new Vocabulary();
  const tokens: LearnedWords["tokens"] = [];
  for (const token of list) {
    const chars = charsOf(token.word);
    const id = words.add(chars, 0, chars.length, hashWord(chars, 0, chars.length));
    while (tokens.length < 2 * words.size) tokens.push(undefined);
    tokens[2 * id + Number(token.in === "both")] = token;
  }
  const learned = { words, tokens, weights: Float64Array.from(tokens, (token) => token?.weight ?? 0) };
  learnedWords.set(list, learned);
  return learned;
}

/** Enough for the common words, and small enough for the cache. */
const RECENT_WORDS = 1 << 13;

/** The second of the two primitives: from two records to the log-odds that they match. */
export class Scorer {
  /** What the size of the tables adds to every pair. */
  readonly sizePenalty: number;
  /** A pair that is less similar is dropped unread. */
  readonly leastSimilarity: number = 0;
  /** The log-odds of a pair that is settled at a glance, or else NaN. */
  readonly glance?: (a: number, b: number) => number;
  private readonly decide: (values: Float64Array) => number;
  private readonly learned: LearnedWords;
  /** The same, of a pair that the screen settles. */
  private readonly settle?: (a: number, b: number, similarity: number) => number;
  /** Each slot is a word of the store, plus 1, and its number among the learned words. */
  private readonly recentWords = new Int32Array(2 * RECENT_WORDS);
  private tokenSum = 0;

  /** Scorers of the same features can share a maker, which keeps its tables in the cache. */
  constructor(
    records: CountedRecords,
    plan: Plan,
    classifier: PairClassifier,
    extensions?: Extensions,
    readonly maker = new FeatureMaker(records, plan, classifier.features, extensions),
  ) {
    const { population } = records.counts;
    this.decide = decider(classifier);
    this.sizePenalty = sizePenalty(classifier.population, population);
    this.learned = wordsOf(classifier.tokens);

    const { screen } = classifier;
    if (!screen) return;
    const settling = population > LARGE_TABLE ? screen.settling : undefined;
    const penalty = this.sizePenalty;
    const settler = (svm: QuickClassifier, { cut, sure }: Bounds) => {
      const score = quickScorer(records, plan, svm);
      return (a: number, b: number, similarity = 0) => {
        const logOdds = score(a, b, similarity) + penalty;
        return logOdds < cut ? HOPELESS : logOdds > sure ? Math.fround(logOdds) : Number.NaN;
      };
    };
    // In larger tables, more of the doubtful pairs are chance look-alikes.
    const cut = Math.min(HIGHEST_CUT, screen.cut + growth(classifier.population, population)) + penalty;
    // The screen tells those from matches less well than the whole model, so it must be the surer.
    const sure = (settling?.sure ?? Infinity) - penalty;
    const settle = settler(screen, { cut: Math.max(cut, settling?.cut ?? cut), sure });
    const least = settling?.leastSimilarity ?? 0;
    const glance = settling?.glance;
    // It sees too little for the penalty to tell which more pairs are hopeless.
    if (glance) this.glance = settler(glance, { cut: glance.cut + penalty, sure: glance.sure });
    else this.leastSimilarity = least;
    let measure: ReturnType<typeof similarityOf> | undefined;
    this.settle = (a, b, similarity) => {
      if (Number.isNaN(similarity)) {
        measure ??= similarityOf(records);
        similarity = measure(a, b);
      }
      return similarity < least ? HOPELESS : settle(a, b, similarity);
    };
  }

  /** `HOPELESS` for a pair that is dropped. A candidate's `similarity` saves working it out again. */
  score(a: number, b: number, similarity = Number.NaN): number {
    const glanced = this.glance?.(a, b) ?? Number.NaN;
    return Number.isNaN(glanced) ? this.scoreAfterGlance(a, b, similarity) : glanced;
  }

  scoreAfterGlance(a: number, b: number, similarity: number): number {
    const settled = this.settle?.(a, b, similarity) ?? Number.NaN;
    return Number.isNaN(settled) ? Math.fround(this.decisionValue(a, b)) : settled;
  }

  /** The log-odds from all the features, whatever the screen says. */
  decisionValue(a: number, b: number): number {
    const sum = this.sizePenalty + this.decide(this.maker.compare(a, b));
    this.tokenSum = 0;
    if (this.learned.tokens.length > 0) eachToken(this.maker.pair, this.addToken);
    return sum + this.tokenSum;
  }

  /** The learned words of the pair last scored. */
  tokens(): TokenWeight[] {
    const tokens: (TokenWeight | undefined)[] = [];
    eachToken(this.maker.pair, (list, i, inBoth) => tokens.push(this.learned.tokens[this.tokenAt(list, i, inBoth)]));
    return tokens.filter((token) => token !== undefined);
  }

  private readonly addToken = (list: WordList, i: number, inBoth: boolean) => {
    const token = this.tokenAt(list, i, inBoth);
    if (token >= 0) this.tokenSum += this.learned.weights[token];
  };

  /** Its place among the learned tokens, or -1. */
  private tokenAt(list: WordList, i: number, inBoth: boolean): number {
    const { recentWords } = this;
    const slot = 2 * (list.words[i] & (RECENT_WORDS - 1));
    if (recentWords[slot] !== list.words[i] + 1) {
      recentWords[slot] = list.words[i] + 1;
      recentWords[slot + 1] = this.learned.words.find(this.maker.pair.chars, list.from[i], list.to[i], list.hashes[i]);
    }
    const id = recentWords[slot + 1];
    return id < 0 ? -1 : 2 * id + (inBoth ? 1 : 0);
  }
}
