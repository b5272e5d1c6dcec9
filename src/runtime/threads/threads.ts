import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { shared } from "../../collections/memory.ts";
import { InputError } from "../../errors.ts";
import type { Extensions } from "../../extensions.ts";
import { pace, type RunOptions, warn } from "../../run.ts";
import type { Runner, Stage, Workload } from "../../stage.ts";
import { nextBatch } from "./batches.ts";
import { usableCores } from "./cores.ts";
import type { Order, Reply } from "./thread.ts";

/** Short enough for the caller's event loop to turn, since the calling thread works too. */
const BATCH_MICROS = 15_000;
/** Starting a thread takes about a tenth of a second. */
const WORTH_THREADS_MICROS = 250_000;

let warnedOfBundle = false;

/** The thread's own file, which a bundler leaves behind. */
function threadFile(run: RunOptions): string | undefined {
  try {
    return createRequire(import.meta.url).resolve("#dist/thread.js");
  } catch {
    if (!warnedOfBundle) {
      warn(
        run,
        "selfsame cannot find its thread's file, as in a bundle, so it works on one thread.\n" +
          "Mark selfsame as external in the bundler, or pass { threads: 1 }.",
      );
    }
    warnedOfBundle = true;
  }
}

/** Shares each stage's batches between the calling thread and others, which start only for large work. */
class Threads implements Runner {
  private readonly others: Worker[] = [];
  private readonly count: number;
  private failure?: Error;
  /** Takes the results of the stage that is running. It is called with none if a thread fails. */
  private onReply: (reply?: Reply) => void = () => {};
  private started = 0;

  constructor(
    readonly run: RunOptions,
    readonly extensions?: Extensions,
  ) {
    this.count = run.threads ?? usableCores();
    if (!Number.isInteger(this.count) || this.count < 1) {
      throw new InputError(`The number of threads must be a whole number from 1 up, not ${this.count}.`);
    }
  }

  async stop(): Promise<void> {
    await Promise.all(this.others.splice(0).map((worker) => worker.terminate()));
  }

  async map<Job, Result>(stage: Stage<Job, Result>, job: Job, workload: Workload): Promise<Result[]> {
    const { doing, items, micros, part = { after: 0, of: items }, batch = Math.ceil(BATCH_MICROS / micros) } = workload;
    const results = new Array<Result>(Math.ceil(items / batch));
    const shares = items * micros > BATCH_MICROS && !(workload.callsExtensions && this.extensions);
    if (shares && items * micros > WORTH_THREADS_MICROS) this.start(Math.min(this.count, results.length) - 1);

    const [id, batches] = [++this.started, { items, batch, taken: shared(Int32Array, 1) }];
    let done = 0;
    let wake = () => {};
    this.onReply = (reply) => {
      // A thread may still be in a batch of a stage that was given up.
      if (reply?.id === id) {
        results[reply.index] = reply.result as Result;
        done++;
      }
      wake();
    };
    const step = pace(this.run, doing, part.of, part.after);
    try {
      for (const worker of shares ? this.others.slice(0, results.length - 1) : []) {
        worker.postMessage({ ...batches, id, stage: stage.name, job } satisfies Order);
      }
      const work = stage.start(job, this.extensions);
      while (done < results.length) {
        if (this.failure) throw this.failure;
        const next = nextBatch(batches);
        if (next) {
          results[next.index] = work(next.from, next.to);
          done++;
          if (this.others.length > 0) await new Promise(setImmediate);
        } else await new Promise<void>((resolve) => (wake = resolve));
        await step(part.after + Math.min(items, done * batch));
      }
    } finally {
      this.onReply = () => {};
      Atomics.store(batches.taken, 0, results.length);
    }
    return results;
  }

  private start(count: number): void {
    const file = this.others.length < count ? threadFile(this.run) : undefined;
    while (file !== undefined && this.others.length < count) {
      // With no execArgv of its own, a thread would inherit flags such as --input-type that it cannot start with.
      const worker = new Worker(file, { execArgv: [] });
      worker.on("message", (reply: Reply) => this.onReply(reply));
      worker.on("error", (error) => {
        this.failure = error;
        this.onReply();
      });
      this.others.push(worker);
    }
  }
}

/** Lends a runner to `use`, and stops its threads afterwards whatever happens. */
export async function withThreads<T>(
  run: RunOptions,
  extensions: Extensions | undefined,
  use: (runner: Runner) => Promise<T>,
): Promise<T> {
  run.signal?.throwIfAborted();
  const threads = new Threads(run, extensions);
  try {
    return await use(threads);
  } finally {
    await threads.stop();
  }
}
