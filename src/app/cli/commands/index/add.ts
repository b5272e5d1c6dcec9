import type { Incoming } from "../../../../entities/input/store-table.ts";
import { InputError } from "../../../../errors.ts";
import { Matcher } from "../../../../matcher.ts";
import { readTable } from "../../../../read/index.ts";
import { counted } from "../../../../wording.ts";
import { configOf } from "../../config.ts";
import { checkFiles, checkFlagCounts, readLabelsFiles, readOptions, sourceNames, terminalRun } from "../../input.ts";
import { checkIndexPath, describeUpdate, type IndexFlags, withIndex } from "./shared.ts";

export default async function add(
  [path, ...files]: string[],
  flags: IndexFlags & Pick<Incoming, "distinct" | "snapshot" | "force">,
) {
  checkIndexPath(path);
  await checkFiles([...files, flags.labels, flags.config, flags.model], [], { index: path });
  checkFlagCounts(files, flags);
  const { source = [], distinct, snapshot, force, rowIds, wait, dryRun, id = [] } = flags;
  if (force && !snapshot)
    throw new InputError("--force only lets a snapshot through.\nAdd --snapshot, or leave it out.");
  const names = source.length === 0 ? sourceNames(files, { ...flags, within: true }) : [];
  const run = terminalRun(flags);
  const matcher = flags.model === undefined ? undefined : await Matcher.load(flags.model);
  const config = await configOf(flags);
  const labels = flags.labels === undefined ? undefined : await readLabelsFiles(flags.labels, flags, run);
  const tables: Incoming[] = [];
  for (const [at, file] of files.entries()) {
    const table = await readTable(file, readOptions(flags, at, run));
    tables.push({
      table,
      source: source[at] ?? source[0],
      fileName: names[at],
      distinct,
      snapshot,
      force,
      rowIds,
      id: id[at] ?? id[0],
    });
  }

  const edited = await withIndex(path, { deferred: true, wait }, (index) =>
    index.addTables(tables, { labels, config, dryRun, model: matcher?.model }, run),
  );
  const { added, updated, unchanged, removed } = edited.update;
  const [add, update, remove, leave] = dryRun
    ? ["Would add", "update", "remove", "leave"]
    : ["Added", "updated", "removed", "left"];
  const others = [updated, unchanged, removed].map((count) => count.toLocaleString("en-US"));
  const removal = snapshot ? `, ${remove} ${others[2]}` : "";
  await describeUpdate(
    edited,
    `${add} ${counted(added, "record")}, ${update} ${others[0]}${removal} and ${leave} ${others[1]} unchanged.`,
    flags,
  );
}
