import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { defineConfig } from "tsdown";

const parts = ["report", "labelling", "spark"].filter((name) => existsSync(`build/${name}.js`));
const bundles = await Promise.all(
  parts.map(async (name) => (await import(pathToFileURL(`build/${name}.js`).href)).default),
);

export default defineConfig([
  {
    entry: { index: "src/index.ts", cli: "src/cli/main.ts", thread: "src/engine/thread.ts" },
    platform: "node",
    target: "node20",
    fixedExtension: false,
    dts: true,
    checks: { pluginTimings: false },
    external: ["explain", "label", "predict-spark"]
      .filter((name) => !existsSync(`src/cli/commands/${name}.ts`))
      .map((name) => `./commands/${name}.ts`),
  },
  ...bundles.flat(),
]);
