/** How often an audit's intervals hold the truth, on the result of `match` with no labels, with the true matches answering. */
import { parseArgs } from "node:util";
import { findingsOf } from "../../src/audit/audit.ts";
import { nonMatchesOf } from "../../src/audit/non-matches.ts";
import type { Interval } from "../../src/audit/precision.ts";
import { drawSample } from "../../src/audit/sample.ts";
import { cutJoins } from "../../src/predict/clusters.ts";
import type { Outcome } from "../../src/predict/predict.ts";
import { withThreads } from "../../src/runtime/threads/threads.ts";
import { idReader } from "../../src/table/dataset.ts";
import { matchTables } from "../../src/train/match.ts";
import { printMeans } from "../support/markdown.ts";
import { mean, pairKey, QUIET, tablesOf, truePairs } from "../support/tasks.ts";
import { casesOf, OPTIONS } from "./cases.ts";

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: {
    ...OPTIONS,
    draws: { type: "string", default: "100" },
    size: { type: "string", default: "150" },
    /** How many rows of each sheet are answered, from the top. All by default. */
    answered: { type: "string" },
  },
});

const results: [string, number[]][] = [];
const gains: number[] = [];
for await (const { name, half, prior } of casesOf(positionals, values)) {
  const truth = truePairs(half);
  const [outcome, nonMatches] = await withThreads(QUIET, undefined, async (runner) => {
    const { outcome } = await matchTables({ ...tablesOf(half), prior }, runner);
    return [outcome, await nonMatchesOf(outcome, runner)] as const;
  });
  const { model, joins, dataset, prepared } = outcome;
  const idOf = idReader(dataset);
  const isTrue = (a: number, b: number) => truth.has(pairKey(idOf(a), idOf(b)));
  const accuracyOf = ({ eachMatch, matchCount }: Pick<Outcome, "eachMatch" | "matchCount">) => {
    const hits = [...eachMatch()].filter(([a, b]) => isTrue(a, b)).length;
    return { precision: hits / matchCount, recall: hits / truth.size, f1: (2 * hits) / (matchCount + truth.size) };
  };
  const actual = accuracyOf(outcome);

  const audits = Array.from({ length: Number(values.draws) }, (_, draw) => {
    const sample = drawSample(outcome, nonMatches, Number(values.size), draw);
    const answered = sample.pairs.slice(0, Number(values.answered ?? values.size));
    return findingsOf(
      outcome,
      sample,
      answered.map((pair) => ({ ...pair, match: isTrue(...pair.rows) })),
    ).audit;
  });
  const figures = (["precision", "recall"] as const).flatMap((rate) => {
    const meanOf = (measure: (interval: Interval) => number) => mean(audits.map((audit) => measure(audit[rate])));
    return [
      actual[rate],
      meanOf(({ estimate }) => Math.abs((estimate ?? 0) - actual[rate])),
      meanOf(({ low, high }) => Number(low <= actual[rate] && actual[rate] <= high)),
      meanOf(({ low, high }) => (high - low) / 2),
    ];
  });
  const advised = audits.flatMap(({ betterThreshold }) => betterThreshold ?? []);
  for (const threshold of new Set(advised)) {
    const gain = accuracyOf(cutJoins(model, joins, dataset, prepared.copies, threshold)).f1 - actual.f1;
    gains.push(...advised.filter((each) => each === threshold).map(() => 100 * gain));
  }
  results.push([name, [...figures, advised.length / audits.length].map((share) => 100 * share)]);
  console.error(name);
}

const columns = ["precision", "recall"].flatMap((rate) => [rate, "off by", "held", "half-width"]);
printMeans(["task", ...columns, "threshold advised"], results);
console.log(
  `Of ${gains.length} advised thresholds, ${gains.filter((gain) => gain > 0).length} raised the F1 and ` +
    `${gains.filter((gain) => gain < -1).length} cost over a point. The mean gain was ${mean(gains).toFixed(1)}.`,
);
