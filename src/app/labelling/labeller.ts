import { findPair, pairsOf } from "../../block/pairs.ts";
import { numberClusters } from "../../cluster/replay.ts";
import { isRuled, rulesOf } from "../../cluster/rules.ts";
import { scoreOf } from "../../cluster/scores.ts";
import { Queue } from "../../collections/queue.ts";
import { type ShownPair, sideBySide } from "../../explain/side-by-side.ts";
import type { RowLabels } from "../../labels/row-labels.ts";
import { matchTest, resolveLabels } from "../../labels/row-labels.ts";
import { probability } from "../../learn/calibration.ts";
import { Matcher } from "../../matcher.ts";
import type { Model } from "../../model/model.ts";
import { weighsEncoders } from "../../model/model.ts";
import { openTables } from "../../open.ts";
import { checkOptions } from "../../options.ts";
import { type Outcome, predictDataset } from "../../predict/predict.ts";
import type { RunOptions } from "../../run.ts";
import { withThreads } from "../../runtime/threads/threads.ts";
import type { Plan } from "../../schema/field.ts";
import { planFields } from "../../schema/plan.ts";
import { Scorer } from "../../score/scorer.ts";
import { quietly, type Runner } from "../../stage.ts";
import { firstRow } from "../../store/copies.ts";
import type { Prepared } from "../../store/prepare.ts";
import { pairsWithin, pairsWithinBoth } from "../../table/pair-counts.ts";
import { hiddenColumns } from "../../train/hidden-columns.ts";
import { recordIn, rowIn } from "../../train/sample.ts";
import {
  blockForTraining,
  TRAIN_OPTIONS,
  type TrainInput,
  type Training,
  trainBlocked,
  withLearnedKeys,
} from "../../train/train.ts";
import { type Answer, Answers, type Edit, type IdPair } from "./answers.ts";
import { Selection } from "./selection.ts";

/** The tables to label, with any earlier answers as `labels`. An `entityColumn` is only hidden. */
export type LabellerInput = Omit<TrainInput, "partialLabels" | "minPrecision">;

/** A pair to ask about. */
export interface Question extends ShownPair {
  /** What the latest model makes of it, from 0 to 1. Showing it would sway the answer. */
  score: number;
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
  /** The two rows of the pair that is being asked about. */
  private current?: [number, number];
  private readonly refits = new Queue();

  private constructor(
    private readonly input: LabellerInput,
    private readonly plan: Plan,
    /** @internal The columns that are neither shown nor compared. */ readonly hidden: string[],
    /** @internal */ readonly answers: Answers,
    private training: Training,
  ) {
    this.selection = new Selection(training, input.extensions);
  }

  /** Blocks the tables, and trains on what they suggest and on any earlier answers. */
  static async open(input: LabellerInput, run: RunOptions = {}): Promise<Labeller> {
    checkOptions(input, TRAIN_OPTIONS, { name: "Labeller.open", run });
    const { dataset, config, exclude } = await openTables(input);
    const unseen = [...exclude, ...hiddenColumns(dataset, input, run)];
    const plan = planFields(dataset, { config, exclude: unseen, isJoin: input.isJoin });
    const earlier = Array.isArray(input.labels) && input.labels.length === 0 ? undefined : input.labels;
    const answers = new Answers(dataset, earlier && resolveLabels(dataset, { labels: earlier }, run).pairs);
    return withThreads(run, input.extensions, async (runner) => {
      const truth = sureLabels(answers);
      const blocked = await blockForTraining(dataset, plan, truth, input, runner);
      return new Labeller(input, plan, unseen, answers, await trainBlocked(blocked, truth, input, runner, false));
    });
  }

  /** Asking needs no blocking keys, so they are learned only for a model that is used. */
  private get model(): Model {
    this.finished ??= withLearnedKeys(this.training);
    return this.finished;
  }

  /** @internal All the rows, of which training may have a sample. */
  get whole(): Prepared {
    return this.training.sample?.whole ?? this.training.prepared;
  }

  /** The latest model. */
  get matcher(): Matcher {
    return new Matcher(this.model, this.input.extensions);
  }

