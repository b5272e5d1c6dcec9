import { existsSync } from "node:fs";
import { defineConfig } from "tsdown";

const thread = "src/engine/thread.ts";

export default defineConfig({
  entry: { index: "src/index.ts", cli: "src/cli/main.ts", ...(existsSync(thread) && { thread }) },
  platform: "node",
  target: "node20",
  fixedExtension: false,
  dts: true,
  checks: { pluginTimings: false },
});
