/**
 * Trains the prior again, into src/model/prior.json. With --held-out, also one without each family, for the benchmarks.
 * With --seed N, only one from other samples and made-up tables, for them to compare.
 */
import { writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { formatJson } from "../../src/model/file.ts";
import { withThreads } from "../../src/runtime/threads/threads.ts";
import { projectPath } from "../support/scratch.ts";
import { QUIET } from "../support/tasks.ts";
import { heldOutPath, LEFT_OUT, reseededPath } from "./held-out.ts";
import { measureTables } from "./tables.ts";
import { trainPriors } from "./train.ts";

const { values } = parseArgs({ options: { "held-out": { type: "boolean" }, seed: { type: "string" } } });
const seed = Number(values.seed ?? 0);
const families = values["held-out"] ? LEFT_OUT : [];
const [whole, ...others] = await withThreads(QUIET, undefined, async (runner) => {
  const tables = await measureTables(seed, runner);
  const sets = [[], ...families].map((family) => tables.filter(({ name }) => !family.includes(name)));
  return trainPriors(sets, seed, runner);
});
writeFileSync(values.seed ? reseededPath() : projectPath("src", "model", "prior.json"), `${formatJson(whole)}\n`);
for (const [i, family] of families.entries()) writeFileSync(heldOutPath(family), JSON.stringify(others[i]));