  /** The pair to ask about, at once. It stays the same until it is answered. Nothing, when none is left. */
  next(): Question | undefined {
    const { training, answers } = this;
    const { candidates, prepared, sample } = training;
    const { copies, records } = prepared;
    const known = answers.all.map(({ a, b }) => [recordIn(training, a), recordIn(training, b)].sort((x, y) => x - y));
    const asked = pairsOf(known.flatMap(([a, b]) => (a < 0 ? [] : { a, b })));
    const keys = new Set(Array.from(asked.a, (a, i) => a * records.size + asked.b[i]));
    const implied = matchTest(this.whole.dataset, answers.labels());
    const rules = rulesOf(prepared.plan);
    const rowOf = (record: number) => sample?.rows[firstRow(copies, record)] ?? firstRow(copies, record);
    const isOpen = (a: number, b: number) =>
      !keys.has(a * records.size + b) && !isRuled(records, rules, a, b) && implied(rowOf(a), rowOf(b)) === undefined;
    const [a, b] = this.current?.map((row) => recordIn(training, row)) ?? [-1, -1];
    if (Math.min(a, b) < 0 || !isOpen(a, b)) {
      const pair = this.selection.next(asked, isOpen);
      this.current = pair === undefined ? undefined : [rowOf(candidates.a[pair]), rowOf(candidates.b[pair])];
    }
    return this.current && this.describe(...this.current);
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

  /** @internal As `Answers.edit`. */
  edit(edits: Edit[]): Edit[] {
    this.selection.restart();
    return this.answers.edit(edits);
  }

  /** Learns from the answers so far. You can go on asking and answering meanwhile. */
  refit(run: RunOptions = {}): Promise<Refit> {
    const refit = async (runner: Runner) => {
      const before = this.training;
      const truth = sureLabels(this.answers);
      const lacks = (rows?: Int32Array) => rows?.some((row) => recordIn(before, row) < 0);
      const blocked =
        lacks(truth?.pairs?.a) || lacks(truth?.pairs?.b)
          ? await blockForTraining(this.whole.dataset, this.plan, truth, this.input, quietly(runner))
          : before;
      this.training = await trainBlocked(blocked, truth, this.input, runner, false);
      this.finished = undefined;
      this.selection = new Selection(this.training, this.input.extensions);
      return changeBetween(before, this.training);
    };
    return this.refits.add(() => withThreads(run, this.input.extensions, refit));
  }

  /** @internal The latest model's matches, with the answers obeyed. */
  outcome(run: RunOptions = {}): Promise<Outcome> {
    const [{ model }, { dataset }] = [this, this.whole];
    const truth = this.answers.labels();
    return withThreads(run, this.input.extensions, (runner) => predictDataset(model, dataset, { truth }, runner));
  }

  private describe(left: number, right: number): Question {
    const score = scoreOf(this.training.model.calibration, this.levelOf(left, right));
    return { ...sideBySide(this.whole)(left, right), score };
  }

  /** A pair outside the sample is scored alone, unless that needs sentence vectors, which only the sample has. */
  private levelOf(left: number, right: number): number {
    const { model, learned, candidates } = this.training;
    const { records, copies } = this.whole;
    if (copies.recordOf[left] === copies.recordOf[right]) return 1;
    const [a, b] = [left, right].map((row) => recordIn(this.training, row));
    if (Math.min(a, b) >= 0 || weighsEncoders(model)) return learned.probabilities[findPair(candidates, a, b)] ?? 0;
    const scorer = new Scorer(records, model.plan, model.pair, this.input.extensions);
    return probability(scorer.decisionValue(copies.recordOf[left], copies.recordOf[right]));
  }
}

function sureLabels(answers: Answers): RowLabels | undefined {
  const truth = answers.labels();
  return truth.pairs?.a.length ? truth : undefined;
}

/** The clusters of one fit, for the rows of another. A row that it did not have is alone. */
function clustersOf(training: Training, { dataset, sample }: Training): Int32Array {
  const { learned, judged, model, prepared } = training;
  const accepted = judged.scores.filter((score) => score >= model.summary.threshold).length;
  const { clusterOf } = numberClusters(learned.joins, accepted, prepared.copies.rows, training.dataset);
  const lowest = new Map<number, number>();
  return new Int32Array(dataset.size).map((_, row) => {
    const cluster = clusterOf[rowIn(training, sample?.rows[row] ?? row)] ?? ~row;
    return lowest.get(cluster) ?? lowest.set(cluster, row).get(cluster) ?? row;
  });
}

function changeBetween(before: Training, after: Training): Refit {
  const { dataset, sample } = after;
  const [old, now] = [before, after].map((training) => clustersOf(training, after));
  const [had, matches] = [old, now].map((clusterOf) => pairsWithin(clusterOf, dataset, sample?.weights));
  const kept = pairsWithinBoth(old, now, dataset, sample?.weights);
  return { matches: Math.round(matches), changed: Math.round(had + matches - 2 * kept) };
}
