/** Accuracy on the public tasks, with no config. Each starts from a prior that saw nothing of its family. */
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { chance, hashText } from "../../src/collections/hash.ts";
import { baseline, type Match, Matcher, match, type TrainInput } from "../../src/index.ts";
import { withThreads } from "../../src/runtime/threads/threads.ts";
import { thresholdForPrecision } from "../../src/train/threshold.ts";
import { train as trainModel } from "../../src/train/train.ts";
import { UNSEEN_KINDS } from "../made-up/kinds/index.ts";
import { priorWithout, reseededPrior } from "../prior/held-out.ts";
import { thinned } from "../prior/resample.ts";
import { printTable } from "../support/markdown.ts";
import { projectPath } from "../support/scratch.ts";
import { f1Of, type Half, mean, pairKey, QUIET, readHalf, tablesOf, taskNames, truePairs } from "../support/tasks.ts";
import { fewPairs, full, sparse } from "./settings.ts";

const EXAMPLE_CONFIGS: Record<string, string> = {
  "altosight-x4": "storage",
  "amazon-google": "products",
};
/** The tasks with fewer than a thousand records to train on. */
const SMALL_TASKS = ["altosight-x4", "notebooks-x2", "notebooks-x3"];
const RESAMPLES = 8;
const DOUBT = /no clear (?:sign|line)/;

const labelsOf = ({ matches }: Half) => matches.map(([left, right]) => ({ left, right }));

const train = (task: string, half: Half, settings: Partial<TrainInput> = {}) =>
  Matcher.train({ ...tablesOf(half), labels: labelsOf(half), prior: priorWithout(task), ...settings }, QUIET);

const matchesOf = async (matcher: Matcher, half: Half, threshold?: number) =>
  (await matcher.predict({ ...tablesOf(half), threshold }, QUIET)).matches;

const f1On = async (matcher: Matcher, half: Half) => f1Of(await matchesOf(matcher, half), half);

/** The mean gap, in points, between score and share true, over ten bands weighted by their pairs. */
function calibrationError(matches: Match[], half: Half): number {
  const truth = truePairs(half);
  const gaps = new Array<number>(10).fill(0);
  for (const { left, right, score } of matches)
    gaps[Math.min(9, Math.floor(10 * score))] += score - Number(truth.has(pairKey(left, right)));
  return (100 * gaps.reduce((sum, gap) => sum + Math.abs(gap), 0)) / matches.length;
}

function precisionOf(matches: Match[], half: Half): number {
  const truth = truePairs(half);
  return (100 * matches.filter(({ left, right }) => truth.has(pairKey(left, right))).length) / matches.length;
}

/** One prediction, down to the `least` score, serves all, since a threshold is a cut in one list. */
async function scoresOn(matcher: Matcher, half: Half, least = 0.1) {
  const scored = await matchesOf(matcher, half, least);
  const matches = scored.filter(({ score }) => score >= matcher.summary.threshold);
  return {
    scored,
    f1: f1Of(matches, half),
    precision: precisionOf(matches, half),
    error: calibrationError(scored, half),
  };
}

/** By the cosine, with each record given its best free partner, at the threshold that is best in training. */
async function oneToOneF1(trainHalf: Half, test: Half): Promise<number> {
  const assign = async (half: Half) => {
    const taken = new Set<string>();
    const { matches } = await baseline({ ...tablesOf(half), threshold: 0.1 }, QUIET);
    return matches
      .sort((x, y) => y.score - x.score)
      .filter(({ left, right }) => !taken.has(left) && !taken.has(right) && taken.add(left).add(right));
  };
  const f1At = (matches: Match[], half: Half, threshold: number) =>
    f1Of(
      matches.filter(({ score }) => score >= threshold),
      half,
    );
  const trained = await assign(trainHalf);
  const scores = Array.from({ length: 90 }, (_, step) => f1At(trained, trainHalf, 0.1 + step / 100));
  return f1At(await assign(test), test, 0.1 + scores.indexOf(Math.max(...scores)) / 100);
}

type Figures = Record<string, number> | undefined;

