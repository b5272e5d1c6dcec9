// Trains and predicts on each public task with one command line, as a user would: each-task.js CLI OUT TASK...
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { basename, join } from "node:path";

const [cli, out, ...tasks] = process.argv.slice(2);
const run = (...args) => execFileSync(process.execPath, [cli, ...args], { stdio: ["ignore", "ignore", "pipe"] });
const tablesIn = (half) => ["records", "left", "right"].map((name) => join(half, `${name}.csv`)).filter(existsSync);

for (const task of tasks) {
  const [model, found] = ["json", "csv"].map((ending) => join(out, `${basename(task)}.${ending}`));
  run("train", ...tablesIn(join(task, "train")), "--labels", join(task, "train/matches.csv"), "--out", model);
  run("predict", ...tablesIn(join(task, "test")), "--model", model, "--out", found);
}
