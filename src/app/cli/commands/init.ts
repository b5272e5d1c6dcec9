import { inferredConfig } from "../../../open.ts";
import { requireFile } from "../../../table/database/place.ts";
import { counted } from "../../../wording.ts";
import type { InputFlags, OutputFlags } from "../flags.ts";
import { checkFiles, checkJoinable, readInput, terminalRun } from "../input.ts";
import { jsonText, writeAll, writeJson } from "../output.ts";
import { say } from "../terminal.ts";

export default async function init(
  files: string[],
  flags: InputFlags & OutputFlags & { join?: boolean },
): Promise<void> {
  const { out = "-" } = flags;
  requireFile(out, "A config");
  checkJoinable(files, flags);
  await checkFiles(files, [out]);
  const config = inferredConfig(await readInput(files, flags, terminalRun(flags)), flags.join);
  await writeAll([{ path: out, text: jsonText(config) }]);
  if (out === "-") return;
  if (flags.json) await writeJson(config);
  say(
    `Wrote ${counted(Object.keys(config.fields ?? {}).length, "field")} to ${out}. Edit it, and pass it as --config.`,
  );
}
