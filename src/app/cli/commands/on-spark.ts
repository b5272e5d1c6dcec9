/** `predict` and `match` with `--engine spark`. Only the first has a model. */

import { basename } from "node:path";
import { InputError } from "../../../errors.ts";
import { readLabels } from "../../../labels/read.ts";
import { loadModel, saveModel } from "../../../model/file.ts";
import { weighsEncoders } from "../../../model/model.ts";
import { checkCardinality } from "../../../predict/checks.ts";
import { type Job, SAMPLE_ROWS, type Source } from "../../../runtime/spark/job.ts";
import { stepsFor } from "../../../runtime/spark/steps.ts";
import { type Reports, submit, submitArguments } from "../../../runtime/spark/submit.ts";
import { requireFile } from "../../../table/database/place.ts";
import { layoutOf } from "../../../table/dataset.ts";
import { counted, quoted, shellWord, wordsOf } from "../../../wording.ts";
import { configOf, flaggedConfig } from "../config.ts";
import type { ResultFlags, TrainingFlags } from "../flags.ts";
import { checkFiles, checkFlagCounts, idOf, readOptions, sourceNames, terminalRun } from "../input.ts";
import { writeJson, writeText } from "../output.ts";
import { say } from "../terminal.ts";
import { describeTraining } from "../training.ts";

interface Flags extends Omit<TrainingFlags, "labels">, ResultFlags {
  labels?: string;
  ask?: number;
  model?: string;
  saveModel?: string;
  threshold?: number;
  master?: string;
  partitions?: number;
  sparkOption?: string[];
  printCommand?: boolean;
}

const USE_EMBEDDED = "Leave it out, or use the embedded engine.";

/** The flags that Spark cannot serve, and what to do instead. */
const UNSERVED: [keyof Flags, string][] = [
  ["report", USE_EMBEDDED],
  ["ask", USE_EMBEDDED],
  ["review", USE_EMBEDDED],
  ["duplicates", USE_EMBEDDED],
  ["keepIds", USE_EMBEDDED],
  ["idChanges", USE_EMBEDDED],
  ["encoder", USE_EMBEDDED],
  ["sheet", "Save the sheet as CSV."],
  ["clusters", "Leave it out: the clusters are always written, in the folder that --out names."],
  ["threads", "Leave it out: Spark's own options set the number of cores."],
];

function checkFlags(files: string[], flags: Flags): asserts flags is Flags & { out: string } {
  const { out, merged, labels, config, model } = flags;
  for (const [flag, remedy] of UNSERVED) {
    if (flags[flag] !== undefined)
      throw new InputError(`The Spark engine cannot serve --${wordsOf(flag).join("-")}.\n${remedy}`);
  }
  if (!out || out === "-") throw new InputError("The Spark engine writes to a folder.\nName a new one with --out.");
  if (merged === "-" || /\.(csv|tsv|json|jsonl|xlsx|parquet)(\.gz)?$/i.test(merged ?? "")) {
    throw new InputError(`The Spark engine writes merged records to a folder.\nName a new one, such as ${out}/merged.`);
  }
  if ([...files, labels, config, model].some((path) => path === "-" || path === "/dev/stdin")) {
    throw new InputError("Spark cannot read standard input.\nGive a path that every executor can read.");
  }
  for (const path of [...files, labels, out, merged]) requireFile(path, "The tables and results of the Spark engine");
  checkFlagCounts(files, flags);
  checkCardinality(flags.cardinality, layoutOf(files.length, flags.within));
}

function sourcesOf(files: string[], flags: Flags): Source[] {
  return sourceNames(files, flags).map((name, source) => {
    const path = files[source];
    const { format, encoding, delimiter, headerRow } = readOptions(flags, source, {});
    const kind = format ?? /\.(xlsx?|jsonl?|ndjson)(\.gz)?$/i.exec(path)?.[1] ?? "csv";
    if (["csv", "tsv", "parquet"].includes(kind)) return { name, path, format, encoding, delimiter, headerRow };
    throw new InputError(`The Spark engine reads CSV and Parquet, and ${path} is ${kind}.\nSave it as one of those.`);
  });
}

