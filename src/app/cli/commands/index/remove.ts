import { sourceName } from "../../../../table/place-names.ts";
import { readTable } from "../../../../table/read/index.ts";
import { counted } from "../../../../wording.ts";
import { checkFlagCounts, readOptions, terminalRun } from "../../input.ts";
import { describeUpdate, type IndexFlags, withIndex } from "./shared.ts";

export default async function remove([path, file]: string[], flags: IndexFlags): Promise<void> {
  checkFlagCounts([file], flags);
  const run = terminalRun(flags);
  const update = await withIndex(path, { mustExist: true, wait: flags.wait }, async (index) => {
    const table = await readTable(file, readOptions(flags, 0, run));
    const { sources } = await index.describe();
    const source = flags.source ?? sources.find(({ name }) => name === sourceName(file))?.name;
    return index.remove(table, { source, id: flags.id?.[0], rowIds: flags.rowIds }, run);
  });
  await describeUpdate(update, `Removed ${counted(update.removed, "record")}.`, flags);
}
