import { defineConfig } from "tsdown";
import page from "./build/page.js";
import report from "./build/report.js";
import spark from "./build/spark.js";

const library = {
  entry: {
    index: "src/index.ts",
    cli: "src/app/cli/main.ts",
    thread: "src/runtime/threads/thread.ts",
    "index-thread": "src/app/server/threads/main.ts",
  },
  platform: "node",
  target: "node20",
  fixedExtension: false,
  dts: { entry: "src/index.ts" },
  checks: { pluginTimings: false },
};

export default defineConfig([library, report, page, spark].flat());
