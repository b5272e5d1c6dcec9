import { pairwiseF1 } from "../support/f1.ts";
import { printTable } from "../support/markdown.ts";
import { OverLimit, type Peer, peerMatches } from "./peers.ts";
import { publicPath, publicTasks } from "./tables.ts";

/** Prints the peers' F1 on the public tasks. Their matches are kept between runs, since nothing here is timed. */
export async function printPublicTasks(limit: number): Promise<void> {
  const rows: string[][] = [];
  for (const task of publicTasks()) {
    rows.push([task, await f1("splink", task, limit), await f1("dedupe", task, limit)]);
  }
  printTable(["F1 on the test half", "Splink", "dedupe"], rows);
}

async function f1(peer: Peer, task: string, limit: number): Promise<string> {
  try {
    const found = await peerMatches(peer, task, publicPath("tasks", task), limit);
    return (await pairwiseF1(found, publicPath("tasks", task, "test/matches.csv"))).toFixed(1);
  } catch (error) {
    if (error instanceof OverLimit) return `over ${limit} s`;
    throw error;
  }
}
