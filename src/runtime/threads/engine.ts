import { once } from "node:events";
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { InputError } from "../../errors.ts";
import { pace, type RunOptions } from "../../run.ts";
import type { Extensions } from "../../schema/extensions.ts";
import { type JobOf, type KernelName, type ResultOf, startKernel } from "./kernels.ts";
import type { Order } from "./thread.ts";

export interface Workload {
  /** What progress calls it. */
  stage: string;
  items: number;
  /** Roughly what one item takes, in microseconds. It sizes the batches and decides whether threads are worth it. */
  micros: number;
  /** Items to a batch, where the kernel needs a certain number. */
  batch?: number;
  /** The kernel may call the user's own functions, which cannot be sent to a thread. */
  callsExtensions?: boolean;
}

const BATCH_MICROS = 20_000;
/** Starting threads takes about a tenth of a second. */
const WORTH_THREADS_MICROS = 300_000;

/** Runs kernels over batches, on threads if the work is large. Results come in order, so they never show which. */
export class Engine {
  readonly threads: number;
  private workers: Worker[] = [];

  private constructor(
    readonly run: RunOptions,
    readonly extensions?: Extensions,
  ) {
    this.threads = run.threads ?? availableParallelism();
    if (!Number.isInteger(this.threads) || this.threads < 1) {
      throw new InputError(`The number of threads must be a whole number from 1 up, not ${this.threads}.`);
    }
  }

  /** Lends an engine to `use`, and stops its threads afterwards whatever happens. */
  static async with<T>(run: RunOptions, extensions: Extensions | undefined, use: (engine: Engine) => Promise<T>) {
    run.signal?.throwIfAborted();
    const engine = new Engine(run, extensions);
    try {
      return await use(engine);
    } finally {
      await engine.rest();
    }
  }

  /** Stops the threads, which frees at once the shared memory that they hold. They start again when needed. */
  async rest(): Promise<void> {
    await Promise.all(this.workers.splice(0).map((worker) => worker.terminate()));
  }

  async map<Name extends KernelName>(name: Name, job: JobOf<Name>, workload: Workload): Promise<ResultOf<Name>[]> {
    const { stage, items, micros, batch = Math.ceil(BATCH_MICROS / micros) } = workload;
    const step = pace(this.run, stage, items);
    const results = new Array<ResultOf<Name>>(Math.ceil(items / batch));
    let next = 0;
    let done = 0;
    const drain = async (work: (from: number, to: number) => ResultOf<Name> | Promise<ResultOf<Name>>) => {
      while (next < results.length) {
        const index = next++;
        const to = Math.min(items, (index + 1) * batch);
        results[index] = await work(index * batch, to);
        done += to - index * batch;
        await step(done);
      }
    };

    const worthIt = items * micros > (this.workers.length > 0 ? BATCH_MICROS : WORTH_THREADS_MICROS);
    if (!worthIt || (workload.callsExtensions && this.extensions)) {
      await drain(startKernel(name, job, this.extensions));
      return results;
    }
    const entry = createRequire(import.meta.url).resolve("#dist/thread.js");
    // With no execArgv of its own, a thread would inherit flags such as --input-type that it cannot start with.
    while (this.workers.length < Math.min(this.threads, results.length))
      this.workers.push(new Worker(entry, { execArgv: [] }));
    const serve = async (worker: Worker) => {
      const tell = (order: Order) => worker.postMessage(order);
      tell({ name, job });
      await drain(async (from, to) => {
        tell({ from, to });
        const [result] = await once(worker, "message", { signal: this.run.signal });
        return result;
      });
      tell(null);
    };
    await Promise.all(this.workers.slice(0, results.length).map(serve)).catch((error) => {
      this.run.signal?.throwIfAborted();
      throw error;
    });
    return results;
  }
}
