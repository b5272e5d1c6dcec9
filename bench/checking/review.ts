/** What a review sheet's answers buy, against as many given one by one. The true matches answer, and `match` learns from both. */
import { parseArgs } from "node:util";
import { Labeller, match, review } from "../../src/index.ts";
import { printMeans } from "../support/markdown.ts";
import { f1Of, pairKey, QUIET, tablesOf, truePairs } from "../support/tasks.ts";
import { casesOf, OPTIONS } from "./cases.ts";

const ANSWERS = 40;

const { positionals, values } = parseArgs({
  allowPositionals: true,
  /** With 0, the answers one by one are left out, which are most of the time. */
  options: { ...OPTIONS, "refit-every": { type: "string", default: "1" } },
});
const refitEvery = Number(values["refit-every"]);

const results: [string, number[]][] = [];
for await (const { name, half, prior } of casesOf(positionals, values)) {
  const [input, truth] = [{ ...tablesOf(half), prior }, truePairs(half)];
  const answerTo = ({ left, right }: { left: string; right: string }) => ({
    left,
    right,
    match: truth.has(pairKey(left, right)),
  });

  async function oneByOne() {
    const labeller = await Labeller.open(input, QUIET);
    const labels = [];
    for (let question = labeller.next(); question && labels.length < ANSWERS; question = labeller.next()) {
      const label = answerTo(question);
      labels.push(label);
      labeller.answer(question, label.match ? "match" : "non-match");
      if (labels.length % refitEvery === 0) await labeller.refit(QUIET);
    }
    return labels;
  }

  const first = await match(input, QUIET);
  const fromSheet = (await review(first, { size: ANSWERS })).map(answerTo);
  const scores = [f1Of(first.matches, half)];
  for (const labels of refitEvery > 0 ? [fromSheet, await oneByOne()] : [fromSheet])
    scores.push(f1Of((await match({ ...input, labels }, QUIET)).matches, half));
  results.push([name, [scores[0], scores[1] - scores[0], ...scores.slice(1)]]);
  console.error(name, scores.map((score) => score.toFixed(1)).join(" "));
}
printMeans(["task", "no answers", "gain", "from a sheet", ...(refitEvery > 0 ? ["one by one"] : [])], results);
