import { defineConfig } from "tsdown";

export default defineConfig({
  entry: { index: "src/index.ts", cli: "src/cli/main.ts", thread: "src/engine/thread.ts" },
  platform: "node",
  target: "node20",
  fixedExtension: false,
  dts: true,
  checks: { pluginTimings: false },
});
