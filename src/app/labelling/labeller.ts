import { findPair } from "../../block/pairs.ts";
import { numberClusters } from "../../cluster/replay.ts";
import { differentField, equalFields, rulesOf, valuesIn } from "../../cluster/rules.ts";
import { scoreOf } from "../../cluster/scores.ts";
import { fieldOrder } from "../../explain/steps.ts";
import { matchTest, resolveLabels } from "../../labels/row-labels.ts";
import { Matcher } from "../../matcher.ts";
import type { Model } from "../../model/model.ts";
import { openTables } from "../../open.ts";
import { checkOptions } from "../../options.ts";
import { type Outcome, predictDataset } from "../../predict/predict.ts";
import { NO_VALUE } from "../../records/records.ts";
import type { RunOptions } from "../../run.ts";
import { withThreads } from "../../runtime/threads/threads.ts";
import { planFields } from "../../schema/plan.ts";
import { writtenValue } from "../../schema/written.ts";
import type { Runner } from "../../stage.ts";
import { firstRow } from "../../store/copies.ts";
import { pairReader } from "../../table/id-pairs.ts";
import { pairsWithinBoth } from "../../table/pair-counts.ts";
import type { Blocked } from "../../train/blocked.ts";
import { hiddenColumns } from "../../train/hidden-columns.ts";
import {
  blockForTraining,
  TRAIN_OPTIONS,
  type TrainInput,
  type Training,
  trainBlocked,
  withLearnedKeys,
} from "../../train/train.ts";
import { type Answer, Answers, type IdPair } from "./answers.ts";
import { Selection } from "./selection.ts";

/** The tables to label, with any earlier answers as `labels`. An `entityColumn` is only hidden. */
export type LabellerInput = Omit<TrainInput, "partialLabels" | "minPrecision">;

/** A pair to ask about. */
export interface Question extends IdPair {
  /** What the latest model makes of it, from 0 to 1. Showing it would sway the answer. */
  score: number;
  /** Both records' values as they were written, field by field. */
  fields: { name: string; left: string; right: string }[];
  /** The names of the fields whose two values are equal once normalised. */
  equal: string[];
}

/** What learning from the latest answers did. */
export interface Refit {
  /** How many pairs the model now matches. */
  matches: number;
  /** How many were gained or lost. Once that stays small, more answers will change little. */
  changed: number;
}

