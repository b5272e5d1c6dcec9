import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import { InputError } from "../errors.ts";
import type { Extensions } from "../extensions.ts";
import { parseModel } from "../model/file.ts";
import type { Model } from "../model/model.ts";
import { type RunOptions, warn } from "../run.ts";
import { type Connection, IN_MEMORY } from "./file/connection.ts";
import { emptyLog, wipeUnusedSpace } from "./file/erase.ts";
import { inTransaction, WAIT_SECONDS } from "./file/lock.ts";
import { indexError, noIndex, openReader, openWriter } from "./file/open.ts";
import { parseState, readJson, type Snapshot, saveState } from "./state.ts";

export interface Access {
  mode: "read" | "write" | "create";
  /** How long to wait for another writer. */
  seconds?: number;
  extensions?: Extensions;
}

/** Runs jobs one after another. */
class Queue {
  private last: Promise<unknown> = Promise.resolve();

  add<T>(job: () => Promise<T>): Promise<T> {
    const result = this.last.then(job);
    this.last = result.catch(() => {});
    return result;
  }
}

/** Lends an index to one read and one write at a time. A file has a connection for each, so neither waits for the other. */
export class Transactions {
  private readonly reads = new Queue();
  private readonly writes: Queue;
  private closing?: Promise<void>;
  private seen?: { json: string | undefined; index: Snapshot };
  private model?: { generation: number; value: Model };
  private logHoldsErased = false;

  private constructor(
    readonly path: string,
    private readonly access: Access & { seconds: number },
    private readonly reader: Connection,
    private readonly writer?: Connection,
  ) {
    this.writes = reader === writer ? this.reads : new Queue();
  }

  static async open(path: string, asked: Access): Promise<Transactions> {
    const access = { ...asked, seconds: asked.seconds ?? WAIT_SECONDS };
    let writer: Connection | undefined;
    try {
      if (access.mode !== "read") writer = await openWriter(path, access.seconds, access.mode === "create");
      return new Transactions(path, access, writer && path === IN_MEMORY ? writer : await openReader(path), writer);
    } catch (error) {
      writer?.close();
      throw indexError(error, path);
    }
  }

  /** `use` sees one state of the index throughout, and the same object for as long as that state lasts. */
  read<T>(use: (index: Snapshot) => T | Promise<T>): Promise<T> {
    return this.queued(this.reads, async () => {
      this.reader.run("BEGIN");
      try {
        const json = readJson(this.reader, "state");
        if (!this.seen || this.seen.json !== json) this.seen = { json, index: await this.snapshot(this.reader, json) };
        return await use(this.seen.index);
      } finally {
        this.reader.rollBack();
      }
    });
  }

  /** One transaction. If `erases` says so of its result, no copy of what it deleted stays in the file or the log. */
  write<T>(run: RunOptions, use: (index: Snapshot) => Promise<T>, erases?: (result: T) => boolean): Promise<T> {
    return this.queued(this.writes, async () => {
      const { writer: db, access } = this;
      if (!db) throw new InputError(`${this.path} was opened to be read only.\nOpen it without readOnly to change it.`);
      const result = await inTransaction(db, { seconds: access.seconds, signal: run.signal }, async () => {
        // SQLite would go on writing to a file that was deleted since it was opened.
        if (this.path !== IN_MEMORY && !existsSync(this.path)) throw noIndex(this.path);
        const writesSoFar = () => db.value("SELECT total_changes()");
        const [index, before] = [await this.snapshot(db, readJson(db, "state")), writesSoFar()];
        const result = await use(index);
        if (writesSoFar() !== before) saveState(index);
        if (erases?.(result)) await wipeUnusedSpace(db, run);
        return result;
      });
      if (this.path !== IN_MEMORY && (erases?.(result) || this.logHoldsErased)) {
        this.logHoldsErased = !(await emptyLog(db, erases?.(result) ? access.seconds : 0));
        if (this.logHoldsErased && erases?.(result)) warn(run, stillInUse(this.path));
      }
      return result;
    });
  }

  /** Takes back a file that was made for an add which then failed, unless another writer has come since. */
  async deleteIfEmpty(): Promise<void> {
    const { path, writer } = this;
    if (!writer) return;
    const deleting = inTransaction(writer, { seconds: 0 }, async () => {
      if (parseState(readJson(writer, "state")).last.row > 0) return;
      for (const suffix of ["", "-wal", "-shm"]) await rm(path + suffix, { force: true });
    });
    await deleting.catch(() => {});
  }

  /** Lets the work in hand finish. */
  close(): Promise<void> {
    this.closing ??= Promise.all([this.reads, this.writes].map((queue) => queue.add(async () => {}))).then(async () => {
      const { reader, writer } = this;
      this.seen = undefined;
      if (reader !== writer) reader.close();
      // libsql keeps a connection open until its statements are collected, so SQLite would not tidy up by itself.
      if (writer && this.path !== IN_MEMORY) await emptyLog(writer, 0).catch(() => {});
      writer?.close();
    });
    return this.closing;
  }

  private async queued<T>(queue: Queue, job: () => Promise<T>): Promise<T> {
    if (this.closing) throw new InputError(`The index ${this.path} is closed.\nOpen it again.`);
    return queue.add(job).catch((error) => Promise.reject(indexError(error, this.path)));
  }

  private async snapshot(db: Connection, json: string | undefined): Promise<Snapshot> {
    const { extensions } = this.access;
    const state = parseState(json);
    const generation = state.modelGeneration;
    if (generation === 0) return { db, state, extensions };
    let { model } = this;
    if (model?.generation !== generation) {
      const stored = JSON.parse(readJson(db, "model") ?? "null");
      model = this.model = { generation, value: await parseModel(stored, `The model in ${this.path}`, extensions) };
    }
    return { db, state, extensions, model: model.value };
  }
}

const stillInUse = (path: string) =>
  `The records are removed, but another program is still reading ${path} as it was, so their bytes are on the disk.\n` +
  "They go when the index is next closed while nothing reads it. Removing the same ids again does that.";
