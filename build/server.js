/** The service's page. It takes further styles and its icon from the labelling page's build. */
export default {
  entry: { page: "src/app/server/page/main.ts" },
  outDir: "dist/server",
  platform: "browser",
  target: "es2022",
  fixedExtension: false,
  dts: false,
  clean: false,
  copy: ["index.html", "page.css"].map((name) => `src/app/server/page/${name}`),
  checks: { pluginTimings: false },
};
