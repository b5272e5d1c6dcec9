import { MOST_LOOK_ALIKES } from "../blocking/effort.ts";
import type { Candidates } from "../blocking/pairs.ts";
import type { Cardinality } from "../cluster/cardinality.ts";
import { InputError } from "../errors.ts";
import type { LabelsInput } from "../labels/labels.ts";
import { resolveTruth, type Truth, truePairCount } from "../labels/truth.ts";
import { openTables, type Tables } from "../open.ts";
import type { RunOptions } from "../run.ts";
import { findCandidates } from "../runtime/threads/block.ts";
import { type EncoderUse, embed, withEncoder } from "../runtime/threads/embed.ts";
import { Engine } from "../runtime/threads/engine.ts";
import { type Prepared, prepare } from "../runtime/threads/prepare.ts";
import type { Config } from "../schema/config.ts";
import { checkExtensions, type Extensions } from "../schema/extensions.ts";
import { type Plan, planFields } from "../schema/plan.ts";
import type { Dataset } from "../table/dataset.ts";
import { checkCardinality, checkEnoughLabels, countLabels, warnOfUnparsed } from "./checks.ts";
import { accuracyAt, type JudgedJoins } from "./decide.ts";
import { tryWithoutEncoders } from "./encoder-trial.ts";
import { entitySize, type Known, knownOf } from "./known.ts";
import type { Classroom, Learned } from "./learn.ts";
import { learnFromAll } from "./learn-complete.ts";
import { learnFromFew } from "./learn-partial.ts";
import { FORMAT, type Model, VERSION } from "./model.ts";
import { lookAlikes, truePairsKept } from "./recall.ts";

/** The tables to learn from. With neither `labels` nor `entityColumn`, it learns from what the tables suggest. */
export interface TrainInput extends Tables {
  /** All the true matches, or some pairs that are each marked as a match or not. */
  labels?: LabelsInput;
  /** The list of matches is incomplete, so that a pair which is not on it may still match. */
  partialLabels?: boolean;
  config?: Config;
  /** For linking. Inferred from the labels by default. */
  cardinality?: Cardinality;
  /** Picks the threshold for this precision, from 0 to 1, instead of for the best F1. */
  minPrecision?: number;
  /** An ONNX sentence-transformer for the text fields: its Hugging Face name, or its folder. */
  encoder?: string;
  extensions?: Extensions;
}

export type TrainSettings = Omit<TrainInput, "left" | "right" | "labels"> & {
  /** Parts of the method to leave out, for measuring what they add. */
  without?: readonly string[];
};

/** A trained model with all its workings. */
export interface Training {
  model: Model;
  dataset: Dataset;
  truth?: Truth;
  known?: Known;
  prepared: Prepared;
  candidates: Candidates;
  learned: Learned;
  /** The joins of `learned`, judged by the labels if they are complete, and else by their own scores. */
  judged: JudgedJoins;
}

export function trainModel(input: TrainInput & TrainSettings, run: RunOptions): Promise<Training> {
  return Engine.with(run, input.extensions, (engine) => trainTables(input, engine));
}

export async function trainTables(input: TrainInput & TrainSettings, engine: Engine): Promise<Training> {
  const { dataset, ...options } = await openTables(input);
  const plan = planFields(dataset, options);
  const labelled = input.labels !== undefined || input.entityColumn !== undefined;
  const labels = labelled ? resolveTruth(dataset, input, engine.run) : undefined;
  if (input.partialLabels && !labels) {
    throw new InputError(
      "--partial-labels says what the labels are, and there are none.\nAdd --labels, or leave it out.",
    );
  }
  const truth = labels && input.partialLabels ? { ...labels, complete: false } : labels;
  const blocked = await blockForTraining(dataset, plan, truth, input, engine);
  if (truth && !truth.complete) {
    const { matches, nonMatches } = countLabels(knownOf(blocked.prepared, truth));
    checkEnoughLabels(matches, input.partialLabels ? undefined : nonMatches);
  }
  const trainAgain = async (prepared: Prepared, engine: Engine) =>
    trainBlocked(await blockPrepared(prepared, [], truth, engine), truth, input, engine);
  return tryWithoutEncoders(await trainBlocked(blocked, truth, input, engine), trainAgain, engine);
}

/** Without complete labels, blocking allows for entities of this size. */
const ASSUMED_ENTITY_SIZE = 8;

/** Tables that are ready to learn from, any number of times. */
export interface Blocked extends Pick<Model, "encoders"> {
  prepared: Prepared;
  candidates: Candidates;
  entitySize: number;
}

export async function blockForTraining(
  dataset: Dataset,
  plan: Plan,
  truth: Truth | undefined,
  settings: TrainSettings,
  engine: Engine,
): Promise<Blocked> {
  const { minPrecision } = settings;
  if (minPrecision !== undefined && !(minPrecision > 0 && minPrecision < 1)) {
    throw new InputError(`The least precision must be between 0 and 1, such as 0.99, not ${minPrecision}.`);
  }
  checkCardinality(settings.cardinality, dataset);
  checkExtensions(plan, settings.extensions);
  const prepared = await prepare(dataset, withEncoder(plan, dataset, settings.encoder), engine);
  warnOfUnparsed(prepared, engine.run);
  return blockPrepared(prepared, await embed(prepared, engine.run), truth, engine);
}

async function blockPrepared(prepared: Prepared, encoders: EncoderUse[], truth: Truth | undefined, engine: Engine) {
  const size = truth?.complete ? entitySize(knownOf(prepared, truth).entityOf) : ASSUMED_ENTITY_SIZE;
  const candidates = await findCandidates(prepared, { entitySize: size, lookAlikes: MOST_LOOK_ALIKES }, engine);
  return { prepared, encoders, entitySize: size, candidates };
}

export async function trainBlocked(
  { prepared, candidates, encoders, entitySize }: Blocked,
  truth: Truth | undefined,
  settings: TrainSettings,
  engine: Engine,
): Promise<Training> {
  const { dataset, plan } = prepared;
  const room: Classroom = { prepared, candidates, without: settings.without ?? [], engine };
  const known = truth && knownOf(prepared, truth);
  const truePairs = truth ? truePairCount(dataset, truth) : 0;
  const { learned, calibration, threshold, judged } =
    truth?.complete && known
      ? await learnFromAll(room, truth, known, settings)
      : await learnFromFew(room, known, settings);

  const model: Model = {
    format: FORMAT,
    version: VERSION,
    summary: {
      labels: truth ? (truth.complete ? "complete" : "partial") : "none",
      records: dataset.size,
      candidates: candidates.a.length,
      truePairs,
      truePairsKept: truth && known ? truePairsKept(prepared, candidates, known, truth) : 0,
      ...(truth?.complete && accuracyAt(judged, threshold, truePairs)),
      threshold,
      cardinality: learned.cardinality,
    },
    linking: dataset.linking,
    id: settings.id ?? (settings.rowIds ? undefined : settings.config?.id),
    entityColumn: settings.entityColumn,
    plan,
    encoders,
    blocking: { entitySize, lookAlikes: lookAlikes(candidates, learned.probabilities, prepared.corpus.size) },
    pair: learned.pair,
    context: learned.context,
    calibration,
  };
  // Through JSON, so that the model just trained is the very one that would be loaded.
  return { model: JSON.parse(JSON.stringify(model)), dataset, truth, known, prepared, candidates, learned, judged };
}
