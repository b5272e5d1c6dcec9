import { parentPort } from "node:worker_threads";
import { STAGES } from "./stages.ts";

/** What a thread is told: to take up a job, to do a batch of it, or (null) to let go of it. */
export type Order = { stage: string; job: unknown } | { index: number; from: number; to: number } | null;

export interface Reply {
  index: number;
  result: unknown;
}

let work: ((from: number, to: number) => unknown) | undefined;

parentPort?.on("message", (order: Order) => {
  if (order === null) work = undefined;
  else if ("stage" in order) work = STAGES.find(({ name }) => name === order.stage)?.start(order.job as never);
  else {
    if (!work) throw new Error("A thread was given a batch of a stage that is not in its list.");
    const result = work(order.from, order.to);
    // Results are copied. Once a buffer has been handed over, V8 checks every read of every typed array on the thread.
    parentPort?.postMessage({ index: order.index, result } satisfies Reply);
  }
});
parentPort?.postMessage(undefined);
