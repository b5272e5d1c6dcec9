import { Matcher } from "../../../../matcher.ts";
import { terminalRun } from "../../input.ts";
import { describeUpdate, type IndexFlags, withIndex } from "./shared.ts";

export default async function rebuild([path]: string[], flags: IndexFlags): Promise<void> {
  const matcher = flags.model === undefined ? undefined : await Matcher.load(flags.model);
  const update = await withIndex(path, { mustExist: true, wait: flags.wait }, (index) =>
    index.rebuild({ matcher }, terminalRun(flags)),
  );
  await describeUpdate({ update, edits: [] }, "Rebuilt.", flags);
}
