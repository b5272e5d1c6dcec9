import { findCandidates, withSimilarity } from "../block/block.ts";
import type { Candidates, Pairs } from "../block/pairs.ts";
import { findJoins, type Joins, joinsOfRows } from "../cluster/joins.ts";
import { obey } from "../cluster/obey.ts";
import type { LabelledPair } from "../cluster/ruled-pairs.ts";
import { listFeatures } from "../features/features.ts";
import type { RowLabels } from "../labels/row-labels.ts";
import type { Prior } from "../model/prior.ts";
import { BLOCKING, CLUSTERING } from "../parameters.ts";
import type { RivalClassifier } from "../score/rivals.ts";
import { weighRivals } from "../score/score.ts";
import type { PairClassifier } from "../score/scorer.ts";
import type { Runner } from "../stage.ts";
import type { EncoderUse } from "../store/embed.ts";
import type { Prepared } from "../store/prepare.ts";
import type { OwnScores } from "./context.ts";
import { entitySize, recordLabels } from "./record-labels.ts";
import { FeatureCache } from "./rows.ts";

/** Some rows of large tables, with their look-alikes. */
export interface Sample {
  whole: Prepared;
  /** For each row of the sample, its row in the whole. */
  rows: Int32Array;
  /** And how many rows it stands for: none, if it only came with another. */
  weights: Float32Array;
}

/** Tables that are ready to learn from, any number of times. */
export interface Blocked {
  prepared: Prepared;
  candidates: Candidates;
  encoders: EncoderUse[];
  /** Of all the plan's features. */
  cache: FeatureCache;
  /** The size of entity that blocking allowed for. */
  entitySize: number;
  prior: Prior;
  /** The fields that were left out as bookkeeping. */
  ignored: string[];
  /** Where all the rest is of a sample of the tables. */
  sample?: Sample;
  /** In a join: the candidates of all the rows, of which those above may be a sample. */
  found?: Pairs;
  /** What the prior makes of the candidates, alone and in their context, once that is known. */
  scores?: PriorScores & { weighed: Float32Array };
}

export interface PriorScores extends OwnScores {
  /** What each candidate's conflicts count for in the context classifier, which weighs each kind anew. */
  conflictsInContext: Float32Array;
}

export async function block(
  tables: Omit<Blocked, "candidates" | "entitySize" | "cache">,
  truth: RowLabels | undefined,
  runner: Runner,
): Promise<Blocked> {
  const size = truth?.complete ? entitySize(recordLabels(tables.prepared, truth).entityOf) : BLOCKING.assumedEntitySize;
  const needs = { entitySize: size, lookAlikes: BLOCKING.mostLookAlikes };
  const { prepared } = tables;
  const candidates = await withSimilarity(prepared, await findCandidates(prepared, needs, runner, "to learn"), runner);
  const cache = new FeatureCache(prepared, listFeatures(prepared.plan));
  return { ...tables, entitySize: size, candidates, cache, scores: undefined };
}

/** The classifiers, and what they make of the training tables. */
export interface Learned {
  pair: PairClassifier;
  rivals?: RivalClassifier;
  distinct: boolean[];
  /** Of each candidate, from classifiers that never saw its entity: alone, and among its rivals. */
  logOdds: Float32Array;
  probabilities: Float32Array;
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
  const limits = { ...records, distinct: fit.distinct, least: CLUSTERING.leastLevel };
  const edges = await obey({ ...candidates, probabilities }, listed, records.size, runner.run);
  const joins = await findJoins(edges, limits, runner.run);
  return { ...fit, probabilities, joins: joinsOfRows(joins, copies) };
}
