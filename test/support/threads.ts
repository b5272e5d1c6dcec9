import { onTestFinished } from "vitest";

/** The threads that the process starts from now until the test ends. */
export function watchThreads() {
  const started = [];
  const note = (worker) => started.push(worker);
  process.on("worker", note);
  onTestFinished(() => void process.off("worker", note));
  return started;
}

export const stillRunning = (threads) => threads.filter(({ threadId }) => threadId !== -1);
