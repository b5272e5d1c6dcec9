import type { Cardinality } from "../../../labels/cardinality.ts";
import { loadModel } from "../../../model/file.ts";
import { predict } from "../../../predict/predict.ts";
import { withThreads } from "../../../runtime/threads/threads.ts";
import type { InputFlags, ResultFlags } from "../flags.ts";
import { checkFiles, readInputOn, terminalRun } from "../input.ts";
import { writeAll, writeJson } from "../output.ts";
import { describeReport, reportPath, reportTo } from "../report.ts";
import { describeOutcome, idKeeper, outcomeFigures, resultFiles, resultOutputs } from "../results.ts";
import { checkReview, describeReview, reviewTo } from "../review.ts";

interface Flags extends InputFlags, ResultFlags {
  model: string;
  threshold?: number;
  cardinality?: Cardinality;
}

export default async function predictCommand(files: string[], flags: Flags): Promise<void> {
  const { threshold, cardinality } = flags;
  const { inputs, outputs } = resultFiles(flags);
  await checkFiles(
    [...files, flags.labels, flags.model, ...inputs],
    [...outputs, flags.review, reportPath(flags)],
    flags,
  );
  await checkReview(flags);
  const run = terminalRun(flags);
  const model = await loadModel(flags.model);
  const withIds = await idKeeper(flags, run);
  const { outcome, review } = await withThreads(run, undefined, async (runner) => {
    const input = { ...(await readInputOn(files, flags, runner)), threshold, cardinality };
    const found = withIds(await predict(model, input, runner));
    const results = resultOutputs(found, flags, run);
    const report = await reportTo(flags.report, (reports) => reports.predictionReport(found));
    const review = await reviewTo(found, flags);
    await writeAll([...results, ...report, ...review], flags, runner);
    return { outcome: found, review };
  });
  describeReport(flags.report);
  if (flags.json) await writeJson(outcomeFigures(outcome));
  else describeOutcome(outcome);
  describeReview(review, flags);
}
