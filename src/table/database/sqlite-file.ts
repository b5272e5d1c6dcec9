/** What can be told of an SQLite database from outside SQLite. */
import { closeSync, existsSync, openSync, readSync, realpathSync, type Stats, statSync } from "node:fs";

/** "same" in ASCII, by which SQLite's header says that the file is an index. */
export const INDEX_APPLICATION_ID = 0x73616d65;

/** The endings of the files that stand beside a database while it is in use. The last two are an index's own. */
export const SIDE_FILES = ["-wal", "-shm", "-journal", "-lock", "-writer"];

/** Every size of page is a multiple of this. */
const SMALLEST_PAGE = 512;

/** A path that cannot be looked at is for its reader or writer to report. */
export function statIfAny(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export function isSqliteFile(path: string): boolean {
  const file = statIfAny(path);
  // Looking into a pipe would use up its first bytes.
  if (!file?.isFile()) return false;
  const head = Buffer.alloc(16);
  let descriptor: number | undefined;
  try {
    // Closing a descriptor drops all of the process's locks on its file, so a database in use is not opened.
    const isInUse = ["-wal", "-journal"].some((ending) => existsSync(realpathSync(path) + ending));
    if (isInUse && file.size % SMALLEST_PAGE === 0) return true;
    descriptor = openSync(path, "r");
    readSync(descriptor, head, 0, head.length, 0);
  } catch {
    return false;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  return head.toString("latin1") === "SQLite format 3\0";
}
