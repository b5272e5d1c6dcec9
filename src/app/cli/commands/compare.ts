import { METHOD_NAMES, runComparison } from "../../../compare.ts";
import { withThreads } from "../../../runtime/threads/threads.ts";
import { counted, percent } from "../../../wording.ts";
import type { TrainingFlags } from "../flags.ts";
import { checkFiles, requireLabels, terminalRun } from "../input.ts";
import { inColumns, writeAll, writeJson, writeText } from "../output.ts";
import { describeReport, reportPath, reportTo } from "../report.ts";
import { say } from "../terminal.ts";
import { readTrainInput } from "../training.ts";

interface Flags extends TrainingFlags {
  json?: boolean;
  report?: string;
}

export default async function compareCommand(files: string[], flags: Flags) {
  requireLabels(flags, "compare");
  await checkFiles([...files, flags.labels, flags.config], [reportPath(flags)], flags);
  const run = terminalRun(flags);
  const input = await withThreads(run, undefined, (runner) => readTrainInput(files, flags, runner));
  const result = await runComparison(input, run);
  await writeAll(await reportTo(flags.report, (reports) => reports.comparisonReport(result)));
  describeReport(flags.report);
  const comparison = result.summary;
  if (flags.json) return writeJson(comparison);

  const [training, heldOut] = [comparison.training, comparison.heldOut].map(
    ({ records, truePairs }) => `${counted(records, "record")} with ${counted(truePairs, "true pair")}`,
  );
  say(`Tuned on ${training}, and measured on another ${heldOut}.`);
  if (flags.partialLabels) say("Only pairs of labelled records are judged, which flatters precision.");
  const lines = comparison.methods.map(({ method, precision, recall, f1, seconds }) => [
    METHOD_NAMES[method],
    ...[precision, recall, f1].map(percent),
    `${seconds.toFixed(2)} s`,
  ]);
  await writeText(inColumns([["method", "precision", "recall", "F1", "time"], ...lines]));
}
