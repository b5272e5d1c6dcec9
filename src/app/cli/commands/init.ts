import { inferConfig } from "../../../open.ts";
import { requireFile } from "../../../table/database/place.ts";
import { counted } from "../../../wording.ts";
import type { InputFlags, OutputFlags } from "../flags.ts";
import { checkFiles, readInput, terminalRun } from "../input.ts";
import { jsonText, writeAll, writeJson } from "../output.ts";
import { say } from "../terminal.ts";

export default async function init(files: string[], flags: InputFlags & OutputFlags): Promise<void> {
  const { out = "-" } = flags;
  requireFile(out, "A config");
  await checkFiles(files, [out]);
  const config = inferConfig(await readInput(files, flags, terminalRun(flags)));
  await writeAll([{ path: out, text: jsonText(config) }]);
  if (out === "-") return;
  if (flags.json) await writeJson(config);
  say(
    `Wrote ${counted(Object.keys(config.fields ?? {}).length, "field")} to ${out}. Edit it, and pass it as --config.`,
  );
}
