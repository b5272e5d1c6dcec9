import { InputError } from "../../../errors.ts";
import { type EvaluateInput, evaluate } from "../../../evaluate/evaluate.ts";
import type { Task } from "../../../evaluate/task.ts";
import { findSourceColumns } from "../../../labels/columns.ts";
import { readLabels } from "../../../labels/labels.ts";
import { cellReader } from "../../../table/column.ts";
import { type ReadOptions, readSheet } from "../../../table/read/index.ts";
import { findColumn } from "../../../table/sheet.ts";
import { percent } from "../../../wording.ts";
import type { OutputFlags, TableFlags } from "../flags.ts";
import { checkFiles, readLabelsFile, readOptions, terminalRun } from "../input.ts";
import { inColumns, writeJson, writeText } from "../output.ts";

interface Flags extends TableFlags, OutputFlags {
  labels: string;
  task?: Task;
}

/** Reads our own `left_id` and `right_id`, or else pairs in any form that labels may have. */
async function readMatches(path: string, options: ReadOptions): Promise<EvaluateInput["matches"]> {
  const sheet = await readSheet(path, options);
  if (sheet.columns.length === 0) return [];
  const [left, right] = ["left_id", "right_id"].map((name) => findColumn(sheet, name));
  if (left && right && !findColumn(sheet, "label")) {
    const [leftAt, rightAt] = [left, right].map(cellReader);
    const [leftSourceAt, rightSourceAt] = findSourceColumns(sheet)?.map(cellReader) ?? [];
    return Array.from({ length: sheet.size }, (_, row) => ({
      left: leftAt(row),
      right: rightAt(row),
      leftSource: leftSourceAt?.(row),
      rightSource: rightSourceAt?.(row),
    }));
  }
  if (findColumn(sheet, "cluster_id") || path === "-") {
    throw new InputError(
      `${sheet.name} is not a list of matches with the columns left_id and right_id.\nGive what predict writes to --out.`,
    );
  }
  return [...(await readLabels(path, options))].filter(({ match }) => match);
}

export default async function evaluateCommand([path]: string[], flags: Flags): Promise<void> {
  await checkFiles([path, flags.labels], []);
  const run = terminalRun({});
  const labels = await readLabelsFile(flags.labels, flags, run);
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