/** Chooses the pairs whose labels would teach a matcher most, and learns from the answers. */
export class Labeller {
  private selection: Selection;
  private finished?: Model;
  private current: number | undefined;
  private refitting: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly input: LabellerInput,
    private readonly blocked: Blocked,
    private readonly answers: Answers,
    private training: Training,
  ) {
    this.selection = new Selection(training, input.extensions);
  }

  /** Blocks the tables, and trains on what they suggest and on any earlier answers. */
  static async open(input: LabellerInput, run: RunOptions = {}): Promise<Labeller> {
    checkOptions(input, TRAIN_OPTIONS, { name: "Labeller.open", run });
    const { dataset, config, exclude } = await openTables(input);
    const plan = planFields(dataset, { config, exclude: [...exclude, ...hiddenColumns(dataset, input, run)] });
    const earlier = Array.isArray(input.labels) && input.labels.length === 0 ? undefined : input.labels;
    const answers = new Answers(dataset, earlier && resolveLabels(dataset, { labels: earlier }, run).pairs);
    return withThreads(run, input.extensions, async (runner) => {
      const blocked = await blockForTraining(dataset, plan, undefined, input, runner);
      return new Labeller(input, blocked, answers, await refitOn(blocked, answers, input, runner));
    });
  }

  /** Asking needs no blocking keys, so they are learned only for a model that is used. */
  private get model(): Model {
    this.finished ??= withLearnedKeys(this.training);
    return this.finished;
  }

  /** The latest model. */
  get matcher(): Matcher {
    return new Matcher(this.model, this.input.extensions);
  }

  /** The pair to ask about, at once. It stays the same until it is answered. Nothing, when none is left. */
  next(): Question | undefined {
    const { candidates, prepared } = this.blocked;
    const { copies, records, dataset } = prepared;
    const { all } = this.answers;
    const asked = {
      a: Int32Array.from(all, ({ a, b }) => Math.min(copies.recordOf[a], copies.recordOf[b])),
      b: Int32Array.from(all, ({ a, b }) => Math.max(copies.recordOf[a], copies.recordOf[b])),
    };
    const keys = new Set(Array.from(asked.a, (a, i) => a * records.size + asked.b[i]));
    const implied = matchTest(dataset, this.answers.labels());
    const rules = rulesOf(prepared.plan);
    const isRuled = (a: number, b: number) =>
      (equalFields(records, rules, a, b) ?? differentField(records, rules, a, b)) !== undefined;
    const isOpen = (a: number, b: number) =>
      !keys.has(a * records.size + b) &&
      !isRuled(a, b) &&
      implied(firstRow(copies, a), firstRow(copies, b)) === undefined;
    if (this.current === undefined || !isOpen(candidates.a[this.current], candidates.b[this.current])) {
      this.current = this.selection.next(asked, isOpen);
    }
    if (this.current === undefined) return undefined;
    return this.describe(firstRow(copies, candidates.a[this.current]), firstRow(copies, candidates.b[this.current]));
  }

  /** Any pair as a question, to show it again. */
  question(pair: IdPair): Question {
    return this.describe(...this.answers.rowsOf(pair));
  }

  /** Notes an answer, which `refit` then learns from. One that contradicts earlier answers is refused. */
  answer(pair: IdPair, answer: Answer): void {
    this.answers.add(pair, answer);
  }

  /** Takes an answer back. */
  forget(pair: IdPair): void {
    this.answers.remove(pair);
    this.selection.restart();
  }

  /** Learns from the answers so far. You can go on asking and answering meanwhile. */
  refit(run: RunOptions = {}): Promise<Refit> {
    const refit = async (runner: Runner) => {
      const before = this.training;
      this.training = await refitOn(this.blocked, this.answers, this.input, runner);
      this.finished = undefined;
      this.selection = new Selection(this.training, this.input.extensions);
      return changeBetween(before, this.training);
    };
    const done = this.refitting.then(() => withThreads(run, this.input.extensions, refit));
    this.refitting = done.catch(() => {});
    return done;
  }

  /** @internal The latest model's matches, with the answers obeyed. */
  outcome(run: RunOptions = {}): Promise<Outcome> {
    const [{ model }, { dataset }] = [this, this.training];
    const truth = this.answers.labels();
    return withThreads(run, this.input.extensions, (runner) => predictDataset(model, dataset, { truth }, runner));
  }

  private describe(left: number, right: number): Question {
    const { model, learned, candidates, prepared } = this.training;
    const { dataset, reading, plan, copies, records } = prepared;
    const [a, b] = [copies.recordOf[left], copies.recordOf[right]];
    const level = a === b ? 1 : (learned.probabilities[findPair(candidates, a, b)] ?? 0);
    const order = fieldOrder(dataset, plan);
    const fields = order.map((field) => {
      const read = writtenValue(dataset, reading, field, true);
      return { name: plan.fields[field].name, left: read(left), right: read(right) };
    });
    const [x, y] = [a, b].map((record) => valuesIn(records, record, order));
    const equal = fields.filter((_, at) => x[at] !== NO_VALUE && x[at] === y[at]).map(({ name }) => name);
    return { ...pairReader(dataset)(left, right), score: scoreOf(model.calibration, level), fields, equal };
  }
}

function refitOn(blocked: Blocked, answers: Answers, input: LabellerInput, runner: Runner): Promise<Training> {
  const truth = answers.labels();
  return trainBlocked(blocked, truth.pairs?.a.length ? truth : undefined, input, runner, false);
}

function changeBetween(before: Training, after: Training): Refit {
  const [old, now] = [before, after].map(({ learned, judged, model, prepared, dataset }) => {
    const accepted = judged.scores.filter((score) => score >= model.summary.threshold).length;
    return numberClusters(learned.joins, accepted, prepared.copies.rows, dataset);
  });
  const kept = pairsWithinBoth(old.clusterOf, now.clusterOf, after.dataset);
  return { matches: now.matchCount, changed: old.matchCount + now.matchCount - 2 * kept };
}
