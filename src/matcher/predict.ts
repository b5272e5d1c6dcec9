import type { Candidates } from "../blocking/pairs.ts";
import type { Cardinality } from "../cluster/cardinality.ts";
import { findJoins, type Joins } from "../cluster/joins.ts";
import type { Edges } from "../cluster/linkage.ts";
import { joinsOfRows, numberClusters, replay } from "../cluster/replay.ts";
import type { LabelsInput } from "../labels/labels.ts";
import { resolveTruth, type Truth } from "../labels/truth.ts";
import type { Tables } from "../open.ts";
import type { RunOptions } from "../run.ts";
import { findCandidates } from "../runtime/threads/block.ts";
import { checkEncoders, embed } from "../runtime/threads/embed.ts";
import { Engine } from "../runtime/threads/engine.ts";
import { type Prepared, prepare } from "../runtime/threads/prepare.ts";
import { scoreCandidates } from "../runtime/threads/score.ts";
import { checkExtensions, type Extensions } from "../schema/extensions.ts";
import { type Dataset, idReader, openDataset } from "../table/dataset.ts";
import { findColumn, toSheet } from "../table/table.ts";
import { checkCardinality, checkThreshold, warnOfOtherTask, warnOfUnparsed } from "./checks.ts";
import { type ContextClassifier, weighRivals } from "./context.ts";
import { weighsEncoders } from "./encoder-trial.ts";
import { listedPairs } from "./known.ts";
import type { Model } from "./model.ts";
import { obey } from "./obey.ts";
import { leastLevel, scoreOf } from "./scores.ts";

/** The tables to match, and what to do differently from the model. */
export interface PredictInput extends Omit<Tables, "entityColumn"> {
  /** Pairs whose answer is known. They are obeyed, matches and non-matches alike. */
  labels?: LabelsInput;
  /** The least score of a match, from 0 to 1. The model's own by default. */
  threshold?: number;
  cardinality?: Cardinality;
}

/** A prediction with all its workings. */
export interface Outcome {
  model: Model;
  dataset: Dataset;
  prepared: Prepared;
  /** The candidate pairs of records, with each one's log-odds alone and its probability among its rivals. */
  pairs: Candidates;
  logOdds: Float32Array;
  probabilities: Float32Array;
  candidates: number;
  /** The second SVM, if it was used. */
  context?: ContextClassifier;
  cardinality?: Cardinality;
  /** Joins of rows. The first `accepted` reach the threshold. */
  joins: Joins;
  accepted: number;
  threshold: number;
  clusterOf: Int32Array;
  clusterCount: number;
  matchCount: number;
  /** The two rows and the score of every match, from the surest down. */
  eachMatch(): Iterable<[number, number, number]>;
}

/** Opens new tables by the ids that the model was trained with, where they have those columns. */
export function openFor(model: Model, tables: PredictInput): Dataset {
  const exclude = model.entityColumn === undefined ? [] : [model.entityColumn];
  const opened = (id: Tables["id"]) => openDataset(tables, { id, rowIds: tables.rowIds, exclude });
  if (tables.id !== undefined || tables.rowIds || model.id === undefined) return opened(tables.id);
  const named = typeof model.id === "string" ? { left: model.id, right: model.id } : model.id;
  const ifThere = (side: "left" | "right") => {
    const [table, name] = [tables[side], named[side]];
    return table && name !== undefined && findColumn(toSheet(table, `the ${side} table`), name) ? name : undefined;
  };
  return opened({ left: ifThere("left"), right: ifThere("right") });
}

export function predictWith(model: Model, input: PredictInput & { extensions?: Extensions }, run: RunOptions) {
  return Engine.with(run, input.extensions, async (engine): Promise<Outcome> => {
    checkExtensions(model.plan, input.extensions);
    const dataset = openFor(model, input);
    const truth = input.labels && resolveTruth(dataset, { labels: input.labels }, run);
    return predictDataset(model, dataset, { ...input, truth }, engine);
  });
}

export interface PredictSettings extends Pick<PredictInput, "threshold" | "cardinality"> {
  truth?: Truth;
}

export async function predictDataset(model: Model, dataset: Dataset, settings: PredictSettings, engine: Engine) {
  const { truth } = settings;
  checkThreshold(settings.threshold);
  checkCardinality(settings.cardinality, dataset);
  warnOfOtherTask(model, dataset.linking, engine.run);
  // A row that is labelled a non-match may have to part from its identical twin.
  const { a = [], b = [], match = [] } = truth?.pairs ?? {};
  const apart = new Set([...a, ...b].filter((_, i) => match[i % a.length] === 0));

  const prepared = await prepare(dataset, model.plan, engine, apart);
  warnOfUnparsed(prepared, engine.run);
  if (weighsEncoders(model)) await embed(prepared, engine.run, model.encoders);
  else await checkEncoders(model.encoders, engine.run);
  const pairs = await findCandidates(prepared, model.blocking, engine);
  return predictCandidates(model, prepared, pairs, settings, engine);
}

/** Scores the candidates, weighs each against its rivals, and clusters. */
export async function predictCandidates(
  model: Model,
  prepared: Prepared,
  pairs: Candidates,
  settings: PredictSettings,
  engine: Engine,
): Promise<Outcome> {
  const { dataset, corpus, copies } = prepared;
  const { threshold = model.summary.threshold, truth } = settings;
  const logOdds = await scoreCandidates(prepared, pairs, model.pair, engine);
  const context = dataset.linking === model.linking ? model.context : undefined;
  const probabilities = await weighRivals(corpus, pairs, logOdds, context, engine.run);

  const labelled = truth?.pairs ? listedPairs(prepared, truth.pairs) : [];
  const edges = await obey({ a: pairs.a, b: pairs.b, probabilities }, labelled, corpus.size, engine.run);
  const least = leastLevel(model.calibration, threshold);
  const scope = { dataset, copies, size: corpus.size, leftSize: corpus.leftSize };
  return {
    ...{ model, dataset, prepared, pairs, logOdds, probabilities, candidates: pairs.a.length, context },
    ...(await clusterEdges(model, edges, scope, { threshold, least, cardinality: settings.cardinality }, engine.run)),
  };
}

/** Joins records along their edges, down to the level `least`, and makes clusters and matches at the threshold. */
export async function clusterEdges(
  model: Model,
  edges: Edges,
  { dataset, copies, size, leftSize }: Pick<Prepared, "dataset" | "copies"> & { size: number; leftSize: number },
  { threshold, least, cardinality: asked }: { threshold: number; least: number; cardinality?: Cardinality },
  run: RunOptions,
) {
  const cardinality = dataset.linking ? (asked ?? model.summary.cardinality ?? "many-to-many") : undefined;
  const joins = joinsOfRows(await findJoins(edges, size, { cardinality, leftSize, least }, run), copies);
  const scoreAt = (join: number) => scoreOf(model.calibration, joins.levels[join]);
  let accepted = 0;
  while (accepted < joins.levels.length && scoreAt(accepted) >= threshold) accepted++;

  function* eachMatch(): Generator<[number, number, number]> {
    const idOf = idReader(dataset);
    for (const { join, firsts, seconds } of replay(joins, accepted, dataset)) {
      const score = scoreAt(join);
      for (const a of firsts) {
        for (const b of seconds) yield dataset.linking || idOf(a) < idOf(b) ? [a, b, score] : [b, a, score];
      }
    }
  }
  return {
    ...{ cardinality, joins, accepted, threshold, eachMatch },
    ...numberClusters(joins, accepted, copies.rows, dataset.leftSize, dataset.linking),
  };
}
