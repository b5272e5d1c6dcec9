import { summaryOf } from "../../../../entities/entity-index.ts";
import { mergedListing, recordListing } from "../../../../entities/read/entities.ts";
import { InputError } from "../../../../errors.ts";
import { configOf } from "../../config.ts";
import { checkFiles, terminalRun } from "../../input.ts";
import { tableTo, writeAll, writeJson } from "../../output.ts";
import { type IndexFlags, withIndex } from "./shared.ts";

export default async function exportIndex([path]: string[], flags: IndexFlags & { merged?: string }): Promise<void> {
  const { merged, json } = flags;
  const out = flags.out ?? (merged === undefined && !json ? "-" : undefined);
  await checkFiles([path, flags.config], [out, merged], flags);
  const config = await configOf(flags);
  if (config && (merged === undefined || !config.merge))
    throw new InputError(
      'An export reads only the "merge" of a config, for --merged.\nGive both, or leave --config out.',
    );
  await withIndex(path, { readOnly: true }, (index) =>
    index.file.read(async (snapshot) => {
      const outputs = tableTo(out, () => recordListing(snapshot));
      if (merged !== undefined)
        outputs.push({ path: merged, table: await mergedListing(snapshot, terminalRun(flags), config?.merge) });
      await writeAll(outputs, flags);
      if (json) await writeJson(summaryOf(snapshot));
    }),
  );
}
