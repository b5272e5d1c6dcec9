/** Trains the join's prior again, into src/model/join-prior.json. With --held-out, also one without each family, for the benchmark. */
import { writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { formatJson } from "../../src/model/file.ts";
import { withThreads } from "../../src/runtime/threads/threads.ts";
import { heldOutPath, LEFT_OUT } from "../prior/held-out.ts";
import { projectPath } from "../support/scratch.ts";
import { QUIET } from "../support/tasks.ts";
import { fitLevel, fitPair, type PairWeights, POPULATION } from "./fit.ts";
import { measureJoins } from "./measure.ts";

const { values } = parseArgs({ options: { "held-out": { type: "boolean" } } });
const joins = await withThreads(QUIET, undefined, measureJoins);
const without = (family: string[]) => joins.filter(({ name }) => !family.includes(name));
const [whole, ...others] = [[], ...LEFT_OUT].map((family) => fitPair(without(family)));

/** The level learns from each task as the pair classifier scores it, and as one that never saw it does. */
function priorOf(weights: PairWeights, family: string[]) {
  const views = without(family).flatMap((join) =>
    [weights, others[LEFT_OUT.findIndex((names) => names.includes(join.name))]].flatMap((one) =>
      one ? { join, weights: one } : [],
    ),
  );
  return { population: POPULATION, ...weights, context: fitLevel(views) };
}

writeFileSync(projectPath("src", "model", "join-prior.json"), `${formatJson(priorOf(whole, []))}\n`);
for (const [at, family] of (values["held-out"] ? LEFT_OUT : []).entries())
  writeFileSync(heldOutPath(family, "prior:join"), JSON.stringify(priorOf(others[at], family)));
