import type { Candidates } from "../blocking/pairs.ts";
import type { Cardinality } from "../cluster/cardinality.ts";
import { findJoins, type Joins } from "../cluster/joins.ts";
import { joinsOfRows } from "../cluster/replay.ts";
import type { PairClassifier } from "../features/scorer.ts";
import type { Engine } from "../runtime/threads/engine.ts";
import type { Prepared } from "../runtime/threads/prepare.ts";
import { scoreWhere } from "../runtime/threads/score.ts";
import { type ContextClassifier, weighRivals } from "./context.ts";
import { fitContext } from "./fit-context.ts";
import { type Budget, chooseExamples, fitPairs, labelsOf } from "./fit-pairs.ts";
import { fitScreen } from "./fit-screen.ts";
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
  /** Where labels were few: the log-odds that they and the seeds gave, before the model learned from itself. */
  guess?: Float32Array;
}

/** Trains both SVMs where every candidate's label is known, and clusters their held-out predictions. */
export async function learn(room: Classroom, known: Known, cardinality: Cardinality | undefined, budget: Budget) {
  const { prepared, candidates, without, engine } = room;
  const labels = labelsOf(candidates, known);
  const { screen, logOdds: rough } = await fitScreen(room, labels);
  const fit = await fitPairs(room, chooseExamples(room, known, labels, rough, budget), known.entityOf, budget);
  const passes = (pair: number) => !screen || rough[pair] >= screen.cut;
  const logOdds = await scoreWhere(prepared, candidates, passes, fit.heldOut, engine, fit.foldOf);
  const context = without.includes("context")
    ? undefined
    : await fitContext(prepared.corpus, candidates, logOdds, { labels, entityOf: known.entityOf }, fit.foldOf, engine);
  return concludeWith(room, { pair: { ...fit.classifier, screen }, context, cardinality, logOdds });
}

export async function concludeWith(room: Classroom, fit: Omit<Learned, "probabilities" | "joins">): Promise<Learned> {
  const { corpus, copies } = room.prepared;
  const { run } = room.engine;
  const probabilities = await weighRivals(corpus, room.candidates, fit.logOdds, fit.context, run);
  const rules = { cardinality: fit.cardinality, leftSize: corpus.leftSize, least: USUAL_LEAST_LEVEL };
  const joins = await findJoins({ ...room.candidates, probabilities }, corpus.size, rules, run);
  return { ...fit, probabilities, joins: joinsOfRows(joins, copies) };
}
