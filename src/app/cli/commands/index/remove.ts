import { readTable } from "../../../../read/index.ts";
import { sourceName } from "../../../../table/place-names.ts";
import { counted } from "../../../../wording.ts";
import { checkFiles, checkFlagCounts, readOptions, terminalRun } from "../../input.ts";
import { describeUpdate, type IndexFlags, withIndex } from "./shared.ts";

export default async function remove([path, file]: string[], flags: IndexFlags): Promise<void> {
  await checkFiles([path, file], []);
  checkFlagCounts([file], flags);
  const { source: [source] = [], id: [id] = [], rowIds, dryRun, wait } = flags;
  const run = terminalRun(flags);
  const edited = await withIndex(path, { mustExist: true, wait }, async (index) => {
    const table = await readTable(file, readOptions(flags, 0, run));
    return index.removeNamed(table, { source, fileName: sourceName(file), id, rowIds, dryRun }, run);
  });
  await describeUpdate(
    edited,
    `${dryRun ? "Would remove" : "Removed"} ${counted(edited.update.removed, "record")}.`,
    flags,
  );
}
