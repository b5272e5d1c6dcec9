import { mkdirSync, rmdirSync, rmSync } from "node:fs";
import { dirname, resolve } from "node:path";

/** The drafts of all the work in hand, from the oldest. */
const pending = new Set<Drafts>();

/** Files and folders that a piece of work has made. Unless it keeps them they are removed, even at Ctrl-C. */
export class Drafts {
  private readonly removals: (() => void)[] = [];

  /** Call it in the tick that makes the file, or before, so that no signal can come between. */
  add(path: string): void {
    this.note(() => rmSync(path, { force: true }));
  }

  /** Makes the folders that are missing above a file. */
  makeFolderFor(path: string): void {
    const folder = dirname(resolve(path));
    const first = mkdirSync(folder, { recursive: true });
    if (first === undefined) return;
    this.note(() => {
      for (let made = folder; made.length >= first.length; made = dirname(made)) rmdirSync(made);
    });
  }

  keep(): void {
    this.removals.length = 0;
    if (pending.delete(this) && pending.size === 0) watchForExit("removeListener");
  }

  discard(): void {
    for (const remove of this.removals.toReversed()) {
      try {
        remove();
      } catch {
        // A folder in which another program has put something stays.
      }
    }
    this.keep();
  }

  private note(remove: () => void): void {
    if (pending.size === 0) watchForExit("prependListener");
    pending.add(this);
    this.removals.push(remove);
  }
}

/** Lends drafts to `work`, and discards those that it has not kept. */
export async function withDrafts<T>(work: (drafts: Drafts) => Promise<T>): Promise<T> {
  const drafts = new Drafts();
  try {
    return await work(drafts);
  } finally {
    drafts.discard();
  }
}

function watchForExit(method: "prependListener" | "removeListener"): void {
  const events: NodeJS.EventEmitter = process;
  events[method]("exit", discardAll);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) events[method](signal, onSignal);
}

function discardAll(): void {
  for (const drafts of [...pending].reverse()) drafts.discard();
}

/** Listening keeps a signal from ending the process, so it is sent again, unless the program handles it itself. */
function onSignal(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) > 1) return;
  discardAll();
  process.kill(process.pid, signal);
}
