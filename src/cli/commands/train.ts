import { saveModel } from "../../matcher/model.ts";
import { trainModel } from "../../matcher/train.ts";
import type { TrainingFlags } from "../flags.ts";
import { checkFiles, requireLabels, terminalRun } from "../input.ts";
import { writeJson } from "../output.ts";
import { say } from "../terminal.ts";
import { describeTraining, readTrainInput } from "../training.ts";

export default async function train(files: string[], flags: TrainingFlags & { out: string; json?: boolean }) {
  requireLabels(flags, "train");
  await checkFiles([...files, flags.labels, flags.config], [flags.out], flags);
  const run = terminalRun(flags);
  const { model } = await trainModel(await readTrainInput(files, flags, run), run);
  await saveModel(flags.out, model);
  if (flags.json) return writeJson(model.summary);
  describeTraining(model.summary);
  if (flags.out !== "-") say(`Saved the model as ${flags.out}.`);
}
