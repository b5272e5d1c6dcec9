import { findCandidates, withSimilarity } from "../block/block.ts";
import { keysFor } from "../block/effort.ts";
import { InputError } from "../errors.ts";
import type { Extensions } from "../extensions.ts";
import { featureKey, listFeatures } from "../features/features.ts";
import { REFERENCE } from "../join/join.ts";
import { type Cardinality, cardinalityOf, distinctSources } from "../labels/cardinality.ts";
import type { LabelsInput } from "../labels/labels.ts";
import { type RowLabels, resolveLabels, truePairCount } from "../labels/row-labels.ts";
import { FOLDS } from "../learn/folds.ts";
import { FORMAT, type Model, VERSION } from "../model/model.ts";
import { JOIN_PRIOR, PRIOR, type Prior } from "../model/prior.ts";
import { openTables, TABLE_OPTIONS, type Tables } from "../open.ts";
import type { Names } from "../options.ts";
import { checkCardinality, warnOfUnparsed } from "../predict/checks.ts";
import type { Config } from "../schema/config.ts";
import { checkExtensions } from "../schema/extensions.ts";
import { namedFields, type Plan } from "../schema/field.ts";
import { planFields } from "../schema/plan.ts";
import type { PairClassifier } from "../score/scorer.ts";
import { quietly, type Runner } from "../stage.ts";
import { forTraining, partingsOf } from "../store/copies.ts";
import { embed, withEncoder } from "../store/embed.ts";
import { type Prepared, prepare } from "../store/prepare.ts";
import { type Dataset, subset } from "../table/dataset.ts";
import { BOOKKEEPING } from "../types/type.ts";
import { type Blocked, block, type Learned } from "./blocked.ts";
import { blockingNeeds } from "./blocking-needs.ts";
import { learnFromAll } from "./complete-labels.ts";
import { tryWithoutEncoders } from "./encoder-trial.ts";
import { learnFromFew } from "./few-labels.ts";
import { hiddenColumns } from "./hidden-columns.ts";
import { learnToJoin } from "./join.ts";
import { truePairsKept } from "./recall.ts";
import { candidateLabels, type RecordLabels, recordLabels } from "./record-labels.ts";
import { blockReference } from "./reference.ts";
import { drawSample, labelsIn, needsSample, withClosest } from "./sample.ts";
import { accuracyAt, type JudgedJoins } from "./threshold.ts";
import { rankTitles } from "./titles.ts";

/** The tables to learn from. With neither `labels` nor `entityColumn`, it adapts what it knows of tables in general. */
export interface TrainInput extends Tables {
  /** All the true matches, or some pairs that are each marked as a match or not. */
  labels?: LabelsInput;
  /** The list of matches is incomplete, so that a pair which is not on it may still match. */
  partialLabels?: boolean;
  config?: Config;
  /** For linking. Inferred by default. */
  cardinality?: Cardinality;
  /** Picks the threshold for this precision, from 0 to 1, instead of for the best F1. */
  minPrecision?: number;
  /** An ONNX sentence-transformer for the text fields: its Hugging Face name, or its folder. */
  encoder?: string;
  extensions?: Extensions;
  /** @internal In place of the shipped one, which must not be measured on the tasks that trained it. */
  prior?: Prior;
  /** @internal Learn to join the first table to the second, its reference. */
  isJoin?: boolean;
}

export const TRAIN_OPTIONS: Names<TrainInput> = {
  ...{ ...TABLE_OPTIONS, entityColumn: true, labels: true, partialLabels: true, config: true },
  ...{ cardinality: true, minPrecision: true, encoder: true, extensions: true, prior: true, isJoin: true },
};

export type TrainSettings = Omit<TrainInput, "left" | "right" | "tables" | "labels">;

/** A trained model with all that went into it. */
export interface Training extends Blocked {
  model: Model;
  dataset: Dataset;
  /** Of the whole tables, even if the rest is of a sample. */
  truth?: RowLabels;
  learned: Learned;
  /** The joins of `learned`, judged by the labels if they are complete, and else by their own scores. */
  judged: JudgedJoins;
}

