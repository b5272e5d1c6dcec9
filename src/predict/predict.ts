import { findCandidates } from "../block/block.ts";
import type { Pairs } from "../block/pairs.ts";
import type { Joins } from "../cluster/joins.ts";
import { forcedPairs, labelledPairs, obey, ruleOut } from "../cluster/obey.ts";
import type { LabelledPair } from "../cluster/ruled-pairs.ts";
import { extentsOf, type Rules, rulesOf } from "../cluster/rules.ts";
import { leastLevel } from "../cluster/scores.ts";
import type { Cardinality } from "../labels/cardinality.ts";
import { warnOfConflicts } from "../labels/conflicts.ts";
import type { LabelsInput } from "../labels/labels.ts";
import { type RowLabels, resolveLabels, truePairCount } from "../labels/row-labels.ts";
import { type Model, weighsEncoders } from "../model/model.ts";
import type { Tables } from "../open.ts";
import { identical } from "../records/records.ts";
import type { RunOptions } from "../run.ts";
import { checkExtensions } from "../schema/extensions.ts";
import { knownSources } from "../schema/sources.ts";
import { scorePairs, weighRivals } from "../score/score.ts";
import type { Runner } from "../stage.ts";
import { partingsOf } from "../store/copies.ts";
import { embed } from "../store/embed.ts";
import { type Prepared, prepare } from "../store/prepare.ts";
import type { Dataset } from "../table/dataset.ts";
import { entryFor, mappingOf, namedSheets, openSheets } from "../table/open-dataset.ts";
import { findColumn } from "../table/sheet.ts";
import type { KeptIds } from "../write/cluster-tables.ts";
import { checkCardinality, checkThreshold, warnOfOtherTask, warnOfUnparsed } from "./checks.ts";
import { clusterEdges } from "./clusters.ts";
import { byLabelsAlone, warnOfRuledOut, wasTrainedOn } from "./whole-labels.ts";

/** The tables to match, and what to do differently from the model. */
export interface PredictInput extends Omit<Tables, "entityColumn"> {
  /** Pairs whose answer is known. They are obeyed, matches and non-matches alike. */
  labels?: LabelsInput;
  /** The least score of a match, from 0 to 1. The model's own by default. */
  threshold?: number;
  cardinality?: Cardinality;
}

export interface PredictSettings extends Pick<PredictInput, "threshold" | "cardinality"> {
  truth?: RowLabels;
}

/** A prediction with all that went into it. */
export interface Outcome {
  model: Model;
  dataset: Dataset;
  prepared: Prepared;
  /** The candidate pairs of records, with each one's log-odds alone and its probability among its rivals. */
  candidates: Pairs;
  logOdds: Float32Array;
  probabilities: Float32Array;
  /** The labelled pairs of records. */
  obeyed?: LabelledPair[];
  /** Labels that held all the true matches, and so decided every pair. */
  whole?: RowLabels;
  /** The rules that were obeyed. */
  rules?: Rules;
  /** For each source, whether it could give an entity only one record. */
  distinct: boolean[];
  /** Joins of rows. The first `accepted` reach the threshold. */
  joins: Joins;
  accepted: number;
  threshold: number;
  clusterOf: Int32Array;
  clusterCount: number;
  /** The clusters' ids, if they are those of an earlier run. */
  kept?: KeptIds;
  matchCount: number;
  /** The two rows and the score of every match, from the surest down. */
  eachMatch(): Iterable<[number, number, number]>;
}

/** Opens new tables by the ids that the model was trained with, where they have those columns. */
export function openFor(model: Model, tables: PredictInput): Dataset {
  const exclude = model.entityColumn === undefined ? [] : [model.entityColumn];
  const sheets = namedSheets(tables);
  const opened = (id: Tables["id"]) => openSheets(sheets, tables.within, { id, rowIds: tables.rowIds, exclude });
  const { id, plan } = model;
  if (tables.id !== undefined || tables.rowIds || id === undefined) return opened(tables.id);

  const known = knownSources(plan, sheets);
  const ids = sheets.map(({ sheet }, table) => {
    // One or two tables that cannot be told otherwise go by their position.
    const source = known[table] >= 0 ? known[table] : sheets.length <= 2 ? table : -1;
    const named = typeof id === "string" ? id : entryFor(id, plan.sources, source);
    return named !== undefined && findColumn(sheet, named) ? named : undefined;
  });
  return opened(
    mappingOf(
      sheets.map(({ name }) => name),
      ids,
    ),
  );
}

