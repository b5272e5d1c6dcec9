import { readFileSync } from "node:fs";
import { InputError } from "../../../errors.ts";
import { parseModel } from "../../../model/file.ts";
import { type Model, VERSION } from "../../../model/model.ts";
import { EVERYONE, type Port } from "../frames.ts";
import { type Assignment, Task } from "../task.ts";
import { cluster } from "./cluster.ts";
import { connect, gather } from "./components.ts";
import { group, key } from "./keys.ts";
import { resolve, spot } from "./labels.ts";
import { read, sample, survey } from "./read.ts";
import { list, merge, number, summarise } from "./results.ts";
import { rank, weigh } from "./rivals.ts";
import { borrow, lend, score } from "./score.ts";
import { count, parse, store } from "./store.ts";
import { collect, draft, draw, learn } from "./train.ts";

/** Each gives the same output for the same input, so Spark may repeat any. */
const STAGES: Record<string, (task: Task) => void | Promise<void>> = {
  ...{ read, sample, survey, parse, store, count, key, group, borrow, lend, score, rank, weigh },
  ...{ connect, gather, cluster, number, list, merge, summarise },
  ...{ spot, resolve, draft, draw, collect, learn },
};

/** The command checked the model before it was shipped. Checking again, which is slow, only serves to migrate it. */
async function shippedModel(path: string): Promise<Model> {
  const json = JSON.parse(new TextDecoder().decode(readFileSync(path)));
  return json.version === VERSION ? json : parseModel(json, path);
}

/** Does the task that the port's first frame assigns. */
export async function work(port: Port): Promise<void> {
  const assignment: Assignment = JSON.parse(String(port.read()?.body));
  const { model } = assignment.files;
  const task = new Task(assignment, model === undefined ? undefined : await shippedModel(model), port);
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
