import { warnOfDoubt } from "../../../evaluate/result-doubt.ts";
import { withThreads } from "../../../runtime/threads/threads.ts";
import { requireFile } from "../../../table/database/place.ts";
import { train } from "../../../train/train.ts";
import type { TrainingFlags } from "../flags.ts";
import { checkFiles, noLabels, requireLabels, terminalRun } from "../input.ts";
import { writeAll, writeJson } from "../output.ts";
import { describeReport, reportPath, reportTo } from "../report.ts";
import { say } from "../terminal.ts";
import { describeTraining, modelTo, readTrainInput } from "../training.ts";

interface Flags extends TrainingFlags {
  out: string;
  json?: boolean;
  report?: string;
}

export default async function trainCommand(files: string[], flags: Flags) {
  requireLabels(flags, "train");
  requireFile(flags.out, "A model");
  await checkFiles([...files, flags.labels, flags.config], [flags.out, reportPath(flags)], flags);
  const run = terminalRun(flags);
  const training = await withThreads(run, undefined, async (runner) => {
    const input = await readTrainInput(files, flags, runner);
    if (input.labels && [...input.labels].length === 0) throw noLabels("train", `${flags.labels?.at(-1)} has none`);
    return train(input, runner);
  });
  await warnOfDoubt(training, run);
  const { model } = training;
  const report = await reportTo(flags.report, (reports) => reports.trainingReport(training));
  await writeAll([...modelTo(flags.out, model), ...report]);
  describeReport(flags.report);
  if (flags.json) return writeJson(model.summary);
  describeTraining(model.summary);
  if (flags.out !== "-") say(`Saved the model as ${flags.out}.`);
}
