import { InputError } from "../errors.ts";
import { type Labels, type LabelsInput, type PairInput, toLabels } from "../labels/labels.ts";
import { resolveLabels } from "../labels/row-labels.ts";
import { checkOptions, type Names } from "../options.ts";
import { type RunOptions, warn } from "../run.ts";
import { columnOf } from "../table/column.ts";
import { type Dataset, datasetOf, type Source } from "../table/dataset.ts";
import { plainId } from "../table/formula.ts";
import { RowFinder } from "../table/id-pairs.ts";
import type { Accuracy } from "./accuracy.ts";
import { judgeMatches, judgeOf } from "./judge.ts";
import { inLabelsSources, warnOfOtherIds, withoutSources } from "./names.ts";
import { agreement, inferTask, type Pairs, type Task } from "./task.ts";

/** What `evaluate` takes. */
export interface EvaluateInput {
  /** Pairs of ids, such as the `matches` of `predict`. A pair that stands twice counts once. */
  matches: Iterable<PairInput>;
  labels: LabelsInput;
  /** Whether the pairs link two tables or deduplicate one. Inferred from the ids by default. */
  task?: Task;
}

const OPTIONS: Names<EvaluateInput> = { matches: true, labels: true, task: true };

/** How matches fare against labels. */
export interface Evaluation extends Accuracy {
  task: Task;
  /** Distinct pairs among the matches. */
  matches: number;
  truePairs: number;
  /** Matches that the labels say nothing about. 0 unless they have a label column. */
  unjudged: number;
}

function sourceOf(name: string, ids: string[]): Source {
  return { name, sheet: { name, size: ids.length, columns: [] }, idColumn: columnOf("", ids) };
}

/** Measures on tables that have nothing but ids, so that labels mean here just what they mean in training. */
function measure(dataset: Dataset, pairs: Pairs, labels: Labels, run: RunOptions): Evaluation {
  const task = dataset.within[0] ? "dedupe" : "link";
  const judge = judgeOf(dataset, resolveLabels(dataset, { labels }, run));
  if (judge.truePairs === 0) {
    throw new InputError(`${labels.name} has no true match to measure against.\nAdd the pairs that do match.`);
  }
  const { size } = dataset;
  const rows = pairs.filter(([a, b]) => a !== b);
  const keys = Float64Array.from(rows, ([a, b]) => Math.min(a, b) * size + Math.max(a, b)).sort();
  const distinct = Array.from(
    keys.filter((key, i) => key !== keys[i - 1]),
    (key) => [Math.floor(key / size), key % size, 1] as const,
  );
  const accuracy = judgeMatches(judge, distinct);
  const unjudged = distinct.length - accuracy.truePositives - accuracy.falsePositives;
  return { ...accuracy, task, matches: distinct.length, truePairs: judge.truePairs, unjudged };
}

const hasSources = ({ leftSource, rightSource }: PairInput) => leftSource !== undefined && rightSource !== undefined;

/** Pairs inside one source count if the matches or the labels have any, unless `task` says otherwise. */
function measureBySource(matches: PairInput[], labels: Labels, task: Task | undefined, run: RunOptions): Evaluation {
  const all = [...matches, ...labels];
  const ends = ({ left, right, leftSource = "", rightSource = "" }: PairInput) =>
    [
      [leftSource, left],
      [rightSource, right],
    ].map((end) => end.map((text) => plainId(String(text))));
  const ids = new Map<string, Set<string>>();
  for (const [source, id] of all.filter(hasSources).flatMap(ends))
    ids.set(source, (ids.get(source) ?? new Set()).add(id));
  const isKnown = (id: string) => [...ids.values()].some((own) => own.has(id));
  // Labels with no sources may name records that no match does. Those stand in a table of their own.
  const bare = [...labels].filter((pair) => !hasSources(pair));
  const strays = bare.flatMap(ends).flatMap(([, id]) => (isKnown(id) ? [] : id));
  if (strays.length > 0) ids.set("", new Set(strays));
  const isInside = (pair: PairInput) => hasSources(pair) && pair.leftSource === pair.rightSource;
  const within = task ? task === "dedupe" : bare.length > 0 || all.some(isInside);
  const sources = [...ids].map(([name, own]) => sourceOf(name, [...own]));
  const dataset = { ...datasetOf(sources, within), namesSources: true };
  const finder = new RowFinder(dataset);
  const rows = (within ? matches : matches.filter((pair) => !isInside(pair))).map((pair) => {
    const [a, b] = ends(pair).map(([source, id]) => finder.inSource(finder.source(source), id));
    return [a, b] as const;
  });
  return measure(dataset, rows, labels, run);
}

/**
 * Pairwise precision, recall and F1. Labels that list all the true matches judge every pair; labels that also
 * have non-matches judge only the pairs they list.
 */
export function evaluate(input: EvaluateInput, run: RunOptions = {}): Evaluation {
  checkOptions(input, OPTIONS, { name: "evaluate", run });
  if (input.task !== undefined && input.task !== "link" && input.task !== "dedupe") {
    throw new InputError(`There is no task "${input.task}". Use "link" or "dedupe".`);
  }
  const [given, found] = [toLabels(input.labels), [...input.matches]];
  warnOfOtherIds(found, given, run);
  const named = found.length > 0 ? found : [...given];
  if (named.length > 0 && named.every(hasSources))
    return measureBySource(inLabelsSources(found, given, run), given, input.task, run);

  const labels = withoutSources(given);
  const numbers = new Map<string, number>();
  const numberOf = (id: string | number) => {
    const plain = plainId(String(id));
    if (!numbers.has(plain)) numbers.set(plain, numbers.size);
    return numbers.get(plain) as number;
  };
  const numbered = (pairs: EvaluateInput["matches"]) =>
    Array.from(pairs, ({ left, right }) => [numberOf(left), numberOf(right)] as const);
  const labelled = numbered(labels);
  const matches = numbered(found);

  const evidence = { matches, labels: labelled.filter((_, i) => labels.match[i]), size: numbers.size };
  const { straight, swapped } = agreement({ ...evidence, labels: labelled });
  const aligned = swapped > straight ? matches.map(([a, b]) => [b, a] as const) : matches;
  const ids = sourceOf("left", [...numbers.keys()]);
  const measureAs = (task: Task) =>
    task === "link"
      ? measure(
          datasetOf([ids, { ...ids, name: "right" }]),
          aligned.map(([a, b]) => [a, b + numbers.size]),
          labels,
          run,
        )
      : measure(datasetOf([ids]), aligned, labels, run);
  const { task, sure } = input.task ? { task: input.task, sure: true } : inferTask(evidence);
  const evaluation = measureAs(task);
  if (!sure && (task === "link" || measureAs("link").f1 !== evaluation.f1)) {
    const taken = task === "link" ? "two tables that use the same ids" : "one table";
    warn(run, `The pairs were taken to come from ${taken}. Settle it with --task link or --task dedupe.`);
  }
  return evaluation;
}