export async function predict(model: Model, input: PredictInput, runner: Runner): Promise<Outcome> {
  checkExtensions(model.plan, runner.extensions);
  const dataset = openFor(model, input);
  const truth = input.labels && resolveLabels(dataset, { labels: input.labels }, runner.run);
  return predictDataset(model, dataset, { ...input, truth }, runner);
}

/** The whole pipeline between reading and writing. `match` hands it what training has made already. */
export async function predictDataset(
  model: Model,
  dataset: Dataset,
  settings: PredictSettings,
  runner: Runner,
  made: { prepared?: Prepared; candidates?: Pairs } = {},
): Promise<Outcome> {
  const prepared = made.prepared ?? (await store(model, dataset, settings, runner));
  const candidates = made.candidates ?? (await findCandidates(prepared, model.blocking, runner, "to score"));
  const scored = await score(model, prepared, candidates, runner);
  return cluster(scored, settings, runner.run);
}

async function store(model: Model, dataset: Dataset, settings: PredictSettings, runner: Runner): Promise<Prepared> {
  checkThreshold(settings.threshold);
  checkCardinality(settings.cardinality, dataset);
  warnOfOtherTask(model, dataset.within, runner.run);
  const prepared = await prepare(dataset, model.plan, runner, partingsOf(dataset, settings.truth));
  warnOfUnparsed(prepared, runner.run);
  if (weighsEncoders(model)) await embed(prepared, runner.run, model.encoders);
  return prepared;
}

async function score(model: Model, prepared: Prepared, candidates: Pairs, runner: Runner) {
  const [{ dataset, records }, rules] = [prepared, rulesOf(model.plan)];
  const logOdds = await scorePairs(prepared, candidates, { classifiers: [model.pair] }, runner);
  ruleOut(records, rules, candidates, logOdds);
  const probabilities = await weighRivals(records, candidates, logOdds, model.rivals, runner);
  return { model, dataset, prepared, candidates, logOdds, probabilities, rules };
}

type Scored = Pick<Outcome, "model" | "dataset" | "prepared" | "candidates" | "logOdds" | "probabilities">;

/** The last step alone, which is all that other labels change unless they part identical rows. */
export async function cluster(scored: Scored, settings: PredictSettings, run: RunOptions) {
  const { model, dataset, prepared, candidates, probabilities } = scored;
  const rules = rulesOf(model.plan);
  const { records, copies } = prepared;
  const { threshold = model.summary.threshold, truth, cardinality } = settings;
  const obeyed = truth ? labelledPairs(prepared, truth) : [];
  const edges = await obey(
    { ...candidates, probabilities },
    forcedPairs(prepared, rules, obeyed, run),
    records.size,
    run,
  );
  const scope = { dataset, copies, sourceOf: records.sourceOf, extents: extentsOf(records, rules) };
  const cut = { threshold, least: leastLevel(model.calibration, threshold), cardinality };
  const outcome = { ...scored, obeyed, ...(await clusterEdges(model, edges, scope, cut, run)) };
  if (!truth) return outcome;

  const isWhole = truth.complete && wasTrainedOn(model, dataset.size, truePairCount(dataset, truth));
  if (isWhole) warnOfRuledOut(dataset, truth, outcome, run);
  const areCopies = (a: number, b: number) => identical(records, copies.recordOf[a], copies.recordOf[b]);
  // A cardinality that training inferred came from these very labels.
  if (!isWhole || cardinality) warnOfConflicts(dataset, truth, outcome.distinct, areCopies, run);
  return isWhole ? { ...outcome, ...byLabelsAlone(model, prepared, truth, threshold) } : outcome;
}
