import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { expect, it } from "vitest";
import { Matcher } from "../../src/index.ts";
import { lazy, listening, madeUpPeople, withoutEntity } from "../matcher/support.ts";
import { ROOT, workspace } from "../support/cli.ts";

const APP = `
import { readFileSync } from "node:fs";
import { Matcher, readTable } from "selfsame";

async function main() {
  const warnings = [];
  let threads = 0;
  process.on("worker", () => threads++);
  const matcher = await Matcher.fromJSON(JSON.parse(readFileSync("model.json", "utf8")));
  const left = await readTable("people.csv");
  const { matches } = await matcher.predict({ left }, { threads: 2, onWarning: (text) => warnings.push(text) });
  console.log(JSON.stringify({ warnings, threads, matches }));
}
main();
`;

const people = withoutEntity(madeUpPeople(1, 20_000));
const matcher = lazy(() => Matcher.load(join(ROOT, "test/fixtures/format-1/people.model.json")));
const unbundled = lazy(async () => {
  const run = listening();
  return { matches: (await (await matcher()).predict({ left: people }, run)).matches, ofData: run.warnings };
});
const csv = [Object.keys(people[0]), ...people.map(Object.values)].map((row) => `"${row.join('","')}"`).join("\n");

/** Bundles the app in a folder where selfsame is installed, and runs it there, or else in one that has only the bundle. */
async function runBundle(format, external: string[]) {
  const data = { "people.csv": csv, "model.json": JSON.stringify(await matcher()) };
  const project = workspace({ "app.js": APP, ...data });
  mkdirSync(project.path("node_modules"));
  symlinkSync(ROOT, project.path("node_modules/selfsame"));
  const { folder, path } = external.length > 0 ? project : workspace(data);
  const outfile = path(format === "esm" ? "app.mjs" : "app.cjs");
  const entryPoints = [project.path("app.js")];
  await build({ entryPoints, bundle: true, platform: "node", format, external, outfile, logLevel: "error" });
  const { stdout, stderr } = spawnSync(process.execPath, [outfile], {
    cwd: folder,
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  expect(stderr).toBe("");
  const { matches, threads, warnings } = JSON.parse(stdout);
  expect(matches.length).toBeGreaterThan(5000);
  const { matches: expected, ofData } = await unbundled();
  expect(matches).toEqual(expected);
  return { threads, warnings: warnings.filter((warning) => !ofData.includes(warning)) };
}

it.each(["esm", "cjs"])("an app that is bundled as %s matches 20,000 rows, with one warning", async (format) => {
  expect(await runBundle(format, [])).toEqual({
    threads: 0,
    warnings: [expect.stringMatching(/one thread.*external/s)],
  });
});

it("an app that leaves selfsame out of its bundle keeps its threads", async () => {
  expect(await runBundle("esm", ["selfsame"])).toEqual({ threads: 1, warnings: [] });
});
