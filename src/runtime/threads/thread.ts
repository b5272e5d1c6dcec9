import { parentPort } from "node:worker_threads";
import { type JobOf, type KernelName, startKernel } from "./kernels.ts";

/** What a thread is told: to take up a job, to do a batch of it, or (null) to let go of it. */
export type Order = { name: KernelName; job: JobOf<KernelName> } | { from: number; to: number } | null;

/** The buffers in a result that can be handed over instead of copied. */
function buffersOf(value: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) return value.buffer instanceof ArrayBuffer ? [value.buffer] : [];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(buffersOf) : [];
}

let work: ((from: number, to: number) => unknown) | undefined;

parentPort?.on("message", (order: Order) => {
  if (order === null) work = undefined;
  else if ("name" in order) work = startKernel(order.name, order.job);
  else {
    const result = work?.(order.from, order.to);
    parentPort?.postMessage(result, buffersOf(result));
  }
});
