import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { InputError } from "../../errors.ts";
import type { Extensions } from "../../extensions.ts";
import { pace, type RunOptions, warn } from "../../run.ts";
import type { Runner, Stage, Workload } from "../../stage.ts";
import { usableCores } from "./cores.ts";
import type { Order, Reply } from "./thread.ts";

/** Short enough for the caller's event loop to turn, since the calling thread works too. */
const BATCH_MICROS = 15_000;
/** Starting a thread takes about a tenth of a second. */
const WORTH_THREADS_MICROS = 250_000;
/** A thread is given batches ahead, so that it does not wait while the calling thread is in one of its own. */
const BATCHES_AHEAD = 3;

interface Thread {
  worker: Worker;
  ready: boolean;
}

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
  private readonly others: Thread[] = [];
  private readonly count: number;
  private failure?: Error;
  private onReply: (thread: Thread, reply?: Reply) => void = () => {};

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
    await Promise.all(this.others.splice(0).map(({ worker }) => worker.terminate()));
  }

  async map<Job, Result>(stage: Stage<Job, Result>, job: Job, workload: Workload): Promise<Result[]> {
    const { doing, items, micros, part = { after: 0, of: items }, batch = Math.ceil(BATCH_MICROS / micros) } = workload;
    const results = new Array<Result>(Math.ceil(items / batch));
    const shares = items * micros > BATCH_MICROS && !(workload.callsExtensions && this.extensions);
    if (shares && items * micros > WORTH_THREADS_MICROS) this.start(Math.min(this.count, results.length) - 1);

    let next = 0;
    let done = 0;
    let wake = () => {};
    const rangeOf = (index: number) => ({ index, from: index * batch, to: Math.min(items, (index + 1) * batch) });
    const given = new Map<Thread, number>();
    const supply = (thread: Thread) => {
      const tell = (order: Order) => thread.worker.postMessage(order);
      // Near the end nothing is given ahead, so that all threads finish together.
      const ahead = () => Math.min(BATCHES_AHEAD, Math.ceil((results.length - next) / (2 * this.count)));
      while (shares && thread.ready && (given.get(thread) ?? 0) < ahead()) {
        if (!given.has(thread)) tell({ stage: stage.name, job });
        given.set(thread, (given.get(thread) ?? 0) + 1);
        tell(rangeOf(next++));
      }
    };
    this.onReply = (thread, reply) => {
      if (reply) {
        results[reply.index] = reply.result as Result;
        given.set(thread, (given.get(thread) ?? 0) - 1);
        done++;
      }
      supply(thread);
      wake();
    };

    const step = pace(this.run, doing, part.of, part.after);
    try {
      if (results.length > 1) this.others.forEach(supply);
      const work = stage.start(job, this.extensions);
      while (done < results.length) {
        if (this.failure) throw this.failure;
        if (next < results.length) {
          const { index, from, to } = rangeOf(next++);
          results[index] = work(from, to);
          done++;
          if (this.others.length > 0) await new Promise(setImmediate);
        } else await new Promise<void>((resolve) => (wake = resolve));
        await step(part.after + Math.min(items, done * batch));
      }
    } finally {
      this.onReply = () => {};
      for (const { worker } of given.keys()) worker.postMessage(null satisfies Order);
    }
    return results;
  }

  private start(count: number): void {
    const file = this.others.length < count ? threadFile(this.run) : undefined;
    while (file !== undefined && this.others.length < count) {
      // With no execArgv of its own, a thread would inherit flags such as --input-type that it cannot start with.
      const thread = { worker: new Worker(file, { execArgv: [] }), ready: false };
      thread.worker.on("message", (reply?: Reply) => {
        thread.ready = true;
        this.onReply(thread, reply);
      });
      thread.worker.on("error", (error) => {
        this.failure = error;
        this.onReply(thread);
      });
      this.others.push(thread);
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
