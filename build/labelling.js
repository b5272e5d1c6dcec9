/** The labelling page: its script bundled for the browser, beside the files that need no building. */
export default {
  entry: { page: "src/app/labelling/page/main.ts" },
  outDir: "dist/labelling",
  platform: "browser",
  target: "es2022",
  fixedExtension: false,
  dts: false,
  clean: false,
  copy: ["index.html", "page.css", "pair.css", "icon.svg"].map((name) => `src/app/labelling/page/${name}`),
  checks: { pluginTimings: false },
};
