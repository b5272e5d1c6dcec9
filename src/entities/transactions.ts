import { constants } from "node:fs";
import { Queue } from "../collections/queue.ts";
import { InputError } from "../errors.ts";
import type { Extensions } from "../extensions.ts";
import { parseModel } from "../model/file.ts";
import type { Model } from "../model/model.ts";
import { type RunOptions, warn } from "../run.ts";
import { messageOf } from "../table/file-errors.ts";
import type { Connection } from "./file/connection.ts";
import { indexError, noIndex } from "./file/errors.ts";
import { IndexFile, type Writing } from "./file/index-file.ts";
import { WAIT_SECONDS } from "./file/lock.ts";
import { parseState, readJson, type Snapshot, saveState } from "./state.ts";

export interface Access {
  /** With "create", the first write makes the file if it is not there. */
  mode: "read" | "write" | "create";
  /** How long to wait for another writer. */
  seconds?: number;
  extensions?: Extensions;
}

/** How long a write waits for readers to let go of the log. A full log would harm a file that is moved over the index. */
const LOG_SECONDS = 0.1;

/** Lends an index to one read and one write at a time. A file has a connection for each, so neither waits for the other. */
export class Transactions {
  /** Whether the next write is to make the file. */
  isNew = false;
  private readonly file: IndexFile;
  private readonly reads = new Queue();
  private readonly writes: Queue;
  private closing?: Promise<void>;
  private seen?: { stamp: string; index: Snapshot };
  private model?: { json: string; value: Model };

  constructor(
    readonly path: string,
    private readonly access: Access,
  ) {
    this.file = new IndexFile(path);
    this.writes = this.file.isInMemory ? this.reads : new Queue();
    const isReadOnly = access.mode === "read";
    try {
      this.isNew = !this.file.exists(isReadOnly ? constants.R_OK : constants.W_OK);
      if ((this.isNew || this.file.isInMemory) && access.mode !== "create") throw noIndex(path);
    } catch (error) {
      this.file.close();
      throw indexError(error, path, isReadOnly ? "read" : "written");
    }
  }

  /** `use` sees one state of the index throughout, and the same object for as long as that state lasts. */
  read<T>(use: (index: Snapshot) => T | Promise<T>): Promise<T> {
    return this.queued(this.reads, "read", () =>
      this.file.read(async (db, fileStamp) => {
        const json = readJson(db, "state");
        const stamp = fileStamp + json;
        if (this.seen?.stamp !== stamp) this.seen = { stamp, index: await this.snapshot(db, json) };
        return use(this.seen.index);
      }),
    );
  }

  /** One transaction, which is on the disk when this resolves. A `dryRun` does the same work, and keeps none of it. */
  write<T>(run: RunOptions, use: (index: Snapshot) => Promise<T>, dryRun = false): Promise<T> {
    return this.queued(this.writes, "written", () => {
      const { mode, seconds = WAIT_SECONDS } = this.access;
      if (mode === "read") {
        throw new InputError(`${this.path} was opened to be read only.\nOpen it without readOnly to change it.`);
      }
      return this.file.write({ seconds, signal: run.signal }, this.isNew, async (writing) => {
        const { db } = writing;
        const writesSoFar = () => db.value("SELECT total_changes()");
        const [index, before] = [await this.snapshot(db, readJson(db, "state")), writesSoFar()];
        const result = await use(index);
        run.signal?.throwIfAborted();
        if (dryRun) return result;
        if (writesSoFar() !== before) saveState(index);
        writing.commit();
        this.isNew = false;
        // The write stands from here on, whatever else fails.
        if (!index.state.holdsRemoved) await writing.emptyLog(LOG_SECONDS).catch(() => {});
        else {
          const obstacle = await erase(index, writing, seconds).catch(messageOf);
          if (obstacle) warn(run, notErased(this.path, obstacle));
        }
        return result;
      });
    });
  }

  /** Lets the work in hand finish. */
  close(): Promise<void> {
    this.closing ??= Promise.all([this.reads, this.writes].map((queue) => queue.add(async () => {}))).then(() => {
      this.seen = undefined;
      this.file.close();
    });
    return this.closing;
  }

  private async queued<T>(queue: Queue, verb: "read" | "written", job: () => Promise<T>): Promise<T> {
    if (this.closing) throw new InputError(`The index ${this.path} is closed.\nOpen it again.`);
    return queue.add(job).catch((error) => Promise.reject(indexError(error, this.path, verb)));
  }

  private async snapshot(db: Connection, stateJson: string | undefined): Promise<Snapshot> {
    const { extensions } = this.access;
    const [state, json] = [parseState(stateJson), readJson(db, "model")];
    if (json === undefined) return { db, state, extensions };
    let { model } = this;
    if (model?.json !== json) {
      model = this.model = { json, value: await parseModel(JSON.parse(json), `The model in ${this.path}`, extensions) };
    }
    return { db, state, extensions, model: model.value };
  }
}

/** Writes the file anew, since SQLite leaves copies of the rows that it moves. Gives what stood in the way, if anything. */
async function erase(index: Snapshot, { db, commit, emptyLog }: Writing, seconds: number): Promise<string | undefined> {
  db.exec("PRAGMA temp_store = FILE; VACUUM file; PRAGMA temp_store = DEFAULT; BEGIN IMMEDIATE");
  index.state.holdsRemoved = undefined;
  saveState(index);
  commit();
  return (await emptyLog(seconds)) ? undefined : "another program is still reading it as it was";
}

const notErased = (path: string, obstacle: string) =>
  `The records are removed from ${path}, but their bytes are on the disk: ${obstacle}.\n` +
  "They go at the next write. Removing the same ids again is one.";
