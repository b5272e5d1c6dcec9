import { MOST_LOOK_ALIKES } from "../blocking/effort.ts";
import type { Candidates } from "../blocking/pairs.ts";
import { findJoins, type Joins } from "../cluster/joins.ts";
import type { RowLabels } from "../labels/row-labels.ts";
import type { EncoderUse } from "../model/model.ts";
import type { Prior } from "../model/prior.ts";
import type { RivalClassifiers } from "../model/rivals.ts";
import type { PairClassifier } from "../model/scorer.ts";
import { USUAL_LEAST_LEVEL } from "../model/scores.ts";
import { findCandidates } from "../predict/block.ts";
import { joinsOfRows } from "../predict/copies.ts";
import { type LabelledPair, obey } from "../predict/obey.ts";
import type { Prepared } from "../predict/prepare.ts";
import { weighRivals } from "../predict/score.ts";
import type { Runner } from "../stage.ts";
import type { OwnScores } from "./context.ts";
import type { KeptRows } from "./kept-rows.ts";
import { entitySize, recordLabels } from "./record-labels.ts";

/** Tables that are ready to learn from, any number of times. */
export interface Blocked {
  prepared: Prepared;
  candidates: Candidates;
  encoders: EncoderUse[];
  /** The size of entity that blocking allowed for. */
  entitySize: number;
  prior: Prior;
  /** The fields that were left out as bookkeeping. */
  ignored: string[];
  /** If these records are a sample that has their look-alikes too, how many they were drawn from. */
  drawnFrom?: number;
  /** What the prior makes of the candidates, alone and in their context, once that is known. */
  scores?: PriorScores & { weighed: Float32Array };
}

export interface PriorScores extends OwnScores {
  rows: KeptRows;
  /** What each candidate's conflicts count for in the context classifier, which weighs each kind anew. */
  conflictsInContext: Float32Array;
}

/** Without complete labels, blocking allows for entities of this size. Larger ones are joined through chains. */
const ASSUMED_ENTITY_SIZE = 8;

export async function block(
  tables: Omit<Blocked, "candidates" | "entitySize">,
  truth: RowLabels | undefined,
  runner: Runner,
): Promise<Blocked> {
  const size = truth?.complete ? entitySize(recordLabels(tables.prepared, truth).entityOf) : ASSUMED_ENTITY_SIZE;
  const needs = { entitySize: size, lookAlikes: MOST_LOOK_ALIKES };
  const candidates = await findCandidates(tables.prepared, needs, runner, "to learn");
  return { ...tables, entitySize: size, candidates, scores: undefined };
}

/** The classifiers, and what they make of the training tables. */
export interface Learned {
  pair: PairClassifier;
  rivals: RivalClassifiers;
  distinct: boolean[];
  /** Of each candidate, from classifiers that never saw its entity: alone, and among its rivals. */
  logOdds: Float32Array;
  probabilities: Float32Array;
  /** Of each candidate, from the screen, if there is one. */
  screened?: Float32Array;
  /** The joins of rows that those make. */
  joins: Joins;
  /** Where labels were few: each candidate's log-odds in the guess that was learned from. */
  guess?: Float32Array;
  /** And how many records the guess's larger entities have. */
  entitySize?: number;
}

/** Weighs the held-out log-odds against their rivals, and clusters, just as a prediction that obeys `listed` would. */
export async function clusterHeldOut(
  { prepared, candidates }: Blocked,
  fit: Omit<Learned, "probabilities" | "joins">,
  runner: Runner,
  listed: LabelledPair[] = [],
): Promise<Learned> {
  const { records, copies } = prepared;
  const probabilities = await weighRivals(records, candidates, fit.logOdds, fit.rivals, runner);
  const limits = { ...records, distinct: fit.distinct, least: USUAL_LEAST_LEVEL };
  const edges = await obey({ ...candidates, probabilities }, listed, records.size, runner.run);
  const joins = await findJoins(edges, limits, runner.run);
  return { ...fit, probabilities, joins: joinsOfRows(joins, copies) };
}
