import { doubtfulPairs } from "./evaluate/doubt.ts";
import { warnOfDoubt } from "./evaluate/result-doubt.ts";
import { type ExplainInput, explain } from "./explain/explain.ts";
import type { Explanation } from "./explain/explanation.ts";
import type { Extensions } from "./extensions.ts";
import { loadModel, parseModel, saveModel } from "./model/file.ts";
import type { Model, TrainingSummary } from "./model/model.ts";
import { TABLE_OPTIONS } from "./open.ts";
import { checkOptions, type Names } from "./options.ts";
import { checkListable } from "./predict/checks.ts";
import { type Outcome, type PredictInput, predict } from "./predict/predict.ts";
import type { RunOptions } from "./run.ts";
import { withThreads } from "./runtime/threads/threads.ts";
import { idReader, sourceNameOf, sourceOfRow } from "./table/dataset.ts";
import { type IdPair, pairReader } from "./table/id-pairs.ts";
import { type PlainRow, plainRows } from "./table/listing.ts";
import { matchTables } from "./train/match.ts";
import { TRAIN_OPTIONS, type TrainInput, train } from "./train/train.ts";
import { clusterTable, mergedTable } from "./write/cluster-tables.ts";

/** Two records that describe the same thing, by their ids. */
export interface Match extends IdPair {
  /** The probability that they do, from 0 to 1. */
  score: number;
}

/** The ids of the records of one entity, in each table. */
export interface Cluster {
  /** From 1, as `cluster_id` in files. */
  id: number;
  /** Those of the first table, and those of the second. */
  left: string[];
  right: string[];
  /** With three or more tables, or `within`: those of all the tables. */
  members?: { source: string; id: string }[];
}

/** Each list is made when it is first read, so a huge one that you do not want costs nothing. */
export interface Prediction {
  /** From the surest down. */
  readonly matches: Match[];
  /** Every record stands in exactly one, alone if it has no match. */
  readonly clusters: Cluster[];
  /** Every row once, after its `cluster_id`, as `--clusters` writes them. */
  readonly rows: PlainRow[];
  /** One record for each cluster, as `--merged` writes them. */
  readonly merged: PlainRow[];
  /** How many pairs have a score from 0.2 to 0.8. */
  readonly doubtful: number;
}

const PREDICT_OPTIONS: Names<PredictInput> = { ...TABLE_OPTIONS, labels: true, threshold: true, cardinality: true };

/** A trained model that finds matching records, in one table or across several. */
export class Matcher {
  /** @internal */
  constructor(
    /** @internal */ readonly model: Model,
    /** @internal */ readonly extensions?: Extensions,
  ) {}

  /** Learns from one table, to deduplicate, or from several, to link. */
  static async train(input: TrainInput, run: RunOptions = {}): Promise<Matcher> {
    checkOptions(input, TRAIN_OPTIONS, { name: "Matcher.train", run });
    const training = await withThreads(run, input.extensions, (runner) => train(input, runner));
    await warnOfDoubt(training, run);
    return new Matcher(training.model, input.extensions);
  }

  /** Opens a saved model. One that was trained with your own functions needs them again. */
  static async load(path: string, extensions?: Extensions): Promise<Matcher> {
    return new Matcher(await loadModel(path, extensions), extensions);
  }

  /** Opens a model from what `toJSON` gave. */
  static async fromJSON(json: unknown, extensions?: Extensions): Promise<Matcher> {
    return new Matcher(await parseModel(json, "The JSON", extensions), extensions);
  }

  /** What training saw, and how well it expects to do. */
  get summary(): TrainingSummary {
    return { ...this.model.summary };
  }

  /** Finds the matches in new tables, which need the columns that the model was trained on. */
  async predict(input: PredictInput, run: RunOptions = {}): Promise<Prediction> {
    checkOptions(input, PREDICT_OPTIONS, { name: "predict", run });
    return predictionOf(
      await withThreads(run, this.extensions, (runner) => predict(this.model, input, runner)),
      run,
      this.extensions,
    );
  }

  /** Says why two records match or do not. It takes as long as `predict`, since their rivals and clusters count. */
  async explain(input: ExplainInput, run: RunOptions = {}): Promise<Explanation> {
    checkOptions(input, { ...PREDICT_OPTIONS, pair: true }, { name: "explain", run });
    return withThreads(run, this.extensions, (runner) => explain(this.model, input, runner));
  }

  /** Writes the model as one JSON file, whole or not at all. */
  save(path: string): Promise<void> {
    return saveModel(path, this.model);
  }

  /** The model as plain data. Its shape is not for programs to rely on: give it to `fromJSON`. */
  toJSON(): unknown {
    return structuredClone(this.model);
  }
}

/** What `match` takes. */
export interface MatchInput extends TrainInput {
  /** The least score of a match, from 0 to 1. Chosen in training by default. */
  threshold?: number;
}

/** What `match` gives. */
export interface MatchResult extends Prediction {
  /** The model that was learned, to save or to use on other tables. */
  readonly matcher: Matcher;
}

/** Trains on the tables and finds their matches, in one call. Labels are optional, and are obeyed. */
export async function match(input: MatchInput, run: RunOptions = {}): Promise<MatchResult> {
  checkOptions(input, { ...TRAIN_OPTIONS, threshold: true }, { name: "match", run });
  const { training, outcome } = await withThreads(run, input.extensions, (runner) => matchTables(input, runner));
  await warnOfDoubt(training, run);
  return Object.assign(predictionOf(outcome, run, input.extensions), {
    matcher: new Matcher(outcome.model, input.extensions),
  });
}

/** @internal What went into each result, for `review` and `audit`. A result itself stays plain data. */
export const WORKINGS = new WeakMap<Pick<Prediction, "matches">, { outcome: Outcome; extensions?: Extensions }>();

/** @internal */
export function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

/** @internal */
export function matchesOf(outcome: Outcome): Match[] {
  checkListable(outcome, "Read `clusters`, which says the same with each record once.");
  const pairOf = pairReader(outcome.dataset);
  return Array.from(outcome.eachMatch(), ([a, b, score]) => Object.assign(pairOf(a, b), { score }));
}

function clustersOf({ dataset, prepared, clusterOf, clusterCount }: Outcome): Cluster[] {
  const idOf = idReader(dataset);
  const clusters = Array.from(
    { length: clusterCount },
    (_, index): Cluster => ({ id: index + 1, left: [], right: [] }),
  );
  for (const row of prepared.copies.rows) {
    const cluster = clusters[clusterOf[row]];
    [cluster.left, cluster.right][sourceOfRow(dataset, row)]?.push(idOf(row));
    if (!dataset.namesSources) continue;
    cluster.members ??= [];
    cluster.members.push({ source: sourceNameOf(dataset, row), id: idOf(row) });
  }
  return clusters;
}

function predictionOf(outcome: Outcome, run: RunOptions, extensions?: Extensions): Prediction {
  // Only the first two are enumerable, so that spreading or printing a result makes no copy of the tables.
  const prediction = Object.defineProperties({} as Prediction, {
    matches: { get: once(() => matchesOf(outcome)), enumerable: true, configurable: true },
    clusters: { get: once(() => clustersOf(outcome)), enumerable: true, configurable: true },
    rows: { get: once(() => plainRows(clusterTable(outcome))) },
    merged: { get: once(() => plainRows(mergedTable(outcome, run))) },
    doubtful: { get: once(() => doubtfulPairs(outcome)) },
  });
  WORKINGS.set(prediction, { outcome, extensions });
  return prediction;
}
