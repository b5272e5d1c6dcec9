import { access, constants, mkdir, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { InputError } from "../../errors.ts";
import { codeOf, fileError, messageOf } from "../../table/file-errors.ts";
import { Connection, IN_MEMORY } from "./connection.ts";
import { checkFormat, createTables, notAnIndex } from "./format.ts";
import { inTransaction, WAIT_SECONDS, whenFree } from "./lock.ts";

/** The error to show for one that came from SQLite. */
export function indexError(error: unknown, path: string): unknown {
  const code = codeOf(error);
  const failure = (reason: string) =>
    new InputError(`${path} ${reason}: ${messageOf(error)}.\nCheck the file and its folder.`, { cause: error });
  if (code === "SQLITE_NOTADB") return notAnIndex(path);
  if (code.startsWith("SQLITE_CORRUPT")) {
    return new InputError(`${path} is cut short or damaged.\nRestore it from a copy.`, { cause: error });
  }
  if (/^SQLITE_(READONLY|CANTOPEN|PERM)/.test(code)) return failure("cannot be written");
  if (!/^SQLITE_(FULL|IOERR)/.test(code)) return error;
  const message = `${path} cannot be written or read: the disk is full or has failed. The index is as it was.`;
  return Object.assign(new Error(message, { cause: error }), { syscall: "write" });
}

const canWrite = (path: string) =>
  access(path, constants.W_OK).then(
    () => true,
    () => false,
  );

/** Looks at the header with no lock and no log, since merely opening another program's database can change it. */
function checkUntouched(path: string): void {
  const db = new Connection(path, "mode=ro&immutable=1");
  try {
    checkFormat(db);
  } catch (error) {
    // So a sound file may look while its writer copies the log into it. The real connection can tell.
    if (codeOf(error) !== "SQLITE_CORRUPT") throw error;
  } finally {
    db.close();
  }
}

/** Whether the file is there. It must be readable, and an index or empty. */
async function exists(path: string): Promise<boolean> {
  try {
    if (!(await stat(path)).isFile()) throw notAnIndex(path);
    await access(path, constants.R_OK);
  } catch (error) {
    if (codeOf(error) === "ENOENT") return false;
    throw fileError(error, path, "read");
  }
  checkUntouched(path);
  return true;
}

export function noIndex(path: string): InputError {
  return new InputError(`There is no index ${path}.\nCheck the path, or make one with "selfsame index add".`);
}

async function setUp(db: Connection, steps: () => Promise<void>): Promise<Connection> {
  try {
    await steps();
    return db;
  } catch (error) {
    db.close();
    throw error;
  }
}

export async function openReader(path: string): Promise<Connection> {
  if (!(await exists(path))) throw noIndex(path);
  // SQLite reads through a file of its own beside the index. Where none can be made, nothing can be writing.
  const isSealed = !(await canWrite(dirname(path))) && !(await stat(`${path}-shm`).catch(() => false));
  // Opened read-only, it could not recover from a writer that was killed. A protected file still opens.
  const db = new Connection(path, isSealed ? "mode=ro&immutable=1" : "mode=rw");
  return setUp(db, async () => {
    db.exec(`PRAGMA busy_timeout = ${1000 * WAIT_SECONDS}; PRAGMA query_only = ON; PRAGMA cache_size = -16000`);
    if (checkFormat(db) === "empty") throw noIndex(path);
  });
}

/** Makes the file if it is not there, and if it may. */
export async function openWriter(path: string, seconds: number, create: boolean): Promise<Connection> {
  if (path !== IN_MEMORY) {
    const isThere = await exists(path);
    if (!isThere && !create) throw noIndex(path);
    await mkdir(dirname(path), { recursive: true })
      .then(() => access(isThere ? path : dirname(path), constants.W_OK))
      .catch((error) => Promise.reject(fileError(error, path, "written")));
  }
  const db = new Connection(path, "mode=rwc");
  return setUp(db, async () => {
    db.exec(`PRAGMA busy_timeout = ${1000 * WAIT_SECONDS}`);
    const isEmpty = checkFormat(db) === "empty";
    if (isEmpty && !create) throw noIndex(path);
    db.exec("PRAGMA secure_delete = ON; PRAGMA synchronous = FULL; PRAGMA cache_size = -200000");
    // The log is cut back after a large write, where it would else stay as large as the index.
    db.exec("PRAGMA journal_size_limit = 16000000; PRAGMA busy_timeout = 0");
    if (isEmpty) {
      await inTransaction(db, { seconds }, async () => {
        if (db.value("SELECT count(*) FROM sqlite_schema") === 0) createTables(db);
      });
    }
    // Only now, so that the file's own header names the format.
    await whenFree(db, "PRAGMA journal_mode = WAL", seconds);
  });
}
