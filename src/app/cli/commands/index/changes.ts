import { summaryOf } from "../../../../entities/entity-index.ts";
import { changeListing } from "../../../../entities/feed.ts";
import { checkFiles } from "../../input.ts";
import { tableTo, writeAll, writeJson } from "../../output.ts";
import { type IndexFlags, withIndex } from "./shared.ts";

export default async function changes([path]: string[], flags: IndexFlags & { since?: number }): Promise<void> {
  const out = flags.out ?? (flags.json ? undefined : "-");
  await checkFiles([path], [out], flags);
  await withIndex(path, { readOnly: true }, (index) =>
    index.file.read(async (snapshot) => {
      await writeAll(
        tableTo(out, () => changeListing(snapshot, flags.since ?? 0)),
        flags,
      );
      if (flags.json) await writeJson(summaryOf(snapshot));
    }),
  );
}
