import type { Candidates } from "../blocking/pairs.ts";
import { type Cardinality, distinctSources } from "../cluster/cardinality.ts";
import { findJoins, type Joins } from "../cluster/joins.ts";
import type { Edges, Limits } from "../cluster/linkage.ts";
import { numberClusters, replay } from "../cluster/replay.ts";
import { apartValues, type Rules, rulesOf } from "../cluster/rules.ts";
import { warnOfConflicts } from "../labels/conflicts.ts";
import type { LabelsInput } from "../labels/labels.ts";
import { matchTest, type RowLabels, resolveLabels, truePairCount } from "../labels/row-labels.ts";
import type { Model } from "../model/model.ts";
import { leastLevel, scoreOf } from "../model/scores.ts";
import type { Tables } from "../open.ts";
import type { RunOptions } from "../run.ts";
import { checkExtensions } from "../schema/extensions.ts";
import { knownSources } from "../schema/sources.ts";
import type { Runner } from "../stage.ts";
import { identical } from "../store/records.ts";
import { type Dataset, idReader, sourceOfRow } from "../table/dataset.ts";
import { entryFor, mappingOf, namedSheets, openSheets } from "../table/open-dataset.ts";
import { findColumn } from "../table/sheet.ts";
import { findCandidates } from "./block.ts";
import { checkCardinality, checkThreshold, warnOfOtherTask, warnOfUnparsed } from "./checks.ts";
import { type Copies, joinsOfRows, partingsOf } from "./copies.ts";
import { embed, weighsEncoders } from "./embed.ts";
import { forcedPairs, type LabelledPair, labelledPairs, obey, ruleOut } from "./obey.ts";
import { type Prepared, prepare } from "./prepare.ts";
import { scoreCandidates, weighRivals } from "./score.ts";
import { joinsOfLabels, warnOfRuledOut, wasTrainedOn } from "./whole-labels.ts";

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
  candidates: Candidates;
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

/** Normalises the rows, and finds their candidates. */
export async function predictDataset(model: Model, dataset: Dataset, settings: PredictSettings, runner: Runner) {
  checkThreshold(settings.threshold);
  checkCardinality(settings.cardinality, dataset);
  warnOfOtherTask(model, dataset.within, runner.run);

  const prepared = await prepare(dataset, model.plan, runner, partingsOf(dataset, settings.truth));
  warnOfUnparsed(prepared, runner.run);
  if (weighsEncoders(model)) await embed(prepared, runner.run, model.encoders);
  const candidates = await findCandidates(prepared, model.blocking, runner, "to score");
  return predictCandidates(model, prepared, candidates, settings, runner);
}

/** Scores the candidates, weighs each against its rivals, and clusters. */
export async function predictCandidates(
  model: Model,
  prepared: Prepared,
  candidates: Candidates,
  settings: PredictSettings,
  runner: Runner,
): Promise<Outcome> {
  const { dataset, records, copies } = prepared;
  const { threshold = model.summary.threshold, truth } = settings;
  const logOdds = await scoreCandidates(prepared, candidates, [model.pair], runner);
  const rules = rulesOf(model.plan);
  ruleOut(records, rules, candidates, logOdds);
  const probabilities = await weighRivals(records, candidates, logOdds, model.rivals, runner);
  const obeyed = truth ? labelledPairs(prepared, truth) : [];
  const forced = forcedPairs(prepared, rules, obeyed, runner.run);
  const edges = await obey({ a: candidates.a, b: candidates.b, probabilities }, forced, records.size, runner.run);

  const scope = { dataset, copies, sourceOf: records.sourceOf, apartValues: apartValues(records, rules) };
  const cut = { threshold, least: leastLevel(model.calibration, threshold), cardinality: settings.cardinality };
  const clustered = await clusterEdges(model, edges, scope, cut, runner.run);
  const outcome = { model, dataset, prepared, candidates, logOdds, probabilities, obeyed, rules, ...clustered };
  if (!truth) return outcome;
  if (truth.complete && wasTrainedOn(model, dataset.size, truePairCount(dataset, truth)))
    return byLabelsAlone(outcome, truth, settings, runner.run);
  warnOfConflicts(dataset, truth, clustered.distinct, copyTest(prepared), runner.run);
  return outcome;
}

const copyTest =
  ({ records, copies }: Prepared) =>
  (a: number, b: number) =>
    identical(records, copies.recordOf[a], copies.recordOf[b]);

/** The outcome with just the labelled matches. In linking, a pair that only follows from listed ones is none. */
function byLabelsAlone(outcome: Outcome, truth: RowLabels, { cardinality }: PredictSettings, run: RunOptions): Outcome {
  const { model, dataset, prepared, threshold } = outcome;
  warnOfRuledOut(dataset, truth, outcome, run);
  // A cardinality that training inferred came from these very labels.
  if (cardinality) warnOfConflicts(dataset, truth, outcome.distinct, copyTest(prepared), run);
  const cut = cutJoins(model, joinsOfLabels(truth, prepared.copies), dataset, prepared.copies, threshold);
  const isMatch = matchTest(dataset, truth);
  function* eachMatch() {
    for (const match of cut.eachMatch()) if (isMatch(match[0], match[1])) yield match;
  }
  return { ...outcome, ...cut, eachMatch, matchCount: truePairCount(dataset, truth), whole: truth };
}

/** Which sources are distinct: as asked, or as in training. `known` gives the model's source that each is, or -1. */
export function distinctFor(
  model: Model,
  within: readonly boolean[],
  asked?: Cardinality,
  known = within.map((_, source) => (within.length === model.distinct.length ? source : -1)),
): boolean[] {
  if (asked) return distinctSources(asked);
  return within.map((own, source) => !own && model.distinct[known[source]] === true);
}

/** Joins records along their edges, down to the level `least`, and makes clusters and matches at the threshold. */
export async function clusterEdges(
  model: Model,
  edges: Edges,
  { dataset, copies, ...limits }: { dataset: Dataset; copies: Copies } & Pick<Limits, "sourceOf" | "apartValues">,
  { threshold, least, cardinality }: { threshold: number; least: number; cardinality?: Cardinality },
  run: RunOptions,
) {
  const { within } = dataset;
  const distinct = distinctFor(model, within, cardinality, knownSources(model.plan, dataset.sources));
  const joins = joinsOfRows(await findJoins(edges, { ...limits, within, distinct, least }, run), copies);
  return { distinct, ...cutJoins(model, joins, dataset, copies, threshold) };
}

/** The clusters and matches that joins of rows make at a threshold. */
function cutJoins(model: Model, joins: Joins, dataset: Dataset, copies: Copies, threshold: number) {
  const scoreAt = (join: number) => scoreOf(model.calibration, joins.levels[join]);
  let accepted = 0;
  while (accepted < joins.levels.length && scoreAt(accepted) >= threshold) accepted++;

  function* eachMatch(): Generator<[number, number, number]> {
    const idOf = idReader(dataset);
    const inOrder = (a: number, b: number) => sourceOfRow(dataset, a) < sourceOfRow(dataset, b) || idOf(a) < idOf(b);
    for (const { join, firsts, seconds } of replay(joins, accepted, dataset)) {
      const score = scoreAt(join);
      for (const a of firsts) for (const b of seconds) yield inOrder(a, b) ? [a, b, score] : [b, a, score];
    }
  }
  return { joins, accepted, threshold, eachMatch, ...numberClusters(joins, accepted, copies.rows, dataset) };
}
