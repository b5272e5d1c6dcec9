import { InputError } from "../../../errors.ts";
import { loadModel } from "../../../model/file.ts";
import { EVERYONE, type Port } from "../frames.ts";
import { type Assignment, Task } from "../task.ts";
import { connect, gather } from "./components.ts";
import { group, key } from "./keys.ts";
import { read, sample, survey } from "./read.ts";
import { cluster, list, number, summarise } from "./results.ts";
import { rank, weigh } from "./rivals.ts";
import { borrow, lend, score } from "./score.ts";
import { count, parse, store } from "./store.ts";

/** Each gives the same output for the same input, so Spark may repeat any. */
const STAGES: Record<string, (task: Task) => void | Promise<void>> = {
  ...{ read, sample, survey, parse, store, count, key, group, borrow, lend, score, rank, weigh },
  ...{ connect, gather, cluster, number, list, summarise },
};

/** Does the task that the port's first frame assigns. */
export async function work(port: Port): Promise<void> {
  const assignment: Assignment = JSON.parse(String(port.read()?.body));
  const task = new Task(assignment, await loadModel(assignment.files.model), port);
  try {
    await STAGES[assignment.stage](task);
    task.finish();
    task.write("memory", EVERYONE, Buffer.from(String(process.resourceUsage().maxRSS * 1024)));
  } catch (error) {
    // Bad input is no failure for Spark to retry.
    if (!(error instanceof InputError)) throw error;
    task.write("refusal", EVERYONE, Buffer.from(error.message));
  }
}