export async function train(input: TrainInput, runner: Runner): Promise<Training> {
  const { dataset, config, exclude } = await openTables(input);
  const labelled = input.labels !== undefined || input.entityColumn !== undefined;
  const labels = labelled ? resolveLabels(dataset, input, runner.run) : undefined;
  const hidden = labelled ? hiddenColumns(dataset, input, runner.run) : [];
  const plan = planFields(dataset, { config, exclude: [...exclude, ...hidden], isJoin: input.isJoin });
  if (input.partialLabels && !labels) {
    throw new InputError(
      "--partial-labels says what the labels are, and there are none.\nAdd --labels, or leave it out.",
    );
  }
  const known = labels?.pairs?.a.length === 0 ? undefined : labels;
  const truth = known && input.partialLabels ? { ...known, complete: false } : known;

  return trainDataset(dataset, plan, truth, input, runner);
}

export async function trainDataset(
  dataset: Dataset,
  plan: Plan,
  truth: RowLabels | undefined,
  input: TrainSettings,
  runner: Runner,
): Promise<Training> {
  const blocked = await blockForTraining(dataset, plan, truth, input, runner);
  const trainAgain = async (prepared: Prepared, quiet: Runner) =>
    trainBlocked(await block({ ...blocked, prepared, encoders: [] }, truth, quiet), truth, input, quiet);
  const training = await tryWithoutEncoders(await trainBlocked(blocked, truth, input, runner), trainAgain, runner);
  const { prepared, model } = training;
  if (model.summary.f1 === undefined || !keysFor(prepared.records.size, model.blocking)) return training;

  // A table of this size gets its candidates from the keys just learned, so those are what to learn from and be judged on.
  const quiet = quietly(runner);
  const candidates = await withSimilarity(
    prepared,
    await findCandidates(prepared, model.blocking, quiet, "to score"),
    quiet,
  );
  const onKeys = await trainBlocked({ ...training, candidates }, truth, input, quiet, false);
  return {
    ...onKeys,
    model: { ...onKeys.model, plan: model.plan, encoders: model.encoders, blocking: model.blocking },
  };
}

function checkSettings(dataset: Dataset, plan: Plan, { minPrecision, cardinality, extensions }: TrainSettings): void {
  if (minPrecision !== undefined && !(minPrecision > 0 && minPrecision < 1)) {
    throw new InputError(`The least precision must be between 0 and 1, such as 0.99, not ${minPrecision}.`);
  }
  checkCardinality(cardinality, dataset);
  checkExtensions(plan, extensions);
}

/** The fields that say how a row was kept and not what it is of. Only complete labels can tell if they help. */
function bookkeepingOf({ fields, keys, rules }: Plan): string[] {
  const named = namedFields(keys, rules);
  const names = fields
    .filter(({ name, part }) => part === BOOKKEEPING && !named.includes(name))
    .map(({ name }) => name);
  return names.length < fields.length ? names : [];
}

function comparedPlan(plan: Plan, truth: RowLabels | undefined, settings: TrainSettings) {
  const ignored = truth?.complete || settings.config?.fields ? [] : bookkeepingOf(plan);
  return { ignored, compared: { ...plan, fields: plan.fields.filter(({ name }) => !ignored.includes(name)) } };
}

/** Normalises the rows, and finds their candidates: those of a sample, where that will do. */
export async function blockForTraining(
  dataset: Dataset,
  plan: Plan,
  truth: RowLabels | undefined,
  settings: TrainSettings,
  runner: Runner,
): Promise<Blocked> {
  checkSettings(dataset, plan, settings);
  if (settings.isJoin || !needsSample(dataset, truth)) return blockRows(dataset, plan, truth, settings, runner);
  const whole = await prepare(
    dataset,
    comparedPlan(plan, truth, settings).compared,
    runner,
    partingsOf(dataset, truth),
  );
  warnOfUnparsed(whole, runner.run);
  const sample = await drawSample(whole, truth, runner);
  const blocked = await blockRows(
    subset(dataset, sample.rows),
    plan,
    labelsIn({ sample }, truth),
    settings,
    quietly(runner),
  );
  return { ...withClosest(blocked), sample };
}

