import { doubtfulPairs } from "../../../evaluate/doubt.ts";
import { type Doubt, doubtOf } from "../../../evaluate/result-doubt.ts";
import { withThreads } from "../../../runtime/threads/threads.ts";
import { placeName } from "../../../table/place-names.ts";
import { matchTables } from "../../../train/match.ts";
import { describeAssumptions } from "../assumptions.ts";
import type { ResultFlags, TrainingFlags } from "../flags.ts";
import { checkFiles, terminalRun } from "../input.ts";
import { writeAll, writeJson } from "../output.ts";
import { describeReport, reportPath, reportTo } from "../report.ts";
import { describeOutcome, outcomeFigures, resultOutputs } from "../results.ts";
import { say } from "../terminal.ts";
import { describeTraining, modelTo, readTrainInput } from "../training.ts";

interface Flags extends TrainingFlags, ResultFlags {
  saveModel?: string;
  threshold?: number;
}

function describeDoubt(doubt: Doubt | undefined, doubtful: number, labelled: boolean, files: string[]): string {
  const pairs = doubtful === 1 ? "1 pair is" : `${doubtful === 0 ? "No" : doubtful.toLocaleString("en-US")} pairs are`;
  const command = `selfsame label ${files.map(placeName).join(" ")} --labels labels.csv`;
  const count = doubt && doubtful === 0 ? "" : `${pairs} doubtful, with a score from 0.2 to 0.8. `;
  const lines = [
    doubt?.reason,
    `${count}${labelled ? "" : "No labels were used, so the accuracy is unmeasured."}`.trim(),
    `${doubt ? `${doubt.next} To do so` : "To settle doubts and raise the accuracy, label some pairs"}: ${command}`,
  ];
  return lines.filter(Boolean).join("\n");
}

export default async function match(files: string[], flags: Flags): Promise<void> {
  const outputs = [flags.out, flags.clusters, flags.merged, flags.saveModel, reportPath(flags)];
  await checkFiles([...files, flags.labels, flags.config], outputs, flags);
  const run = terminalRun(flags);
  const { training, outcome } = await withThreads(run, undefined, async (runner) => {
    const input = { ...(await readTrainInput(files, flags, runner)), threshold: flags.threshold };
    const found = await matchTables(input, runner);
    const outputs = [
      ...resultOutputs(found.outcome, flags),
      ...modelTo(flags.saveModel, found.training.model),
      ...(await reportTo(flags.report, (reports) => reports.matchReport(found.training, found.outcome))),
    ];
    await writeAll(outputs, flags, runner);
    return found;
  });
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
  if (model.summary.f1 === undefined)
    say(`${describeAssumptions(outcome, training.ignored)}\n${describeDoubt(doubt, doubtful, labelled, files)}`);
}
