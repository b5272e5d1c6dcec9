import { CONFLICTS, generalFeatures } from "../features/features.ts";
import type { Plan } from "../schema/field.ts";
import type { Classifier } from "../score/classifier.ts";
import { type PairClassifier, sizePenalty } from "../score/scorer.ts";
import joinWeights from "./join-prior.json" with { type: "json" };
import weights from "./prior.json" with { type: "json" };

/** What is known before any table is seen: weights for the features that are tied to no column. */
export interface Prior {
  /** The size of table that its log-odds are meant for. */
  population: number;
  pair: Classifier;
  /** From a pair's context, its own log-odds included, to the log-odds that it should be taken for a match. */
  context: Classifier;
  /** A join's has these weights in place of `pair` where the rows are much longer than the names that they mention. */
  mentions?: Classifier;
}

/** `npm run prior` makes it. docs/prior.md says how, and from what. */
export const PRIOR = weights as unknown as Prior;

/** That of a join. Its context is the whole table's, and gives one level for all the pairs. `npm run prior:join` makes it. */
export const JOIN_PRIOR = joinWeights as unknown as Prior;

/** General weights as a classifier for one plan, among this many records. */
export function forPlan({ bias, features }: Classifier, plan: Plan, population: number): PairClassifier {
  const offered = new Set(generalFeatures(plan).map(({ id }) => id));
  return { bias, features: features.filter(({ id }) => offered.has(id)), tokens: [], population };
}

export const priorFor = ({ pair, population: trainedAmong }: Prior, plan: Plan, population: number): PairClassifier =>
  forPlan({ ...pair, bias: pair.bias + sizePenalty(trainedAmong, population) }, plan, population);

/** The part of a classifier that reads plain contradictions. */
export function conflictsOf({ features }: Classifier): Classifier {
  return { bias: 0, features: features.filter(({ id }) => CONFLICTS.has(id)) };
}
