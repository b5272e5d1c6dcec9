import type { Extensions } from "./extensions.ts";
import type { RunOptions } from "./run.ts";

/** Work that can be shared out. `start` takes a job, which is plain data, and gives the function that does a batch. */
export interface Stage<Job, Result> {
  /** Unique, since a thread finds the stage by it. */
  name: string;
  start(job: Job, extensions?: Extensions): (from: number, to: number) => Result;
}

export const stage = <Job, Result>(name: string, start: Stage<Job, Result>["start"]) => ({ name, start });

export interface Workload {
  /** What progress calls it. */
  doing: string;
  items: number;
  /** Roughly what one item takes, in microseconds. It sizes the batches and decides whether threads are worth it. */
  micros: number;
  /** Items to a batch, where the stage needs a certain number. */
  batch?: number;
  /** For progress, where these items are some of a longer run: how many went before them, and how many it has. */
  part?: { after: number; of: number };
  /** The stage may call the user's own functions, which cannot be sent to a thread. */
  callsExtensions?: boolean;
}

/** Runs stages over batches. Results come in order, so they never show how the work was shared. */
export interface Runner {
  readonly run: RunOptions;
  readonly extensions?: Extensions;
  map<Job, Result>(stage: Stage<Job, Result>, job: Job, workload: Workload): Promise<Result[]>;
}

/** The same runner, with its warnings unheard. */
export function quietly(runner: Runner): Runner {
  return { extensions: runner.extensions, run: { ...runner.run, onWarning() {} }, map: runner.map.bind(runner) };
}
