import { parentPort } from "node:worker_threads";
import { type Batches, nextBatch } from "./batches.ts";
import { STAGES } from "./stages.ts";

/** Tells a thread to help with a stage for as long as it has batches. `id` comes back with each result. */
export interface Order extends Batches {
  id: number;
  stage: string;
  job: unknown;
}

export interface Reply {
  id: number;
  index: number;
  result: unknown;
}

parentPort?.on("message", (order: Order) => {
  if (order.taken[0] * order.batch >= order.items) return;
  const work = STAGES.find(({ name }) => name === order.stage)?.start(order.job as never);
  if (!work) throw new Error("A thread was given a stage that is not in its list.");
  for (let next = nextBatch(order); next; next = nextBatch(order)) {
    // Results are copied. Once a buffer has been handed over, V8 checks every read of every typed array on the thread.
    parentPort?.postMessage({ id: order.id, index: next.index, result: work(next.from, next.to) } satisfies Reply);
  }
});
