import { evaluate } from "../../../evaluate/evaluate.ts";
import { readMatches } from "../../../evaluate/read-matches.ts";
import type { Task } from "../../../evaluate/task.ts";
import { percent } from "../../../wording.ts";
import type { OutputFlags, TableFlags } from "../flags.ts";
import { checkFiles, readLabelsFiles, readOptions, terminalRun } from "../input.ts";
import { inColumns, writeJson, writeText } from "../output.ts";

interface Flags extends TableFlags, OutputFlags {
  labels: string[];
  task?: Task;
}

export default async function evaluateCommand([path]: string[], flags: Flags): Promise<void> {
  await checkFiles([path, flags.labels], []);
  const run = terminalRun({});
  const labels = await readLabelsFiles(flags.labels, flags, run);
  const matches = await readMatches(path, readOptions(flags, 0, run));
  const result = evaluate({ matches, labels, task: flags.task }, run);
  if (flags.json) return writeJson(result);

  const count = (pairs: number) => pairs.toLocaleString("en-US");
  const lines = [
    ["precision", percent(result.precision)],
    ["recall", percent(result.recall)],
    ["F1", percent(result.f1)],
    ["true matches", count(result.truePositives)],
    ["false matches", count(result.falsePositives)],
    ["missed", count(result.falseNegatives)],
  ];
  if (!labels.complete) lines.push(["not labelled", count(result.unjudged)]);
  await writeText(inColumns(lines));
}