async function blockRows(
  dataset: Dataset,
  plan: Plan,
  truth: RowLabels | undefined,
  settings: TrainSettings,
  runner: Runner,
): Promise<Blocked> {
  const { isJoin, prior = isJoin ? JOIN_PRIOR : PRIOR } = settings;
  const { ignored, compared } = comparedPlan(plan, truth, settings);
  const partings = isJoin ? partingsOf(dataset, truth) : forTraining(partingsOf(dataset, truth));
  const encoded = withEncoder(compared, dataset, settings.encoder);
  const prepared = await prepare(dataset, encoded, runner, partings, isJoin ? REFERENCE : undefined);
  prepared.plan = { ...prepared.plan, titles: rankTitles(prepared.records, compared) };
  warnOfUnparsed(prepared, runner.run);
  const tables = { prepared, prior, ignored, encoders: await embed(prepared, runner.run) };
  return (isJoin ? blockReference : block)(tables, truth, runner);
}

/** Whether every fold can have two entities with matches, and two non-matches, to be judged on. */
function canCrossValidate({ candidates }: Blocked, known: RecordLabels): boolean {
  const entities = new Set(known.listed.filter(({ match }) => match).map(({ a }) => known.entityOf[a]));
  const nonMatches = candidateLabels(candidates, known).filter((label) => label === 0);
  return Math.min(entities.size, nonMatches.length) >= 2 * FOLDS;
}

/** Learns the classifiers and the threshold. Without keys it is quicker, and `withLearnedKeys` can add them later. */
export async function trainBlocked(
  blocked: Blocked,
  labels: RowLabels | undefined,
  settings: TrainSettings,
  runner: Runner,
  withKeys = true,
): Promise<Training> {
  const { prepared, candidates, encoders, sample } = blocked;
  const { dataset, plan } = prepared;
  const whole = sample?.whole ?? prepared;
  const truth = labelsIn(blocked, labels);
  const known = truth && recordLabels(prepared, truth);
  const truePairs = truth ? truePairCount(dataset, truth) : 0;
  const wishes = { ...settings, distinct: settings.cardinality && distinctSources(settings.cardinality) };
  const isMeasured = !plan.reference && truth?.complete && known && canCrossValidate(blocked, known);
  const { learned, calibration, threshold, judged } = plan.reference
    ? await learnToJoin(blocked, truth && known && { truth, known }, wishes, runner)
    : isMeasured
      ? await learnFromAll(blocked, truth, known, wishes, runner)
      : await learnFromFew(blocked, known, wishes, runner);

  const blocking = blockingNeeds(blocked, learned, known, withKeys);
  const model: Model = {
    format: FORMAT,
    version: VERSION,
    summary: {
      labels: truth ? (truth.complete ? "complete" : "partial") : "none",
      records: whole.dataset.size,
      candidates: candidates.a.length,
      truePairs,
      truePairsKept: truth && known ? truePairsKept(prepared, blocked.found ?? candidates, known, truth) : 0,
      ...(isMeasured && accuracyAt(judged, threshold, truePairs)),
      threshold,
      cardinality: dataset.linking ? cardinalityOf(learned.distinct) : undefined,
    },
    within: dataset.within,
    distinct: learned.distinct,
    id: settings.id ?? (settings.rowIds ? undefined : settings.config?.id),
    entityColumn: settings.entityColumn,
    plan,
    encoders,
    blocking,
    // A sample has the look-alikes of the whole, so the size of the whole takes nothing off its log-odds.
    pair: { ...withoutIdle(learned.pair, plan), population: whole.records.counts.population },
    rivals: learned.rivals,
    calibration,
  };
  // Through JSON, so that the model just trained is the very one that would be loaded.
  return { ...blocked, model: JSON.parse(JSON.stringify(model)), dataset, truth: labels, learned, judged };
}

/** Signs leave many features with no weight, which then need not be computed. The classic ones count towards their mean. */
function withoutIdle(pair: PairClassifier, plan: Plan): PairClassifier {
  const classic = new Set(listFeatures(plan).flatMap((feature) => (feature.classic ? featureKey(feature) : [])));
  return {
    ...pair,
    features: pair.features.filter((each) => each.weights.some(Boolean) || classic.has(featureKey(each))),
  };
}

export function withLearnedKeys(training: Training): Model {
  const { model, learned, prepared } = training;
  const truth = labelsIn(training, training.truth);
  const blocking = blockingNeeds(training, learned, truth && recordLabels(prepared, truth));
  return { ...model, blocking: JSON.parse(JSON.stringify(blocking)) };
}
