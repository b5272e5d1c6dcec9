import { InputError } from "../../errors.ts";
import { readLabels } from "../../labels/labels.ts";
import type { RunOptions } from "../../run.ts";
import { databasePlace, requireFile } from "../../table/database/place.ts";
import { type ReadOptions, readTable } from "../../table/read/index.ts";
import { checkOutputs } from "../../table/write/index.ts";
import type { InputFlags, OutputFlags, TableFlags } from "./flags.ts";
import { say, showProgress } from "./terminal.ts";

type Paths = (string | undefined)[];
type FileFlags = OutputFlags & { saveModel?: string; stopwords?: string };

/** Refuses, before any work, a call whose files cannot be written or would get in each other's way. */
export async function checkFiles(inputs: Paths, outputs: Paths, flags: FileFlags = {}): Promise<void> {
  const { json, replace } = flags;
  requireFile(flags.saveModel, "A model");
  requireFile(flags.stopwords, "A list of stopwords");
  const standard = (paths: Paths) => paths.filter((path) => path === "-").length;
  if (standard(inputs) > 1) {
    throw new InputError('Only one input can be "-", which is standard input.\nGive the others as files.');
  }
  if (standard(outputs) + Number(json === true) > 1) {
    throw new InputError('Only one of the outputs and --json can go to standard output.\nGive a file in place of "-".');
  }
  await checkOutputs(outputs, inputs, { replace });
}

/** Shows progress and warnings. Steps that read the same table notice the same things, so each is said once. */
export function terminalRun({ threads }: InputFlags): RunOptions {
  const said = new Set<string>();
  const onWarning = (message: string) => {
    if (!said.has(message)) say(`warning: ${message}`);
    said.add(message);
  };
  return { threads, onWarning, onProgress: showProgress };
}

export function readOptions(flags: TableFlags, side: number, run: RunOptions): ReadOptions {
  const pick = <T>(values: T[] = []) => values[side] ?? values[0];
  return {
    ...run,
    format: pick(flags.format),
    encoding: pick(flags.encoding),
    delimiter: pick(flags.delimiter),
    sheet: pick(flags.sheet),
    headerRow: pick(flags.headerRow),
  };
}

/** The reading flags are meant for the tables, so they apply to labels only where those cannot be read without. */
export async function readLabelsFile(path: string, flags: TableFlags, run: RunOptions) {
  const flagged = readOptions(flags, 0, run);
  if (path === "-" || databasePlace(path)) return readLabels(path, { ...run, encoding: flagged.encoding });
  return readLabels(path, { ...run, encoding: flagged.encoding }).catch((error) =>
    readLabels(path, flagged).catch(() => Promise.reject(error)),
  );
}

export function idOf({ id = [] }: TableFlags) {
  return id.length === 2 ? { left: id[0], right: id[1] } : id.at(0);
}

export function checkFlagCounts(files: string[], flags: TableFlags): void {
  const { id, format, encoding, delimiter, sheet, headerRow } = flags;
  if ([id, format, encoding, delimiter, sheet, headerRow].some((values = []) => values.length > files.length)) {
    throw new InputError("A flag for reading is given twice, but there is one table.\nGive it once.");
  }
}

/** Reads a command's tables, labels and config into what the library takes. The small files go first. */
export async function readInput(files: string[], flags: InputFlags, run: RunOptions) {
  checkFlagCounts(files, flags);
  const config =
    flags.config === undefined ? undefined : await (await import("../../schema/config.ts")).readConfig(flags.config);
  const labels = flags.labels === undefined ? undefined : await readLabelsFile(flags.labels, flags, run);
  const left = await readTable(files[0], readOptions(flags, 0, run));
  const right = files.length > 1 ? await readTable(files[1], readOptions(flags, 1, run)) : undefined;
  return { left, right, labels, config, entityColumn: flags.entityColumn, id: idOf(flags), rowIds: flags.rowIds };
}

export function requireLabels(flags: InputFlags, command: string): void {
  if (flags.labels !== undefined || flags.entityColumn !== undefined) return;
  throw new InputError(
    `${command} needs known matches.\nGive --labels or --entity-column. With none, start with selfsame match.`,
  );
}
