/** How far a long step has come. */
export interface Progress {
  /** What is being done, such as "scoring pairs". */
  stage: string;
  done: number;
  total: number;
  /** An estimate for this stage, once there is enough to go on. */
  secondsLeft?: number;
}

/** How to run a job. None of these changes its result. */
export interface RunOptions {
  onProgress?: (progress: Progress) => void;
  /** Hears what was odd about the input. Without it, warnings go to `process.emitWarning`. */
  onWarning?: (message: string) => void;
  /** Stops the job, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** All cores by default. Small jobs start no thread. */
  threads?: number;
}

export function warn(run: RunOptions, message: string): void {
  if (run.onWarning) run.onWarning(message);
  else process.emitWarning(message, "SelfsameWarning");
}

const SLICE_MS = 30;

/**
 * Paces one stage. Awaiting the returned function between batches reports progress,
 * lets the caller's event loop turn, and throws if the job was aborted. `before` were done before it started.
 */
export function pace(run: RunOptions, stage: string, total: number, before = 0): (done: number) => Promise<void> {
  const started = performance.now();
  let lastPause = started;
  return async (done) => {
    const now = performance.now();
    if (now - lastPause >= SLICE_MS || done >= total) {
      const secondsLeft = done > before ? ((now - started) * (total - done)) / (done - before) / 1000 : undefined;
      run.onProgress?.({ stage, done, total, secondsLeft });
      await new Promise(setImmediate);
      lastPause = performance.now();
    }
    run.signal?.throwIfAborted();
  };
}
