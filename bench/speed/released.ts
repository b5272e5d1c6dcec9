/** The last release, which today's speed is compared with. */
import { join } from "node:path";
import { runProcess } from "../support/process.ts";
import { cached, projectPath } from "../support/scratch.ts";

export const RELEASE = "f31bf32";

/** Its command line: from the built checkout that SELFSAME_RELEASED names, or else built from git. */
export async function releasedCli(): Promise<string[]> {
  const folder =
    process.env.SELFSAME_RELEASED ??
    (await cached("released", RELEASE, async (empty) => {
      const archive = join(empty, "source.tar");
      await runProcess(["git", "-C", projectPath(), "archive", "--output", archive, RELEASE]);
      await runProcess(["tar", "-xf", archive, "-C", empty]);
      await runProcess(["npm", "ci", "--prefix", empty, "--include=dev", "--ignore-scripts", "--no-audit"]);
      await runProcess(["npm", "run", "--prefix", empty, "build", "--", "--no-dts"]);
    }));
  return [process.execPath, join(folder, "dist/cli.js")];
}
