/** Accuracy on the public tasks: trained on each train/ half with no config, and scored on its test/ half. */
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { baseline, type Match, Matcher } from "../../src/index.ts";
import type { TrainInput, TrainSettings } from "../../src/train/train.ts";
import { printTable } from "../support/markdown.ts";
import { projectPath } from "../support/scratch.ts";
import { f1Of, type Half, mean, pairKey, QUIET, readHalf, tablesOf, taskNames, truePairs } from "../support/tasks.ts";
import { fewPairs, full, sparse } from "./settings.ts";

const PARTS = ["missing", "trigrams", "rarity", "codes", "elsewhere", "names", "tokens", "context"];
const EXAMPLE_CONFIGS: Record<string, string> = {
  "notebooks-x2": "laptops",
  "notebooks-x3": "laptops",
  "altosight-x4": "storage",
};

const labelsOf = ({ matches }: Half) => matches.map(([left, right]) => ({ left, right }));

async function train(half: Half, settings: Partial<TrainInput> & TrainSettings = {}): Promise<Matcher> {
  return new Matcher((await trainModel({ ...tablesOf(half), labels: labelsOf(half), ...settings }, QUIET)).model);
}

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

async function cosineF1(trainHalf: Half, test: Half): Promise<number> {
  const { threshold } = (await baseline({ ...tablesOf(trainHalf), labels: labelsOf(trainHalf) }, QUIET)).summary;
  return f1Of((await baseline({ ...tablesOf(test), threshold }, QUIET)).matches, test);
}

async function settings(trainHalf: Half, test: Half): Promise<Record<string, number>> {
  const matcher = await train(trainHalf);
  const { truePairs: labelled, truePairsKept } = matcher.summary;
  const tested = new Set(test.left.map(({ id }) => id));
  const together = test.right && (await matchesOf(matcher, full(trainHalf, test)));
  const scored = await matchesOf(matcher, test, 0.1);
  const nearNine = scored.filter(({ score }) => score >= 0.85 && score < 0.95);
  const truth = truePairs(test);
  return {
    cosine: await cosineF1(trainHalf, test),
    plain: await f1On(matcher, test),
    sparse: await f1On(matcher, sparse(test)),
    full: together
      ? f1Of(
          together.filter(({ left }) => tested.has(left)),
          test,
        )
      : Number.NaN,
    pairs: await f1On(await train(trainHalf, { labels: fewPairs(trainHalf) }), test),
    "no labels": await f1On(await train(test, { labels: undefined }), test),
    "kept by blocking": (100 * truePairsKept) / labelled,
    "calibration error": calibrationError(scored, test),
    "true near 0.9":
      (100 * nearNine.filter(({ left, right }) => truth.has(pairKey(left, right))).length) / nearNine.length,
  };
}

async function parts(trainHalf: Half, test: Half): Promise<Record<string, number>> {
  const figures: Record<string, number> = { all: await f1On(await train(trainHalf), test) };
  for (const part of PARTS) figures[`no ${part}`] = await f1On(await train(trainHalf, { without: [part] }), test);
  figures["classic only"] = await f1On(await train(trainHalf, { without: PARTS }), test);
  return figures;
}

async function configs(trainHalf: Half, test: Half, task: string): Promise<Record<string, number> | undefined> {
  if (!(task in EXAMPLE_CONFIGS)) return undefined;
  const config = JSON.parse(readFileSync(projectPath("configs", `${EXAMPLE_CONFIGS[task]}.json`), "utf8"));
  return { "example config": await f1On(await train(trainHalf, { config }), test) };
}

/** Parts overlap, so one that is not missed may still do much alone. */
async function alone(trainHalf: Half, test: Half): Promise<Record<string, number>> {
  const figures: Record<string, number> = {};
  for (const part of PARTS) {
    const without = PARTS.filter((other) => other !== part);
    figures[`with ${part}`] = await f1On(await train(trainHalf, { without }), test);
  }
  return figures;
}

const TABLES = { settings, parts, alone, configs };
const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { table: { type: "string", multiple: true } },
});
for (const [name, measure] of Object.entries(TABLES)) {
  if (values.table && !values.table.includes(name)) continue;
  const rows: [string, number[]][] = [];
  let columns: string[] = [];
  for (const task of taskNames(positionals)) {
    const figures = await measure(readHalf(task, "train"), readHalf(task, "test"), task);
    if (!figures) continue;
    columns = Object.keys(figures);
    rows.push([task, Object.values(figures)]);
    console.error(
      name,
      task,
      Object.values(figures)
        .map((figure) => figure.toFixed(1))
        .join(" "),
    );
  }
  rows.push([
    "mean",
    columns.map((_, column) => mean(rows.map(([, figures]) => figures[column]).filter(Number.isFinite))),
  ]);
  const shown = (figure: number) => (Number.isFinite(figure) ? figure.toFixed(1) : "");
  printTable(
    ["task", ...columns],
    rows.map(([task, figures]) => [task, ...figures.map(shown)]),
  );
}
