import type { BaselineRun } from "../../baseline/baseline.ts";
import type { Accuracy } from "../../evaluate/accuracy.ts";
import { Histogram } from "../../evaluate/curve.ts";
import { judgeMatches } from "../../evaluate/judge.ts";
import type { RunOptions } from "../../run.ts";
import { withThreads } from "../../runtime/threads/threads.ts";
import { prepare } from "../../store/prepare.ts";
import { counted } from "../../wording.ts";
import { baselinePairs } from "./baseline-pairs.ts";
import type { Report } from "./document.ts";
import { type Scores, scoresOfTally } from "./scores.ts";
import { dataSection } from "./sections/data.ts";
import { thresholdSection } from "./sections/threshold.ts";
import { accuracyTiles, countTiles, findings } from "./tiles.ts";
import { tokensOf } from "./vocabulary.ts";
import { LABELLED_ONLY } from "./wording.ts";

function scoresOf({ summary: { threshold }, pairs, tally }: BaselineRun, accuracy?: Accuracy): Scores {
  if (tally && accuracy) return scoresOfTally(tally, threshold, accuracy);
  const histogram = new Histogram();
  for (const [, , score] of pairs) histogram.add(score);
  return { pairs: [...histogram.counts], chosen: { threshold, found: pairs.size }, floor: threshold };
}

function opening({ summary, truth }: BaselineRun, tuned: boolean, accuracy?: Accuracy) {
  const { method, records, matches } = summary;
  const name = method === "cosine" ? "cosine threshold" : "shared-fields rule";
  const chosen = tuned ? " The threshold was chosen on these same labels, which flatters it." : "";
  if (accuracy && truth?.complete) {
    const basis = `This baseline learns nothing: it matches the records whose text is alike enough.${chosen}`;
    return { answer: `The ${name} ${findings(accuracy)}.`, basis, tiles: accuracyTiles(accuracy) };
  }
  return {
    answer: `The ${name} found ${counted(matches, "matching pair")} among ${counted(records, "record")}.`,
    basis: accuracy
      ? `${LABELLED_ONLY}${chosen}`
      : "How many are right is not measured, so look at the least certain decisions below.",
    tiles: countTiles(records, matches),
  };
}

/** `tuned` says that the labels chose the threshold. */
export async function baselineReport(result: BaselineRun, tuned: boolean, run: RunOptions): Promise<Report> {
  const { dataset, pairs, corpus, judge, truth } = result;
  const accuracy = judge && judgeMatches(judge, pairs);
  const report = { command: "baseline", dataset, ...opening(result, tuned, accuracy), sections: [] };
  if (dataset.size === 0) return report;

  const prepared = await withThreads(run, undefined, (runner) => prepare(dataset, result.plan(), runner));
  const sections = [
    baselinePairs(result, prepared),
    corpus && thresholdSection(scoresOf(result, accuracy), { chances: false, complete: truth?.complete }),
    dataSection(prepared, corpus && tokensOf(corpus)),
  ];
  return { ...report, sections };
}
