/**
 * An index's file is open only while it is in use. A connection that lay idle could lose its locks to any code in the
 * process that closes the file, and its file or log to any other program, and would go on writing to what is gone.
 */

import { accessSync, constants, existsSync, realpathSync, statSync, truncateSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { statIfAny } from "../../table/database/sqlite-file.ts";
import { withDrafts } from "../../table/drafts.ts";
import { codeOf } from "../../table/file-errors.ts";
import { Connection, IN_MEMORY } from "./connection.ts";
import { noIndex } from "./errors.ts";
import { checkFormat, createTables, notAnIndex } from "./format.ts";
import { IndexBusyError, identityOf, keepTrying, type Patience, WAIT_SECONDS, whenFree, withLock } from "./lock.ts";

/** What a writer can do while it has the index to itself. A transaction is open when it starts. */
export interface Writing {
  db: Connection;
  /** Once this returns, the transaction is on the disk, in the file that the path names. */
  commit(): void;
  /** Moves the log into the file and empties it. It fails while a reader still needs the old pages. */
  emptyLog(seconds: number): Promise<boolean>;
}

const WAIT_TO_OPEN = `PRAGMA busy_timeout = ${1000 * WAIT_SECONDS}`;

/** Only `emptyLog` checkpoints. The short wait lets a lookup on another thread finish. */
const FOR_WRITING = `PRAGMA file.secure_delete = ON; PRAGMA file.synchronous = FULL; PRAGMA file.cache_size = -200000;
  PRAGMA file.journal_size_limit = 16000000; PRAGMA wal_autocheckpoint = 0; PRAGMA busy_timeout = 20`;

const identitiesOf = (file: string) => ["", "-wal", "-shm"].map((ending) => identityOf(file + ending));

const emptyLog = (db: Connection, seconds: number) =>
  keepTrying({ seconds }, () => db.value("PRAGMA wal_checkpoint(TRUNCATE)") === 0);

function canWrite(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

export class IndexFile {
  private readonly location: string;
  private readonly reader: Connection;
  private readonly writer: Connection;
  /** What the reader is attached to. It stays so until the event loop turns, for a read that follows at once. */
  private reading?: { files: string; release?: NodeJS.Immediate };
  /** The identity of the last file that was seen to be an index. */
  private checked = "";

  constructor(readonly path: string) {
    this.location = resolve(path);
    this.writer = new Connection(path);
    this.reader = this.isInMemory ? this.writer : new Connection(path);
    if (!this.isInMemory) this.reader.exec(`${WAIT_TO_OPEN}; PRAGMA query_only = ON`);
    else {
      this.writer.attach(IN_MEMORY, "");
      createTables(this.writer);
    }
  }

  get isInMemory(): boolean {
    return this.path === IN_MEMORY;
  }

  /** Whether an index is there. A file that is neither one nor empty is refused, and so is one that lacks the `right`. */
  exists(right = constants.R_OK): boolean {
    if (this.isInMemory) return true;
    const found = statSync(this.location, { throwIfNoEntry: false });
    if (!found) return false;
    if (!found.isFile()) throw notAnIndex(this.path);
    accessSync(this.location, right);
    if (found.size > 0) this.checkUntouched();
    return found.size > 0;
  }

  /** Runs `use` in a transaction. `stamp` differs if another file has been put in the index's place. */
  async read<T>(use: (db: Connection, stamp: string) => Promise<T>): Promise<T> {
    const { reader } = this;
    const stamp = this.isInMemory ? "" : this.attachReader();
    try {
      reader.run("BEGIN");
      return await use(reader, stamp);
    } finally {
      reader.rollBack();
      if (this.reading) this.reading.release = setImmediate(() => this.detachReader());
    }
  }

  /** Runs `use` as the only writer. With `create`, a missing index is made, and stays only if `use` commits. */
  async write<T>(patience: Patience, create: boolean, use: (writing: Writing) => Promise<T>): Promise<T> {
    const { writer: db, path } = this;
    if (this.isInMemory) {
      db.exec("BEGIN");
      return use({ db, commit: () => db.exec("COMMIT"), emptyLog: async () => true }).finally(() => db.rollBack());
    }
    if (this.reading?.release) this.detachReader();
    if (!this.exists(constants.W_OK) && !create) throw noIndex(path);
    return withDrafts((folders) => {
      folders.makeFolderFor(this.location);
      const file = this.realFile();
      return withLock(file, path, patience, () =>
        withDrafts(async (drafts) => {
          const opened = { identity: identityOf(file), isBlank: statIfAny(file)?.size === 0 };
          if (opened.identity === "" && create) for (const ending of ["", "-wal", "-shm"]) drafts.add(file + ending);
          const keep = () => {
            for (const made of [drafts, folders]) made.keep();
            opened.isBlank = false;
          };
          try {
            db.exec(WAIT_TO_OPEN);
            db.attach(file, create ? "mode=rwc" : "mode=rw");
            opened.identity ||= identityOf(file);
            await this.begin(patience, create);
            const check = this.watch(file, opened.identity);
            const commit = () => {
              check();
              db.exec("COMMIT");
              keep();
              check();
            };
            return await use({ db, commit, emptyLog: (seconds) => emptyLog(db, seconds) });
          } finally {
            db.detach();
            // A file that has taken this one's place is not ours to take back.
            if (identityOf(file) !== opened.identity) keep();
            if (opened.isBlank) truncateSync(file);
          }
        }),
      );
    });
  }

  close(): void {
    this.detachReader();
    for (const db of new Set([this.reader, this.writer])) db.close();
  }

  /** SQLite keeps its files beside the one that a link leads to. */
  private realFile(): string {
    return existsSync(this.location) ? realpathSync(this.location) : this.location;
  }

  /** Looks at the header with no lock and no log, since merely opening another program's database can change it. */
  private checkUntouched(): void {
    const identity = identityOf(this.location);
    if (identity === this.checked) return;
    const db = new Connection(this.path);
    try {
      db.attach(this.location, "mode=ro&immutable=1");
      checkFormat(db);
      this.checked = identity;
    } catch (error) {
      // So a sound file may look while its writer copies the log into it. The real connection can tell.
      if (codeOf(error) !== "SQLITE_CORRUPT") throw error;
    } finally {
      db.close();
    }
  }

  private attachReader(): string {
    const { reader, path } = this;
    const file = this.realFile();
    clearImmediate(this.reading?.release);
    if (this.reading?.files === identitiesOf(file).join()) this.reading.release = undefined;
    else {
      this.detachReader();
      if (!this.exists()) throw noIndex(path);
      // SQLite reads through a file of its own beside the index. Where none can be made, nothing can be writing.
      const isSealed = !canWrite(dirname(file)) && !existsSync(`${file}-shm`);
      // Opened read-only, it could not recover from a writer that was killed. A protected file still opens.
      reader.attach(file, isSealed ? "mode=ro&immutable=1" : "mode=rw");
      try {
        reader.exec("PRAGMA file.cache_size = -16000");
        if (checkFormat(reader) === "empty") throw noIndex(path);
      } catch (error) {
        reader.detach();
        throw error;
      }
      this.reading = { files: identitiesOf(file).join() };
    }
    const { ino, mtimeNs } = statSync(file, { bigint: true });
    return `${ino}:${mtimeNs}`;
  }

  private detachReader(): void {
    clearImmediate(this.reading?.release);
    this.reading = undefined;
    if (!this.isInMemory) this.reader.detach();
  }

  private async begin(patience: Patience, create: boolean): Promise<void> {
    const { writer: db } = this;
    if (checkFormat(db) === "empty") {
      if (!create) throw noIndex(this.path);
      db.exec("BEGIN IMMEDIATE");
      createTables(db);
      db.exec("COMMIT");
    }
    db.exec(FOR_WRITING);
    // Only now, so that the file's own header names the format.
    await whenFree(db, "PRAGMA file.journal_mode = WAL", patience);
    await whenFree(db, "BEGIN IMMEDIATE", patience);
  }

  /** Gives the function that refuses to go on once the file or its log is no longer the one that is open. */
  private watch(file: string, identity: string): () => void {
    const opened = identitiesOf(file).with(0, identity);
    return () => {
      if (identitiesOf(file).every((now, at) => now !== "" && now === opened[at])) return;
      throw new IndexBusyError(
        `${this.path} or its log was replaced or removed during a write, so the write may not be in it.\n` +
          "Try again, and let no other program move or open the file meanwhile.",
      );
    };
  }
}
