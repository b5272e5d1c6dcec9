/** The review page: its script bundled for the browser, beside the files that need no building. */
export default {
  entry: { page: "src/app/page/browser/main.ts" },
  outDir: "dist/page",
  platform: "browser",
  target: "es2022",
  fixedExtension: false,
  dts: false,
  clean: false,
  copy: ["index.html", "page.css", "records.css", "icon.svg"].map((name) => `src/app/page/browser/${name}`),
  checks: { pluginTimings: false },
};
