import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../../errors.ts";
import { canCombine, combineLabels, type Labels } from "../../labels/labels.ts";
import { readLabels } from "../../labels/read.ts";
import { type ReadOptions, readTable } from "../../read/index.ts";
import { type RunOptions, warn } from "../../run.ts";
import { withThreads } from "../../runtime/threads/threads.ts";
import type { Runner } from "../../stage.ts";
import { databasePlace, requireFile } from "../../table/database/place.ts";
import { layoutOf } from "../../table/dataset.ts";
import { mappingOf, POSITIONS } from "../../table/open-dataset.ts";
import { placeName, sourceName } from "../../table/place-names.ts";
import type { Table } from "../../table/table.ts";
import { counted, inWords, quoted } from "../../wording.ts";
import { type CheckOptions, checkOutputs, type Paths } from "../../write/check.ts";
import { configOf } from "./config.ts";
import type { InputFlags, OutputFlags, TableFlags } from "./flags.ts";
import { say, showProgress } from "./terminal.ts";

type FileFlags = OutputFlags & CheckOptions & { saveModel?: string; stopwords?: string; encoder?: string };

/** The files of an encoder that is given as a folder. */
async function filesOfEncoder(encoder: string | undefined): Promise<string[]> {
  if (encoder === undefined) return [];
  return (await readdir(encoder, { recursive: true }).catch(() => [])).map((name) => join(encoder, name));
}

/** Refuses, before any work, a call whose files cannot be written or would get in each other's way. */
export async function checkFiles(given: (Paths[0] | Paths)[], outputs: Paths, flags: FileFlags = {}): Promise<void> {
  const inputs = given.flat();
  const { json, replace, index, folders } = flags;
  requireFile(flags.saveModel, "A model");
  requireFile(flags.stopwords, "A list of stopwords");
  const standard = (paths: Paths) => paths.filter((path) => path === "-").length;
  if (standard(inputs) > 1) {
    throw new InputError('Only one input can be "-", which is standard input.\nGive the others as files.');
  }
  if (standard(outputs) + Number(json === true) > 1) {
    throw new InputError('Only one of the outputs and --json can go to standard output.\nGive a file in place of "-".');
  }
  // Most commands print something, even where no output is "-".
  await checkOutputs(["-", ...outputs], [...inputs, ...(await filesOfEncoder(flags.encoder))], {
    replace,
    index,
    folders,
  });
}

/** Shows progress and warnings. Steps that read the same table notice the same things, so each is said once. */
export function terminalRun({ threads }: Pick<InputFlags, "threads">): RunOptions {
  const said = new Set<string>();
  const onWarning = (message: string) => {
    if (!said.has(message)) say(`warning: ${message}`);
    said.add(message);
  };
  return { threads, onWarning, onProgress: showProgress };
}

export function readOptions(flags: TableFlags, source: number, run: RunOptions): ReadOptions {
  const pick = <T>(values: T[] = []) => values[source] ?? values[0];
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

/** Several files of answers as one list. Where one is of another kind, the last file stands alone. */
export function together(lists: Labels[], run: RunOptions): Labels {
  const filled = lists.filter(({ size }) => size > 0);
  if (filled.length <= 1) return filled[0] ?? lists[lists.length - 1];
  if (filled.every(canCombine)) return combineLabels(inWords(filled.map(({ name }) => name)), filled);
  warn(
    run,
    "--labels takes one value, unless each file has the columns left_id, right_id and label. Only the last is used.",
  );
  return lists[lists.length - 1];
}

export async function readLabelsFiles(paths: string[], flags: TableFlags, run: RunOptions): Promise<Labels> {
  const lists: Labels[] = [];
  for (const path of new Set(paths)) lists.push(await readLabelsFile(path, flags, run));
  return together(lists, run);
}

/** The id columns, for tables whose sources have these names. */
export function idOf({ id = [] }: TableFlags, names: readonly string[] = POSITIONS) {
  return id.length > 1 ? mappingOf(names, id) : id.at(0);
}

export function checkFlagCounts(files: string[], flags: TableFlags): void {
  const { id, source, format, encoding, delimiter, sheet, headerRow } = flags;
  const lists = Object.entries({ id, source, format, encoding, delimiter, sheet, "header-row": headerRow });
  for (const [flag, { length } = []] of lists) {
    if (length <= 1 || length === files.length) continue;
    const given = `--${flag} is given ${length === 2 ? "twice" : `${length} times`}`;
    throw new InputError(
      files.length === 1
        ? `${given}, but there is one table.\nGive it once.`
        : `${given}, for ${counted(files.length, "table")}.\nGive it once for all of them, or once for each.`,
    );
  }
}

/** The name of each table's source. Sheets of one workbook go by their own names. */
export function sourceNames(files: string[], { within, sheet = [] }: TableFlags): string[] {
  const isRepeated = (file: string) => files.indexOf(file) !== files.lastIndexOf(file);
  const names = files.map((file, at) => (isRepeated(file) && sheet.length > 1 ? sheet[at] : sourceName(file)));
  const second = names.findIndex((name, at) => names.indexOf(name) < at);
  if (second < 0) return names;
  // The results of two tables that are only linked name no source.
  if (layoutOf(files.length, within).linking) return [...POSITIONS];
  const both = [files[names.indexOf(names[second])], files[second]].map(placeName).join(" and ");
  throw new InputError(
    `${both} are both the source ${quoted(names[second])}, so the results could not tell them apart.\n` +
      "Rename one. A source is named as its file, without the extension.",
  );
}

/** Reads a command's tables, labels and config into what the library takes. The small files go first. */
export async function readInputOn(files: string[], flags: InputFlags, runner: Runner) {
  const { run } = runner;
  checkFlagCounts(files, flags);
  const names = sourceNames(files, flags);
  const config = await configOf(flags);
  const labels = flags.labels === undefined ? undefined : await readLabelsFiles(flags.labels, flags, run);
  const tables = new Map<string, Table>();
  for (const [source, file] of files.entries())
    tables.set(names[source], await readTable(file, { ...readOptions(flags, source, run), runner }));
  const { within, entityColumn, rowIds } = flags;
  return { tables, within, labels, config, entityColumn, id: idOf(flags, names), rowIds };
}

/** As `readInputOn`, for a command that keeps no threads of its own. */
export function readInput(files: string[], flags: InputFlags, run: RunOptions) {
  return withThreads(run, undefined, (runner) => readInputOn(files, flags, runner));
}

export function checkJoinable(files: string[], { join, within }: { join?: boolean; within?: boolean }): void {
  if (!join || (files.length === 2 && !within)) return;
  throw new InputError(
    "A join is of one table and its reference.\nGive just those two, in that order, and no --within.",
  );
}

export function noLabels(command: string, why?: string): InputError {
  return new InputError(
    `${command} needs known matches${why ? `, and ${why}` : ""}.\n` +
      "Give --labels or --entity-column. With none, start with selfsame match.",
  );
}

export function requireLabels(flags: InputFlags, command: string): void {
  if (flags.labels === undefined && flags.entityColumn === undefined) throw noLabels(command);
}
