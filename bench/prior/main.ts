/** Trains the prior again, into src/model/prior.json. With --held-out, also one without each family, for the benchmarks. */
import { writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { formatJson } from "../../src/model/file.ts";
import { withThreads } from "../../src/runtime/threads/threads.ts";
import { projectPath } from "../support/scratch.ts";
import { QUIET } from "../support/tasks.ts";
import { heldOutPath, LEFT_OUT } from "./held-out.ts";
import { measureTables } from "./tables.ts";
import { trainPrior } from "./train.ts";

const { values } = parseArgs({ options: { "held-out": { type: "boolean" } } });
const tables = await withThreads(QUIET, undefined, measureTables);
writeFileSync(projectPath("src", "model", "prior.json"), `${formatJson(trainPrior(tables))}\n`);
for (const family of values["held-out"] ? LEFT_OUT : []) {
  writeFileSync(heldOutPath(family), JSON.stringify(trainPrior(tables.filter(({ name }) => !family.includes(name)))));
}