const TABLES: Record<string, (task: string, trainHalf: Half, test: Half) => Promise<Figures>> = {
  async "no-labels"(task, _, test) {
    let warned = 0;
    const onWarning = (warning: string) => {
      if (DOUBT.test(warning)) warned = 100;
    };
    const { matches: found } = await match({ ...tablesOf(test), prior: priorWithout(task) }, { onWarning });
    const [f1, precision, error] = [f1Of, precisionOf, calibrationError].map((figure) => figure(found, test));
    const strangers = thinned(test, Infinity, 0);
    const matches = await matchesOf(await train(task, strangers, { labels: undefined }), strangers);
    const matched = new Set(matches.flatMap(({ left, right }) => [left, right])).size;
    const falseAlarms = (100 * matched) / (strangers.left.length + (strangers.right?.length ?? 0));
    return { F1: f1, precision, "calibration error": error, "false alarms": falseAlarms, "in doubt": warned };
  },

  async seeds(_task, _train, test) {
    const f1By = async (prior?: TrainInput["prior"]) =>
      f1Of((await match({ ...tablesOf(test), prior }, QUIET)).matches, test);
    const [shipped, reseeded] = [await f1By(), await f1By(reseededPrior())];
    return { "as shipped": shipped, "another seed": reseeded, apart: Math.abs(shipped - reseeded) };
  },

  async labels(task, trainHalf, test) {
    const input = { ...tablesOf(trainHalf), labels: labelsOf(trainHalf), prior: priorWithout(task) };
    const { model, judged } = await withThreads(QUIET, undefined, (runner) => trainModel(input, runner));
    const matcher = new Matcher(model);
    const { f1, error, scored } = await scoresOn(matcher, test);
    // What --min-precision 0.95 would choose, without training again.
    const strict = await Promise.resolve()
      .then(() => thresholdForPrecision(judged, 0.95))
      .catch(() => Infinity);
    const tested = new Set(test.left.map(({ id }) => id));
    const together = test.right && (await matchesOf(matcher, full(trainHalf, test)));
    return {
      plain: f1,
      sparse: await f1On(matcher, sparse(test)),
      full: together
        ? f1Of(
            together.filter(({ left }) => tested.has(left)),
            test,
          )
        : Number.NaN,
      "precision if 95 is asked": precisionOf(
        scored.filter(({ score }) => score >= strict),
        test,
      ),
      "kept by blocking": (100 * matcher.summary.truePairsKept) / matcher.summary.truePairs,
      "calibration error": error,
    };
  },

  async pairs(task, trainHalf, test) {
    return { pairs: await f1On(await train(task, trainHalf, { labels: fewPairs(trainHalf) }), test) };
  },

  async cosine(_, trainHalf, test) {
    const { threshold } = (await baseline({ ...tablesOf(trainHalf), labels: labelsOf(trainHalf) }, QUIET)).summary;
    const plain = f1Of((await baseline({ ...tablesOf(test), threshold }, QUIET)).matches, test);
    return { cosine: plain, "one-to-one": test.right ? await oneToOneF1(trainHalf, test) : plain };
  },

  async spread(task, trainHalf, test) {
    if (!SMALL_TASKS.includes(task)) return undefined;
    const scores: number[] = [];
    for (let seed = 0; seed < RESAMPLES; seed++) {
      const keeps = (id: string) => chance(hashText(id), seed) >= 0.03;
      const left = trainHalf.left.filter(({ id }) => keeps(id));
      scores.push(
        await f1On(await train(task, { left, matches: trainHalf.matches.filter((pair) => pair.every(keeps)) }), test),
      );
    }
    return { mean: mean(scores), least: Math.min(...scores), most: Math.max(...scores) };
  },

  async configs(task, trainHalf, test) {
    if (!(task in EXAMPLE_CONFIGS)) return undefined;
    const config = JSON.parse(readFileSync(projectPath("configs", `${EXAMPLE_CONFIGS[task]}.json`), "utf8"));
    return {
      "no config": await f1On(await train(task, trainHalf), test),
      "example config": await f1On(await train(task, trainHalf, { config }), test),
    };
  },
};

/** The made-up kinds of table that the prior was not trained on. */
async function unseenKinds(): Promise<[string, Figures][]> {
  const rows: [string, Figures][] = [];
  for (const [kind, make] of Object.entries(UNSEEN_KINDS)) {
    const scores: number[] = [];
    for (let seed = 0; seed < 5; seed++) {
      const half = make(seed);
      const found = await matchesOf(await Matcher.train({ ...tablesOf(half), id: "id" }, QUIET), half);
      scores.push(found.length + half.matches.length === 0 ? 100 : f1Of(found, half));
    }
    rows.push([kind, { F1: mean(scores), least: Math.min(...scores) }]);
  }
  return rows;
}

function print(title: string, results: [string, Figures][]): void {
  const columns = Object.keys(results[0]?.[1] ?? {});
  const rows = results.map(([name, figures]) => [name, Object.values(figures ?? {})] as const);
  const means = columns.map((_, column) => mean(rows.map(([, figures]) => figures[column]).filter(Number.isFinite)));
  const shown = (figure: number) => (Number.isFinite(figure) ? figure.toFixed(1) : "");
  printTable(
    [title, ...columns],
    [...rows, ["mean", means] as const].map(([name, figures]) => [name, ...figures.map(shown)]),
  );
}

/** How often the poor results are called doubtful, and how often the good ones. */
function printDoubts(results: Record<string, number>[]): void {
  const bands = { "under 70": [-1, 70], "70 to 90": [70, 90], "over 90": [90, 100] };
  const rows = Object.entries(bands).map(([band, [above, most]]) => {
    const tasks = results.filter(({ F1 }) => F1 > above && F1 <= most);
    return [band, String(tasks.length), String(tasks.filter((figures) => figures["in doubt"] > 0).length)];
  });
  printTable(["F1", "tasks", "in doubt"], rows);
}

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { table: { type: "string", multiple: true } },
});
const isWanted = (name: string) => values.table?.includes(name) ?? name !== "seeds";
if (isWanted("kinds")) print("kind", await unseenKinds());
for (const [name, measure] of Object.entries(TABLES).filter(([name]) => isWanted(name))) {
  const results: [string, Figures][] = [];
  for (const task of taskNames(positionals)) {
    const figures = await measure(task, readHalf(task, "train"), readHalf(task, "test"));
    if (!figures) continue;
    results.push([task, figures]);
    console.error(name, task, ...Object.values(figures).map((figure) => figure.toFixed(1)));
  }
  print("task", results);
  if (name === "no-labels") printDoubts(results.map(([, figures]) => figures ?? {}));
}
