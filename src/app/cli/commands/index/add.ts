import type { Incoming } from "../../../../entities/sources.ts";
import { Matcher } from "../../../../matcher.ts";
import { readTable } from "../../../../table/read/index.ts";
import { counted } from "../../../../wording.ts";
import { checkFiles, checkFlagCounts, readLabelsFile, readOptions, sourceNames, terminalRun } from "../../input.ts";
import { checkIndexPath, describeUpdate, type IndexFlags, withIndex } from "./shared.ts";

export default async function add([path, ...files]: string[], flags: IndexFlags & { distinct?: boolean }) {
  checkIndexPath(path);
  await checkFiles([...files, flags.labels, flags.config, flags.model], [], { index: path });
  checkFlagCounts(files, flags);
  const { source, distinct, rowIds, wait, id = [] } = flags;
  const names = source === undefined ? sourceNames(files, { ...flags, within: true }) : files.map(() => source);
  const run = terminalRun(flags);
  const matcher = flags.model === undefined ? undefined : await Matcher.load(flags.model);
  const config =
    flags.config === undefined
      ? undefined
      : await (await import("../../../../schema/config.ts")).readConfig(flags.config);
  const labels = flags.labels === undefined ? undefined : await readLabelsFile(flags.labels, flags, run);
  const tables: Incoming[] = [];
  for (const [at, file] of files.entries()) {
    const table = await readTable(file, readOptions(flags, at, run));
    tables.push({ table, source: names[at], distinct, rowIds, id: id[at] ?? id[0] });
  }

  const update = await withIndex(path, { deferred: true, wait }, (index) =>
    index.addTables(tables, { labels, config, model: matcher?.model }, run),
  );
  const { added, updated, unchanged } = update;
  const others = [updated, unchanged].map((count) => count.toLocaleString("en-US"));
  await describeUpdate(
    update,
    `Added ${counted(added, "record")}, updated ${others[0]} and left ${others[1]} unchanged.`,
    flags,
  );
}
