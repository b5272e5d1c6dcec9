import { saveModel } from "../../../model/file.ts";
import { withThreads } from "../../../runtime/threads/threads.ts";
import { matchTables } from "../../../train/match.ts";
import type { ResultFlags, TrainingFlags } from "../flags.ts";
import { checkFiles, terminalRun } from "../input.ts";
import { writeJson } from "../output.ts";
import { reportPath, writeReport } from "../report.ts";
import { describeOutcome, outcomeFigures, writeResults } from "../results.ts";
import { say } from "../terminal.ts";
import { describeTraining, readTrainInput } from "../training.ts";

interface Flags extends TrainingFlags, ResultFlags {
  saveModel?: string;
  threshold?: number;
}

const UNMEASURED =
  "No labels were used, so the accuracy is unmeasured.\n" +
  "To measure and raise it, label some pairs: selfsame label TABLE... --labels labels.csv";

export default async function match(files: string[], flags: Flags): Promise<void> {
  const outputs = [flags.out, flags.clusters, flags.merged, flags.saveModel, reportPath(flags)];
  await checkFiles([...files, flags.labels, flags.config], outputs, flags);
  const run = terminalRun(flags);
  const { training, outcome } = await withThreads(run, undefined, async (runner) =>
    matchTables({ ...(await readTrainInput(files, flags, runner)), threshold: flags.threshold }, runner),
  );
  const { model } = training;
  await writeResults(outcome, flags);
  if (flags.saveModel !== undefined) await saveModel(flags.saveModel, model);
  await writeReport(flags.report, (reports) => reports.matchReport(training, outcome));

  const labelled = model.summary.labels !== "none";
  if (flags.json) await writeJson({ ...outcomeFigures(outcome), training: model.summary });
  else {
    if (labelled) describeTraining(model.summary);
    describeOutcome(outcome);
  }
  if (!labelled) say(UNMEASURED);
}
