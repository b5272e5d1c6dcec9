/** The program that Spark runs for each task: `node spark-worker.mjs STAGE PARTITION PARTITIONS JOB MODEL`. */
import { readFileSync } from "node:fs";
import { InputError } from "../../errors.ts";
import { EVERYONE } from "./frames.ts";
import { connect, gather } from "./stages/components.ts";
import { choose, group, key, lend } from "./stages/groups.ts";
import { measure, rank, shortlist } from "./stages/neighbours.ts";
import { count, encode, order } from "./stages/prepare.ts";
import { read, sample, survey } from "./stages/read.ts";
import { cluster, list, number, summarise } from "./stages/results.ts";
import { pair, score, stand, weigh } from "./stages/score.ts";
import { Task } from "./task.ts";

/** In the order in which they run. Each gives the same output for the same input, so Spark may repeat any. */
const STAGES: Record<string, (task: Task) => void | Promise<void>> = {
  ...{ read, sample, survey },
  ...{ encode, order, count },
  ...{ key, group, choose, lend },
  ...{ shortlist, measure, rank },
  ...{ pair, score, stand, weigh },
  ...{ connect, gather },
  ...{ cluster, number, list, summarise },
};

const [stage, partition, partitions, job, modelPath] = process.argv.slice(2);
// The command checked the model before it was shipped.
const model = JSON.parse(new TextDecoder().decode(readFileSync(modelPath)));
const task = new Task(JSON.parse(job), model, Number(partition), Number(partitions));
try {
  await STAGES[stage](task);
  task.finish();
} catch (error) {
  // Bad input is no failure for Spark to retry.
  if (!(error instanceof InputError)) throw error;
  task.write("refusal", EVERYONE, Buffer.from(error.message));
}