/** Refuses a model or a config that workers cannot follow, and says whether it has rules. */
async function checkPlan(flags: Flags): Promise<{ rules: boolean }> {
  // Loading refuses a model that needs a program's own functions.
  const model = flags.model === undefined ? undefined : await loadModel(flags.model);
  const config = await configOf(flags);
  const fields = model
    ? model.plan.fields.filter(() => weighsEncoders(model))
    : Object.entries(config?.fields ?? {}).map(([name, field]) => ({ ...field, name }));
  const field = fields.find(({ encoder }) => encoder !== undefined);
  if (!field) return { rules: (model?.plan ?? config)?.rules !== undefined };
  throw new InputError(
    `The field ${quoted(field.name)} uses a sentence encoder, which the Spark engine cannot run.\n` +
      "Train without it, or use the embedded engine.",
  );
}

/** Reads the labels once here, to refuse bad ones early and to find the options that they need, as `readLabelsFile` does. */
async function labelOptionsOf(path: string, flags: Flags): Promise<Job["labelOptions"]> {
  const flagged = readOptions(flags, 0, {});
  const attempt = (options: Job["labelOptions"]) =>
    readLabels(path, { ...options, ...terminalRun(flags) }).then(() => options);
  return attempt({ encoding: flagged.encoding }).catch((error) => attempt(flagged).catch(() => Promise.reject(error)));
}

async function jobOf(files: string[], flags: Flags): Promise<Job> {
  checkFlags(files, flags);
  const { out, merged, within, partitions, threshold, cardinality, rowIds, rawCells } = flags;
  const { model, labels, config, entityColumn, partialLabels, minPrecision } = flags;
  const sources = sourcesOf(files, flags);
  const training = model === undefined ? { entityColumn, partialLabels, minPrecision } : undefined;
  const steps = stepsFor({
    ...(await checkPlan(flags)),
    labels: labels !== undefined,
    merged: merged !== undefined,
    training: training && (entityColumn === undefined ? "by draft" : "by column"),
  });
  return {
    ...{ sources, out, merged, within, partitions, threshold, cardinality, rowIds, rawCells, training, steps },
    id: idOf(
      flags,
      sources.map(({ name }) => name),
    ),
    files: { model: model && basename(model), labels: labels && basename(labels), config: config && basename(config) },
    moreConfig: flaggedConfig(flags),
    labelOptions: labels === undefined ? undefined : await labelOptionsOf(labels, flags),
    sampleRows: SAMPLE_ROWS,
  };
}

async function describe({ summary, model }: Reports, flags: Flags): Promise<void> {
  const { warnings, ...figures } = summary;
  for (const warning of warnings) say(`warning: ${warning}`);
  if (model && flags.saveModel !== undefined) await saveModel(flags.saveModel, model);
  if (model?.summary.labels === "none") say("No labels were used, so the accuracy is unmeasured.");
  if (flags.entityColumn !== undefined)
    say("warning: On Spark, the entity column trains the model, and is not obeyed.");
  if (flags.json) return writeJson(figures);
  if (model) describeTraining(model.summary);
  say(
    `Found ${counted(figures.matches, "matching pair")} at a threshold of ${figures.threshold}. ` +
      `${counted(figures.records, "record")} in ${counted(figures.clusters, "cluster")}, written to ${flags.out}.`,
  );
}

export default async function runOnSpark(files: string[], given: Omit<Flags, "labels"> & TrainingFlags): Promise<void> {
  if (new Set(given.labels).size > 1)
    say("warning: On Spark, --labels takes one value, so only the last one given is used.");
  const flags = { ...given, labels: given.labels?.at(-1) };
  const job = await jobOf(files, flags);
  const shipped = [flags.model, flags.labels, flags.config].filter((path) => path !== undefined);
  await checkFiles([...files, ...shipped], [flags.saveModel], { ...flags, folders: [flags.out, flags.merged] });
  if (new Set(shipped.map((path) => basename(path))).size < shipped.length) {
    throw new InputError(`Spark ships files by their names, and ${shipped.join(" and ")} have the same.\nRename one.`);
  }
  const submission = { job, shipped, master: flags.master, options: flags.sparkOption };
  if (flags.printCommand)
    return writeText(`${["spark-submit", ...submitArguments(submission)].map(shellWord).join(" ")}\n`);

  const reports = await submit(submission, say);
  if (reports) return describe(reports, flags);
  say(`The job was submitted. It is done when ${job.out} holds _SUCCESS, beside its summary.`);
  if (flags.saveModel !== undefined) say(`warning: The model was not saved here. It will be ${job.out}/_model.json.`);
}
