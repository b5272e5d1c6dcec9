import { readFile, rm, writeFile } from "node:fs/promises";
import { hostname } from "node:os";
import { setTimeout } from "node:timers/promises";
import { InputError } from "../../errors.ts";
import { codeOf } from "../../table/file-errors.ts";
import { counted } from "../../wording.ts";
import { type Connection, IN_MEMORY } from "./connection.ts";

/** How long a writer waits for another by default: enough for a day's rows, and not so long that it seems to hang. */
export const WAIT_SECONDS = 10;
const RETRY_MS = 20;

/** Another writer held the index for longer than this one would wait. */
export class IndexBusyError extends InputError {}

export const isBusy = (error: unknown): boolean => codeOf(error).startsWith("SQLITE_BUSY");

/** Tries until it succeeds or the time is up. SQLite's own waiting would stop the event loop. */
export async function keepTrying(seconds: number, attempt: () => boolean, signal?: AbortSignal): Promise<boolean> {
  for (const deadline = performance.now() + 1000 * seconds; ; await setTimeout(RETRY_MS)) {
    signal?.throwIfAborted();
    try {
      if (attempt()) return true;
    } catch (error) {
      if (!isBusy(error)) throw error;
    }
    if (performance.now() >= deadline) return false;
  }
}

/** SQLite's lock does not say whose it is, so its holder leaves a note. The note itself locks nothing. */
const noteOf = ({ path }: Connection) => `${path}-writer`;

/** Runs a statement that needs the file to itself, or says who has it. */
export async function whenFree(db: Connection, sql: string, seconds: number, signal?: AbortSignal): Promise<void> {
  const attempt = () => {
    db.exec(sql);
    return true;
  };
  if (await keepTrying(seconds, attempt, signal)) return;
  const holder = await readFile(noteOf(db), "utf8").catch(() => "");
  throw new IndexBusyError(
    `${db.path} is being written by ${holder.slice(0, 200) || "another program"}, ` +
      `and was not free within ${counted(seconds, "second")}.\nTry again when that is done, or raise --wait.`,
  );
}

/** Runs `work` as one transaction, which is on the disk when this resolves. */
export async function inTransaction<T>(
  db: Connection,
  { seconds, signal }: { seconds: number; signal?: AbortSignal },
  work: () => Promise<T>,
): Promise<T> {
  await whenFree(db, "BEGIN IMMEDIATE", seconds, signal);
  const note = db.path === IN_MEMORY ? undefined : noteOf(db);
  try {
    const holder = `process ${process.pid} on ${hostname()}, since ${new Date().toISOString()}`;
    if (note) await writeFile(note, holder).catch(() => {});
    // The note goes while the lock is still held, or it might be the next writer's.
    const result = await work().finally(() => note && rm(note, { force: true }));
    signal?.throwIfAborted();
    db.exec("COMMIT");
    return result;
  } finally {
    db.rollBack();
  }
}
