import { modelText } from "../../model/file.ts";
import type { Model, TrainingSummary } from "../../model/model.ts";
import type { Runner } from "../../stage.ts";
import type { TrainInput } from "../../train/train.ts";
import { counted, percent } from "../../wording.ts";
import type { Output } from "../../write/index.ts";
import type { TrainingFlags } from "./flags.ts";
import { readInputOn } from "./input.ts";
import { describeAccuracy } from "./output.ts";
import { say } from "./terminal.ts";

export async function readTrainInput(files: string[], flags: TrainingFlags, runner: Runner): Promise<TrainInput> {
  const { cardinality, minPrecision, partialLabels, encoder } = flags;
  return { ...(await readInputOn(files, flags, runner)), cardinality, minPrecision, partialLabels, encoder };
}

export function modelTo(path: string | undefined, model: Model): Output[] {
  return path === undefined ? [] : [{ path, text: modelText(model) }];
}

export function describeTraining(summary: TrainingSummary): void {
  const { records, candidates, truePairs, truePairsKept, precision, recall, f1, threshold, cardinality } = summary;
  const links = cardinality ? `, linking ${cardinality}` : "";
  say(`Trained on ${counted(records, "record")} and ${counted(candidates, "candidate pair")}${links}.`);
  if (truePairs > 0) {
    const kept = `${truePairsKept.toLocaleString("en-US")} of ${counted(truePairs, "true pair")}`;
    say(`Blocking kept ${kept} (${percent(truePairsKept / truePairs)}).`);
  }
  if (precision !== undefined && recall !== undefined && f1 !== undefined) {
    const accuracy = describeAccuracy({ precision, recall, f1 });
    say(`Cross-validated, at a threshold of ${Number(threshold.toPrecision(4))}: ${accuracy}.`);
  }
}
