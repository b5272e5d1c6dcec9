import { InputError } from "../errors.ts";
import { type Labels, type LabelsInput, toLabels } from "../labels/labels.ts";
import { resolveTruth } from "../labels/truth.ts";
import { type RunOptions, warn } from "../run.ts";
import { columnOf } from "../table/column.ts";
import type { Side } from "../table/dataset.ts";
import { datasetOf } from "../table/dataset.ts";
import { plainId } from "../table/formula.ts";
import type { Accuracy } from "./accuracy.ts";
import { judgeMatches, judgeOf } from "./judge.ts";
import { agreement, inferTask, type Pairs, type Task } from "./task.ts";

/** What `evaluate` takes. */
export interface EvaluateInput {
  /** Pairs of ids, such as the `matches` of `predict`. A pair that stands twice counts once. */
  matches: Iterable<{ left: string | number; right: string | number }>;
  labels: LabelsInput;
  /** Whether the pairs link two tables or deduplicate one. Inferred from the ids by default. */
  task?: Task;
}

/** How matches fare against labels. */
export interface Evaluation extends Accuracy {
  task: Task;
  /** Distinct pairs among the matches. */
  matches: number;
  truePairs: number;
  /** Matches that the labels say nothing about. 0 unless they have a label column. */
  unjudged: number;
}

function sideOf(ids: string[]): Side {
  return { sheet: { name: "", size: ids.length, columns: [] }, idColumn: columnOf("", ids) };
}

/** Measures on tables that have nothing but ids, so that labels mean here just what they mean in training. */
function measure(task: Task, ids: string[], pairs: Pairs, labels: Labels, run: RunOptions): Evaluation {
  const linking = task === "link";
  const side = sideOf(ids);
  const sides = linking ? [side, side] : [side];
  const dataset = datasetOf(sides);
  const judge = judgeOf(dataset, resolveTruth(dataset, { labels }, run));
  if (judge.truePairs === 0) {
    throw new InputError(`${labels.name} has no true match to measure against.\nAdd the pairs that do match.`);
  }
  const { size } = dataset;
  const rows: Pairs = linking ? pairs.map(([a, b]) => [a, b + ids.length]) : pairs.filter(([a, b]) => a !== b);
  const keys = Float64Array.from(rows, ([a, b]) => Math.min(a, b) * size + Math.max(a, b)).sort();
  const distinct = Array.from(
    keys.filter((key, i) => key !== keys[i - 1]),
    (key) => [Math.floor(key / size), key % size, 1] as const,
  );
  const accuracy = judgeMatches(judge, distinct);
  const unjudged = distinct.length - accuracy.truePositives - accuracy.falsePositives;
  return { ...accuracy, task, matches: distinct.length, truePairs: judge.truePairs, unjudged };
}

/**
 * Pairwise precision, recall and F1. Labels that list all the true matches judge every pair; labels that also
 * have non-matches judge only the pairs they list.
 */
export function evaluate(input: EvaluateInput, run: RunOptions = {}): Evaluation {
  if (input.task !== undefined && input.task !== "link" && input.task !== "dedupe") {
    throw new InputError(`There is no task "${input.task}". Use "link" or "dedupe".`);
  }
  const labels = toLabels(input.labels);
  const numbers = new Map<string, number>();
  const numberOf = (id: string | number) => {
    const plain = plainId(String(id));
    if (!numbers.has(plain)) numbers.set(plain, numbers.size);
    return numbers.get(plain) as number;
  };
  const numbered = (pairs: EvaluateInput["matches"]) =>
    Array.from(pairs, ({ left, right }) => [numberOf(left), numberOf(right)] as const);
  const labelled = numbered(labels);
  const labelledIds = numbers.size;
  const matches = numbered(input.matches);
  if (labelled.length > 0 && matches.length > 0 && matches.every(([a, b]) => Math.min(a, b) >= labelledIds)) {
    warn(run, `No id of the matches is in ${labels.name}. Check that both go by the same id column.`);
  }

  const evidence = { matches, labels: labelled.filter((_, i) => labels.match[i]), size: numbers.size };
  const { straight, swapped } = agreement({ ...evidence, labels: labelled });
  const aligned = swapped > straight ? matches.map(([a, b]) => [b, a] as const) : matches;
  const measureAs = (task: Task) => measure(task, [...numbers.keys()], aligned, labels, run);
  const { task, sure } = input.task ? { task: input.task, sure: true } : inferTask(evidence);
  const evaluation = measureAs(task);
  if (!sure && (task === "link" || measureAs("link").f1 !== evaluation.f1)) {
    const taken = task === "link" ? "two tables that use the same ids" : "one table";
    warn(run, `The pairs were taken to come from ${taken}. Settle it with --task link or --task dedupe.`);
  }
  return evaluation;
}
