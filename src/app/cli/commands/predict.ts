import type { Cardinality } from "../../../labels/cardinality.ts";
import { loadModel } from "../../../model/file.ts";
import { predict } from "../../../predict/predict.ts";
import { withThreads } from "../../../runtime/threads/threads.ts";
import type { InputFlags, ResultFlags } from "../flags.ts";
import { checkFiles, readInputOn, terminalRun } from "../input.ts";
import { writeAll, writeJson } from "../output.ts";
import { describeReport, reportPath, reportTo } from "../report.ts";
import { describeOutcome, outcomeFigures, resultOutputs } from "../results.ts";
import { checkReview, describeReview, reviewTo } from "../review.ts";

interface Flags extends InputFlags, ResultFlags {
  model: string;
  threshold?: number;
  cardinality?: Cardinality;
}

export default async function predictCommand(files: string[], flags: Flags): Promise<void> {
  const { threshold, cardinality } = flags;
  const outputs = [flags.out, flags.clusters, flags.merged, flags.review, reportPath(flags)];
  await checkFiles([...files, flags.labels, flags.model], outputs, flags);
  await checkReview(flags);
  const run = terminalRun(flags);
  const model = await loadModel(flags.model);
  const { outcome, review } = await withThreads(run, undefined, async (runner) => {
    const found = await predict(
      model,
      { ...(await readInputOn(files, flags, runner)), threshold, cardinality },
      runner,
    );
    const results = resultOutputs(found, flags);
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
