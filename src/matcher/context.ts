import type { Candidates, Pairs } from "../blocking/pairs.ts";
import { ContextMaker, HOPELESS, overlapOf, partnered, probability, standingsOf } from "../features/context.ts";
import { type Classifier, decider } from "../features/expansion.ts";
import { pace, type RunOptions } from "../run.ts";
import type { Corpus } from "../store/counts.ts";
import { identical } from "../store/records.ts";

/** The second SVM, which sees a pair's score among those of its rivals. */
export interface ContextClassifier extends Classifier {
  /** The least and most overlap that it was trained on. It is not asked about any other. */
  overlapRange: [number, number];
}

/** The share of each side's records that have a partner, from how many do and how many there are. */
export function overlapsOf(classifier: ContextClassifier, sides: { partnered: number; records: number }[]): number[] {
  const [least, most] = classifier.overlapRange;
  const overlaps = sides.map((side) => Math.min(most, Math.max(least, overlapOf(side.partnered, side.records))));
  return [overlaps[0], overlaps[overlaps.length - 1]];
}

/** As `overlapsOf`, where the standings of all the records are at hand. */
export function overlapsIn(corpus: Corpus, standings: Float32Array, classifier: ContextClassifier): number[] {
  const { size, leftSize, linking } = corpus;
  const side = (from: number, to: number) => ({ partnered: partnered(standings, from, to), records: to - from });
  return overlapsOf(classifier, linking ? [side(0, leftSize), side(leftSize, size)] : [side(0, size)]);
}

function contextOf(corpus: Corpus, pairs: Pairs, logOdds: Float32Array, classifier: ContextClassifier) {
  const standings = standingsOf(pairs, logOdds, corpus.size);
  return new ContextMaker(standings, corpus.linking, overlapsIn(corpus, standings, classifier), classifier.features);
}

/** Gives the function from a pair of records, its own log-odds and whether they are identical, to its probability. */
export function pairWeigher(classifier?: ContextClassifier, context?: ContextMaker) {
  const decide = classifier && decider(classifier);
  return (a: number, b: number, own: number, twins: boolean): number => {
    if (twins) return 1;
    if (!(own > HOPELESS)) return 0;
    return probability(decide && context ? decide(context.describe(a, b, own)) : own);
  };
}

/** The probability of each pair, given its rivals. Without a classifier, that of the pair alone. */
export async function weighRivals(
  corpus: Corpus,
  pairs: Candidates,
  logOdds: Float32Array,
  classifier: ContextClassifier | undefined,
  run: RunOptions,
): Promise<Float32Array> {
  const weigh = pairWeigher(classifier, classifier && contextOf(corpus, pairs, logOdds, classifier));
  const probabilities = new Float32Array(logOdds.length);
  const step = pace(run, "weighing rivals", logOdds.length);
  for (let pair = 0; pair < logOdds.length; pair++) {
    const a = pairs.a[pair];
    const b = pairs.b[pair];
    if (pair % 16384 === 0) await step(pair);
    probabilities[pair] = weigh(a, b, logOdds[pair], pairs.similarity[pair] === 1 && identical(corpus, a, b));
  }
  return probabilities;
}
