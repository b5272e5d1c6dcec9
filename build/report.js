import { readFileSync } from "node:fs";

const licenceOf = (name) => readFileSync(new URL(`../node_modules/${name}/LICENSE`, import.meta.url), "utf8");

const LICENCES = ["@observablehq/plot", "d3", "isoformat"].map((name) => `${name}\n${licenceOf(name)}`);

/** The script that draws a report's charts. Each report holds a copy, so it takes its libraries' licences along. */
export default {
  entry: { "report-page": "src/app/report/page/main.ts" },
  platform: "browser",
  format: "iife",
  target: "es2023",
  outputOptions: { entryFileNames: "[name].js", postBanner: `/*!\n${LICENCES.join("\n")}*/` },
  deps: { alwaysBundle: [/./], onlyBundle: false },
  minify: true,
  dts: false,
  clean: false,
  checks: { pluginTimings: false, circularDependency: false },
};
