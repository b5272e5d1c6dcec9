import { findPair } from "../../blocking/pairs.ts";
import { numberClusters } from "../../cluster/replay.ts";
import { matchTest, resolveTruth } from "../../labels/truth.ts";
import { type Outcome, predictDataset } from "../../matcher/predict.ts";
import { scoreOf } from "../../matcher/scores.ts";
import { type Blocked, blockForTraining, type TrainInput, type Training, trainBlocked } from "../../matcher/train.ts";
import { Matcher } from "../../matcher.ts";
import { openTables } from "../../open.ts";
import type { RunOptions } from "../../run.ts";
import { Engine } from "../../runtime/threads/engine.ts";
import { type Field, planFields } from "../../schema/plan.ts";
import { writtenValue } from "../../schema/written.ts";
import { firstRow } from "../../store/copies.ts";
import { idReader } from "../../table/dataset.ts";
import { type Answer, Answers, type IdPair } from "./answers.ts";
import { Selection } from "./selection.ts";

/** The tables to label, with any earlier answers as `labels`. */
export type LabellerInput = Omit<TrainInput, "entityColumn" | "partialLabels" | "minPrecision">;

/** A pair to ask about. */
export interface Question extends IdPair {
  /** What the latest model makes of it, from 0 to 1. Showing it would sway the answer. */
  score: number;
  /** Both records' values as they were written, field by field. */
  fields: { name: string; left: string; right: string }[];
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
    const { dataset, ...options } = await openTables(input);
    const earlier = Array.isArray(input.labels) && input.labels.length === 0 ? undefined : input.labels;
    const answers = new Answers(dataset, earlier && resolveTruth(dataset, { labels: earlier }, run).pairs);
    return Engine.with(run, input.extensions, async (engine) => {
      const blocked = await blockForTraining(dataset, planFields(dataset, options), undefined, input, engine);
      return new Labeller(input, blocked, answers, await train(blocked, answers, input, engine));
    });
  }

  /** The latest model. */
  get matcher(): Matcher {
    return new Matcher(this.training.model, this.input.extensions);
  }

  /** The pair to ask about, at once. It stays the same until it is answered. Nothing, when none is left. */
  next(): Question | undefined {
    const { candidates, prepared } = this.blocked;
    const { copies, corpus, dataset } = prepared;
    const { all } = this.answers;
    const asked = {
      a: Int32Array.from(all, ({ a, b }) => Math.min(copies.recordOf[a], copies.recordOf[b])),
      b: Int32Array.from(all, ({ a, b }) => Math.max(copies.recordOf[a], copies.recordOf[b])),
    };
    const keys = new Set(Array.from(asked.a, (a, i) => a * corpus.size + asked.b[i]));
    const implied = matchTest(dataset, this.answers.truth());
    const isOpen = (a: number, b: number) =>
      !keys.has(a * corpus.size + b) && implied(firstRow(copies, a), firstRow(copies, b)) === undefined;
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
    const refit = async (engine: Engine) => {
      const before = this.training;
      this.training = await train(this.blocked, this.answers, this.input, engine);
      this.selection = new Selection(this.training, this.input.extensions);
      return changeBetween(before, this.training);
    };
    const done = this.refitting.then(() => Engine.with(run, this.input.extensions, refit));
    this.refitting = done.catch(() => {});
    return done;
  }

  /** @internal The latest model's matches, with the answers obeyed. */
  outcome(run: RunOptions = {}): Promise<Outcome> {
    const { model, dataset } = this.training;
    const truth = this.answers.truth();
    return Engine.with(run, this.input.extensions, (engine) => predictDataset(model, dataset, { truth }, engine));
  }

  private describe(left: number, right: number): Question {
    const { model, learned, candidates, prepared } = this.training;
    const { dataset, reading, plan, copies } = prepared;
    const idOf = idReader(dataset);
    const [a, b] = [copies.recordOf[left], copies.recordOf[right]];
    const level = a === b ? 1 : (learned.probabilities[findPair(candidates, a, b)] ?? 0);
    const columns = dataset.sides.flatMap(({ sheet }) => sheet.columns.map(({ name }) => name));
    const placeOf = ({ left, right }: Field) => columns.indexOf(left[0] ?? right[0]) >>> 0;
    const fields = plan.fields
      .toSorted((x, y) => placeOf(x) - placeOf(y))
      .map((field) => {
        const read = writtenValue(dataset, reading, plan.fields.indexOf(field), true);
        return { name: field.name, left: read(left), right: read(right) };
      });
    return { left: idOf(left), right: idOf(right), score: scoreOf(model.calibration, level), fields };
  }
}

function train(blocked: Blocked, answers: Answers, input: LabellerInput, engine: Engine): Promise<Training> {
  const truth = answers.truth();
  return trainBlocked(blocked, truth.pairs?.a.length ? truth : undefined, input, engine);
}

function changeBetween(before: Training, after: Training): Refit {
  const [old, now] = [before, after].map(({ learned, judged, model, prepared, dataset }) => {
    const accepted = judged.scores.filter((score) => score >= model.summary.threshold).length;
    return numberClusters(learned.joins, accepted, prepared.copies.rows, dataset.leftSize, dataset.linking);
  });
  // The pairs that both fits match are those within a cluster of each. Left rows come first.
  const { size, leftSize, linking } = after.dataset;
  const lefts = new Map<number, number>();
  let kept = 0;
  for (let row = 0; row < size; row++) {
    const key = old.clusterOf[row] * size + now.clusterOf[row];
    if (!linking || row >= leftSize) kept += lefts.get(key) ?? 0;
    if (row < leftSize) lefts.set(key, (lefts.get(key) ?? 0) + 1);
  }
  return { matches: now.matchCount, changed: old.matchCount + now.matchCount - 2 * kept };
}
