/** What answers buy: F1 on each task's test half, with the true matches of its training half answering for a person. */
import { parseArgs } from "node:util";
import { chance } from "../../src/collections/hash.ts";
import { Labeller, Matcher } from "../../src/index.ts";
import type { Prior } from "../../src/model/prior.ts";
import { withThreads } from "../../src/runtime/threads/threads.ts";
import { firstRow } from "../../src/store/copies.ts";
import { idReader } from "../../src/table/dataset.ts";
import { type Training, train as trainModel } from "../../src/train/train.ts";
import { priorWithout } from "../prior/held-out.ts";
import { printMeans } from "../support/markdown.ts";
import { f1Of, type Half, pairKey, QUIET, readHalf, tablesOf, taskNames, truePairs } from "../support/tasks.ts";

const MEASURED_AT = [25, 50, 100];
/** The page refits as often as it can. These fewer refits keep the benchmark short. */
const REFIT_AT = [10, 25, 50, 75, 100];

type IdPair = { left: string; right: string };

const f1On = async (matcher: Matcher, test: Half) => f1Of((await matcher.predict(tablesOf(test), QUIET)).matches, test);

/** F1 with no answers, and then at each measured count. */
async function answer(
  [train, test]: Half[],
  prior: Prior,
  refitAt: number[],
  pick: (labeller: Labeller) => IdPair | undefined,
) {
  const truth = truePairs(train);
  const labeller = await Labeller.open({ ...tablesOf(train), prior }, QUIET);
  const scores = [await f1On(labeller.matcher, test)];
  for (let count = 1; count <= Math.max(...MEASURED_AT); count++) {
    const pair = pick(labeller);
    if (pair) labeller.answer(pair, truth.has(pairKey(pair.left, pair.right)) ? "match" : "non-match");
    if (refitAt.includes(count)) await labeller.refit(QUIET);
    if (MEASURED_AT.includes(count)) scores.push(await f1On(labeller.matcher, test));
  }
  return scores;
}

/** Candidates in a seeded random order. Pairs drawn from all there are would hardly ever match. */
function randomCandidates({ candidates, prepared, dataset }: Training): IdPair[] {
  const idOf = (record: number) => idReader(dataset)(firstRow(prepared.copies, record));
  return Array.from(candidates.a.keys())
    .sort((x, y) => chance(x, 0) - chance(y, 0))
    .slice(0, Math.max(...MEASURED_AT))
    .map((pair) => ({ left: idOf(candidates.a[pair]), right: idOf(candidates.b[pair]) }));
}

const { positionals, values } = parseArgs({ allowPositionals: true, options: { "chosen-only": { type: "boolean" } } });
const results: [string, number[]][] = [];
for (const task of taskNames(positionals)) {
  const [train, test] = [readHalf(task, "train"), readHalf(task, "test")];
  const scores = await answer([train, test], priorWithout(task), REFIT_AT, (labeller) => labeller.next());
  if (!values["chosen-only"]) {
    const labels = train.matches.map(([left, right]) => ({ left, right }));
    const full = await withThreads(QUIET, undefined, (runner) =>
      trainModel({ ...tablesOf(train), labels, prior: priorWithout(task) }, runner),
    );
    const random = randomCandidates(full);
    scores.push(...(await answer([train, test], priorWithout(task), MEASURED_AT, () => random.pop())).slice(1));
    scores.push(await f1On(new Matcher(full.model), test));
  }
  results.push([task, scores]);
  console.error(task, scores.map((score) => score.toFixed(1)).join(" "));
}
const columns = [
  "none",
  ...MEASURED_AT.map((count) => `${count} chosen`),
  ...MEASURED_AT.map((count) => `${count} random`),
  "all labels",
];
printMeans(["task", ...columns.slice(0, results[0][1].length)], results);
