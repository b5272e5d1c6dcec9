import { doubtfulPairs } from "../../../evaluate/doubt.ts";
import { type Doubt, doubtOf } from "../../../evaluate/result-doubt.ts";
import { withThreads } from "../../../runtime/threads/threads.ts";
import { matchTables } from "../../../train/match.ts";
import { describeAssumptions } from "../assumptions.ts";
import type { ResultFlags, TrainingFlags } from "../flags.ts";
import { checkFiles, terminalRun } from "../input.ts";
import { nextSteps } from "../next-steps.ts";
import { writeAll, writeJson } from "../output.ts";
import { describeReport, reportPath, reportTo } from "../report.ts";
import { describeOutcome, idKeeper, outcomeFigures, resultFiles, resultOutputs } from "../results.ts";
import { checkReview, describeReview, reviewTo } from "../review.ts";
import { say } from "../terminal.ts";
import { describeTraining, modelTo, readTrainInput } from "../training.ts";

interface Flags extends TrainingFlags, ResultFlags {
  ask?: number;
  saveModel?: string;
  threshold?: number;
}

function describeDoubt(doubt: Doubt | undefined, doubtful: number, labelled: boolean): string {
  const pairs = doubtful === 1 ? "1 pair is" : `${doubtful === 0 ? "No" : doubtful.toLocaleString("en-US")} pairs are`;
  const count = doubt && doubtful === 0 ? "" : `${pairs} doubtful, with a score from 0.2 to 0.8. `;
  const lines = [
    doubt?.reason,
    `${count}${labelled ? "" : "No labels were used, so the accuracy is unmeasured."}`.trim(),
    doubt?.next,
  ];
  return lines.filter(Boolean).join("\n");
}

export default async function match(files: string[], flags: Flags): Promise<void> {
  const asking = flags.ask === undefined ? undefined : await import("../ask/ask.ts");
  const answers = asking?.checkAsking(files, flags);
  const results = resultFiles(flags);
  const outputs = [...results.outputs, flags.saveModel, flags.review, reportPath(flags), answers];
  await checkFiles(
    [...files, flags.labels?.filter((path) => path !== answers), flags.config, ...results.inputs],
    outputs,
    flags,
  );
  await checkReview(flags);
  const run = terminalRun(flags);
  const withIds = await idKeeper(flags, run);
  const found = await withThreads(run, undefined, async (runner) => {
    const read = await readTrainInput(files, asking ? { ...flags, labels: undefined } : flags, runner);
    const input = asking ? await asking.ask(files, read, flags, run) : read;
    if (!input) return undefined;
    const { training, ...matched } = await matchTables({ ...input, threshold: flags.threshold }, runner);
    const outcome = withIds(matched.outcome);
    const outputs = [
      ...resultOutputs(outcome, flags, run),
      ...modelTo(flags.saveModel, training.model),
      ...(await reportTo(flags.report, (reports) => reports.matchReport(training, outcome))),
    ];
    const review = await reviewTo(outcome, flags);
    await writeAll([...outputs, ...review], flags, runner);
    return { training, outcome, review };
  });
  if (!found) return;
  const { training, outcome, review } = found;
  const { model } = training;
  describeReport(flags.report);

  const labelled = model.summary.labels !== "none";
  const doubtful = doubtfulPairs(outcome);
  const doubt = await doubtOf(training, run);
  if (flags.json)
    await writeJson({ ...outcomeFigures(outcome), doubtful, doubt: doubt ?? null, training: model.summary });
  else {
    if (labelled) describeTraining(model.summary);
    describeOutcome(outcome);
  }
  if (model.summary.f1 === undefined) {
    say(describeAssumptions(outcome, training.ignored));
    say(describeDoubt(doubt, doubtful, labelled));
    if (flags.review === undefined) say(nextSteps("match", files, flags));
  }
  describeReview(review, flags);
}
