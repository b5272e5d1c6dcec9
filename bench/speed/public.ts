import { pairwiseF1 } from "../support/f1.ts";
import { printTable } from "../support/markdown.ts";
import { mean } from "../support/tasks.ts";
import { OverLimit, type Peer, peerMatches } from "./peers.ts";
import { median } from "./race.ts";
import { publicPath, publicTasks } from "./tables.ts";

/** Prints the peers' F1 on the public tasks. Their matches are kept between runs, since nothing here is timed. */
export async function printPublicTasks(limit: number): Promise<void> {
  const tasks = publicTasks();
  const scores: number[][] = [];
  for (const task of tasks) scores.push([await f1("splink", task, limit), await f1("dedupe", task, limit)]);
  const shown = (value: number) => (Number.isNaN(value) ? `over ${limit} s` : value.toFixed(1));
  // A peer that passed the limit on any task has neither figure.
  const summary = (name: string, of: (values: number[]) => number) => {
    const columns = [0, 1].map((peer) => scores.map((row) => row[peer]));
    return [name, ...columns.map((values) => (values.some(Number.isNaN) ? "" : of(values).toFixed(1)))];
  };
  const rows = tasks.map((task, i) => [task, ...scores[i].map(shown)]);
  printTable(["F1 on the test half", "Splink", "dedupe"], [...rows, summary("mean", mean), summary("median", median)]);
}

async function f1(peer: Peer, task: string, limit: number): Promise<number> {
  try {
    const found = await peerMatches(peer, task, publicPath("tasks", task), limit);
    return await pairwiseF1(found, publicPath("tasks", task, "test/matches.csv"));
  } catch (error) {
    if (error instanceof OverLimit) return Number.NaN;
    throw error;
  }
}
