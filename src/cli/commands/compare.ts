import { compare } from "../../compare.ts";
import { counted } from "../../table/wording.ts";
import type { TrainingFlags } from "../flags.ts";
import { checkFiles, requireLabels, terminalRun } from "../input.ts";
import { inColumns, percent, writeJson, writeText } from "../output.ts";
import { say } from "../terminal.ts";
import { readTrainInput } from "../training.ts";

const NAMES = { matcher: "matcher", cosine: "cosine threshold", "cosine-one-to-one": "cosine, one-to-one" };

export default async function compareCommand(files: string[], flags: TrainingFlags & { json?: boolean }) {
  requireLabels(flags, "compare");
  await checkFiles([...files, flags.labels, flags.config], []);
  const run = terminalRun(flags);
  const input = await readTrainInput(files, flags, run);
  const comparison = await compare(input, run);
  if (flags.json) return writeJson(comparison);

  const [training, heldOut] = [comparison.training, comparison.heldOut].map(
    ({ records, truePairs }) => `${counted(records, "record")} with ${counted(truePairs, "true pair")}`,
  );
  say(`Tuned on ${training}, and measured on another ${heldOut}.`);
  if (flags.partialLabels) say("Only pairs of labelled records are judged, which flatters precision.");
  const lines = comparison.methods.map(({ method, precision, recall, f1, seconds }) => [
    NAMES[method],
    ...[precision, recall, f1].map(percent),
    `${seconds.toFixed(2)} s`,
  ]);
  await writeText(inColumns([["method", "precision", "recall", "F1", "time"], ...lines]));
}
