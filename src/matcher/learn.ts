import type { Candidates } from "../blocking/pairs.ts";
import type { Engine } from "../engine/engine.ts";
import type { Prepared } from "../engine/prepare.ts";
import { scorePairs } from "../engine/score.ts";
import type { PairClassifier } from "../features/scorer.ts";
import type { Cardinality } from "../resolve/cardinality.ts";
import { findJoins, type Joins } from "../resolve/joins.ts";
import { joinsOfRows } from "../resolve/replay.ts";
import { type ContextClassifier, weighRivals } from "./context.ts";
import { rounded } from "./fit.ts";
import { fitContext } from "./fit-context.ts";
import { chooseExamples, fitPairs } from "./fit-pairs.ts";
import type { Known } from "./known.ts";
import { USUAL_LEAST_LEVEL } from "./scores.ts";

/** The training tables, blocked, and how to learn from them. */
export interface Classroom {
  prepared: Prepared;
  candidates: Candidates;
  /** Parts of the method to leave out, for measuring what they add. */
  without: readonly string[];
  engine: Engine;
}

export interface Learned {
  pair: PairClassifier;
  context?: ContextClassifier;
  cardinality?: Cardinality;
  /** Of each candidate, from classifiers that never saw its entity: alone, and among its rivals. */
  logOdds: Float32Array;
  probabilities: Float32Array;
  /** The joins of rows that those make. */
  joins: Joins;
}

/** Trains both SVMs where every candidate's label is known, and clusters their held-out predictions. */
export async function learn(room: Classroom, known: Known, cardinality: Cardinality | undefined): Promise<Learned> {
  const { prepared, candidates, without, engine } = room;
  const { corpus, copies } = prepared;
  const fit = await fitPairs(prepared, chooseExamples(prepared, candidates, known), known.entityOf, without, engine);
  const logOdds = await scorePairs(prepared, candidates, fit.heldOut, engine, fit.foldOf);
  const context = without.includes("context")
    ? undefined
    : await fitContext(corpus, candidates, logOdds, known, fit.foldOf, engine);
  const probabilities = await weighRivals(corpus, candidates, logOdds, context, engine.run);
  const rules = { cardinality, leftSize: corpus.leftSize, least: USUAL_LEAST_LEVEL };
  const joins = await findJoins({ ...candidates, probabilities }, corpus.size, rules, engine.run);
  return { pair: fit.classifier, context, cardinality, logOdds, probabilities, joins: joinsOfRows(joins, copies) };
}

/** A similarity safely below that of the pairs which the classifier accepts. Less similar ones need no scoring. */
export function leastSimilarity({ similarity }: Candidates, { probabilities }: Learned): number {
  const accepted = similarity.filter((_, pair) => probabilities[pair] >= 0.3).sort();
  // The fewer were seen, the further below them the next may lie.
  const safety = 0.9 * (accepted.length / (accepted.length + 2000));
  return rounded(safety * (accepted[Math.floor(accepted.length / 1000)] ?? 0));
}
