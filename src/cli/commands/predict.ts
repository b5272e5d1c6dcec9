import { loadModel } from "../../matcher/model.ts";
import { predictWith } from "../../matcher/predict.ts";
import type { Cardinality } from "../../resolve/cardinality.ts";
import type { InputFlags, ResultFlags } from "../flags.ts";
import { checkFiles, readInput, terminalRun } from "../input.ts";
import { writeJson } from "../output.ts";
import { describeOutcome, outcomeFigures, writeResults } from "../results.ts";

interface Flags extends InputFlags, ResultFlags {
  model: string;
  threshold?: number;
  cardinality?: Cardinality;
}

export default async function predict(files: string[], flags: Flags): Promise<void> {
  const { threshold, cardinality } = flags;
  await checkFiles([...files, flags.labels, flags.model], [flags.out, flags.clusters, flags.merged], flags);
  const run = terminalRun(flags);
  const model = await loadModel(flags.model);
  const outcome = await predictWith(model, { ...(await readInput(files, flags, run)), threshold, cardinality }, run);
  await writeResults(outcome, flags);
  if (flags.json) await writeJson(outcomeFigures(outcome));
  else describeOutcome(outcome);
}
