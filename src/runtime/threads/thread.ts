import { parentPort } from "node:worker_threads";
import { STAGES } from "./stages.ts";

/** What a thread is told: to take up a job, to do a batch of it, or (null) to let go of it. */
export type Order = { stage: string; job: unknown } | { index: number; from: number; to: number } | null;

export interface Reply {
  index: number;
  result: unknown;
}

/** The buffers in a result that can be handed over instead of copied. */
function buffersOf(value: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) return value.buffer instanceof ArrayBuffer ? [value.buffer] : [];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(buffersOf) : [];
}

let work: ((from: number, to: number) => unknown) | undefined;

parentPort?.on("message", (order: Order) => {
  if (order === null) work = undefined;
  else if ("stage" in order) work = STAGES.find(({ name }) => name === order.stage)?.start(order.job as never);
  else {
    if (!work) throw new Error("A thread was given a batch of a stage that is not in its list.");
    const result = work(order.from, order.to);
    parentPort?.postMessage({ index: order.index, result } satisfies Reply, buffersOf(result));
  }
});
parentPort?.postMessage(undefined);
