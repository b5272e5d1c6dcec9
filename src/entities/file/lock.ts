/**
 * The writer's lock. SQLite's own ends at the commit, and its version here can lose a commit that meets another
 * connection's checkpoint (https://www.sqlite.org/wal.html#walresetbug). This one lasts until the checkpoint is done.
 */
import { statSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { hostname } from "node:os";
import { setTimeout } from "node:timers/promises";
import { InputError } from "../../errors.ts";
import { withDrafts } from "../../table/drafts.ts";
import { codeOf } from "../../table/file-errors.ts";
import { counted } from "../../wording.ts";
import { Connection } from "./connection.ts";

/** How long a writer waits for another by default: enough for a day's rows, and not so long that it seems to hang. */
export const WAIT_SECONDS = 10;
const RETRY_MS = 20;

export interface Patience {
  seconds: number;
  signal?: AbortSignal;
}

/** Another program was in the way of a write, which can be tried again. */
export class IndexBusyError extends InputError {}

/** Tries until it succeeds or the time is up. SQLite's own waiting would stop the event loop. */
export async function keepTrying({ seconds, signal }: Patience, attempt: () => boolean): Promise<boolean> {
  for (const deadline = performance.now() + 1000 * seconds; ; await setTimeout(RETRY_MS)) {
    signal?.throwIfAborted();
    try {
      if (attempt()) return true;
    } catch (error) {
      if (!codeOf(error).startsWith("SQLITE_BUSY")) throw error;
    }
    if (performance.now() >= deadline) return false;
  }
}

function busy(path: string, holder: string, { seconds }: Patience): IndexBusyError {
  return new IndexBusyError(
    `${path} is being written by ${holder.slice(0, 200) || "another program"}, ` +
      `and was not free within ${counted(seconds, "second")}.\nTry again when that is done, or raise --wait.`,
  );
}

/** Runs a statement that needs the file to itself. Only a program that knows nothing of the lock can be in its way. */
export async function whenFree(db: Connection, sql: string, patience: Patience): Promise<void> {
  const attempt = () => {
    db.exec(sql);
    return true;
  };
  if (!(await keepTrying(patience, attempt))) throw busy(db.path, "", patience);
}

/** Tells a file from any other that has had its name. Empty if there is none. */
export function identityOf(file: string): string {
  const found = statSync(file, { bigint: true, throwIfNoEntry: false });
  return found ? `${found.dev}:${found.ino}` : "";
}

/** The lock is SQLite's own on an empty database, so that it ends with its process, and holds between threads. */
function tryLock(db: Connection, file: string): boolean {
  db.detach();
  const before = identityOf(file);
  db.attach(file, "mode=rwc");
  if (before === "") return tryLock(db, file);
  db.exec("PRAGMA file.journal_mode = OFF; BEGIN IMMEDIATE");
  // The last holder removes the file, and a lock on a removed file keeps nobody out.
  return identityOf(file) === before || tryLock(db, file);
}

/** Runs `work` as the only writer of an index. `path` is what messages call its `file`. */
export async function withLock<T>(file: string, path: string, patience: Patience, work: () => Promise<T>): Promise<T> {
  const [lock, note] = [`${file}-lock`, `${file}-writer`];
  const db = new Connection(path);
  try {
    if (!(await keepTrying(patience, () => tryLock(db, lock)))) {
      throw busy(path, await readFile(note, "utf8").catch(() => ""), patience);
    }
    return await withDrafts(async (drafts) => {
      for (const each of [lock, note]) drafts.add(each);
      // A lock does not say whose it is.
      const holder = `process ${process.pid} on ${hostname()}, since ${new Date().toISOString()}`;
      await writeFile(note, holder).catch(() => {});
      return work();
    });
  } finally {
    db.close();
  }
}
