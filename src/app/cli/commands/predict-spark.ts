import { basename } from "node:path";
import type { Cardinality } from "../../../cluster/cardinality.ts";
import { InputError } from "../../../errors.ts";
import { loadModel } from "../../../model/file.ts";
import type { Model } from "../../../model/model.ts";
import { checkCardinality } from "../../../predict/checks.ts";
import { weighsEncoders } from "../../../predict/embed.ts";
import type { Job, Source } from "../../../runtime/spark/job.ts";
import { STEPS } from "../../../runtime/spark/steps.ts";
import { shellLine, submit, submitArguments } from "../../../runtime/spark/submit.ts";
import { requireFile } from "../../../table/database/place.ts";
import { counted, quoted } from "../../../wording.ts";
import type { InputFlags, ResultFlags } from "../flags.ts";
import { checkFlagCounts, idOf, readOptions } from "../input.ts";
import { writeJson, writeText } from "../output.ts";
import { say } from "../terminal.ts";

interface Flags extends InputFlags, ResultFlags {
  model: string;
  threshold?: number;
  cardinality?: Cardinality;
  report?: string;
  master?: string;
  partitions?: number;
  sparkOption?: string[];
  printCommand?: boolean;
}

const USE_EMBEDDED = "Leave it out, or use the embedded engine.";

/** The flags that Spark cannot serve, and what to do instead. */
const UNSERVED: [keyof Flags, string][] = [
  ["labels", USE_EMBEDDED],
  ["report", USE_EMBEDDED],
  ["merged", USE_EMBEDDED],
  ["sheet", "Save the sheet as CSV."],
  ["clusters", "Leave it out: the clusters are always written, in the folder that --out names."],
  ["threads", "Leave it out: Spark's own options set the number of cores."],
];

function checkServed(model: Model): void {
  const field = model.plan.fields.find(({ encoder }) => encoder !== undefined);
  if (!field || !weighsEncoders(model)) return;
  throw new InputError(
    `The field ${quoted(field.name)} uses a sentence encoder, which the Spark engine cannot run.\n` +
      "Train without it, or use the embedded engine.",
  );
}

function sourceOf(path: string, side: number, flags: Flags): Source {
  const { format, encoding, delimiter, headerRow } = readOptions(flags, side, {});
  if (path === "-" || path === "/dev/stdin") {
    throw new InputError("Spark cannot read standard input.\nGive a path that every executor can read.");
  }
  const kind = format ?? /\.(xlsx?|jsonl?|ndjson)(\.gz)?$/i.exec(path)?.[1] ?? "csv";
  if (["csv", "tsv", "parquet"].includes(kind)) return { path, format, encoding, delimiter, headerRow };
  throw new InputError(`The Spark engine reads CSV and Parquet, and ${path} is ${kind}.\nSave it as one of those.`);
}

function jobOf(files: string[], flags: Flags): Job {
  const { out, partitions, threshold, cardinality, rowIds, rawCells } = flags;
  for (const [flag, remedy] of UNSERVED) {
    if (flags[flag] !== undefined) throw new InputError(`The Spark engine cannot serve --${flag}.\n${remedy}`);
  }
  if (!out || out === "-") throw new InputError("The Spark engine writes to a folder.\nName a new one with --out.");
  for (const path of [...files, out]) requireFile(path, "The tables and results of the Spark engine");
  checkFlagCounts(files, flags);
  checkCardinality(cardinality, { linking: files.length === 2 });
  const sources = files.map((path, side) => sourceOf(path, side, flags));
  const shipped = { model: basename(flags.model) };
  return {
    sources,
    out,
    files: shipped,
    steps: STEPS,
    id: idOf(flags),
    rowIds,
    partitions,
    threshold,
    cardinality,
    rawCells,
  };
}

export default async function predictOnSpark(files: string[], flags: Flags): Promise<void> {
  const job = jobOf(files, flags);
  // Loading refuses a model that needs a program's own functions.
  checkServed(await loadModel(flags.model));
  const args = submitArguments(job, flags.model, flags.master, flags.sparkOption);
  if (flags.printCommand) return writeText(`${shellLine(["spark-submit", ...args])}\n`);

  const summary = await submit(args, say);
  if (!summary) return say(`The job was submitted. It is done when ${job.out} holds _SUCCESS, beside its summary.`);
  const { warnings, ...figures } = summary;
  for (const warning of warnings) say(`warning: ${warning}`);
  if (flags.json) return writeJson(figures);
  say(
    `Found ${counted(figures.matches, "matching pair")} at a threshold of ${figures.threshold}. ` +
      `${counted(figures.records, "record")} in ${counted(figures.clusters, "cluster")}, written to ${job.out}.`,
  );
}
