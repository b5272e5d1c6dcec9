import { randomBytes } from "node:crypto";
import { constants, createWriteStream, openSync, rmSync, type Stats } from "node:fs";
import { access, chmod, mkdir, readlink, realpath, rename, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import type { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { InputError } from "../../errors.ts";
import { codeOf, fileError } from "../file-errors.ts";

type Chunks = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

/**
 * Writes a file whole or not at all, by renaming a finished copy over it. Devices and pipes cannot be replaced, so
 * they are written directly, until their reader leaves. The path "-" is standard output.
 */
export async function writeWhole(path: string, content: string | Uint8Array | Chunks): Promise<void> {
  const chunks = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
  try {
    const stream = standardStream(path);
    if (stream) return await pour(chunks, stream);
    const old = await statIfAny(path);
    if (old && !old.isFile()) await pipeline(chunks, createWriteStream(path));
    else await replace(await realTarget(path), old, chunks);
  } catch (error) {
    if (codeOf(error) !== "EPIPE") throw fileError(error, path, "written");
  }
}

function standardStream(path: string): Writable | undefined {
  if (/^(-|\/dev\/stdout|\/(dev|proc\/self)\/fd\/1)$/.test(path)) return process.stdout;
  return /^(\/dev\/stderr|\/(dev|proc\/self)\/fd\/2)$/.test(path) ? process.stderr : undefined;
}

/** Writes to a stream that has to stay open. */
async function pour(chunks: Chunks, stream: Writable): Promise<void> {
  // A failed write tells its callback, and then emits an event that would end the process if nobody heard it.
  const ignore = () => {};
  stream.once("error", ignore);
  for await (const chunk of chunks) {
    await new Promise<void>((done, fail) => stream.write(chunk, (error) => (error ? fail(error) : done())));
  }
  stream.off("error", ignore);
}

/** So that the next chunks are made while the last are written. */
const QUEUED_BYTES = 1 << 24;

async function replace(target: string, old: Stats | undefined, chunks: Chunks): Promise<void> {
  if (old) await access(target, constants.W_OK);
  await mkdir(dirname(target), { recursive: true });
  const draft = join(dirname(target), `.selfsame-${randomBytes(6).toString("hex")}.tmp`);
  if (drafts.size === 0) watchForExit("on");
  drafts.add(draft);
  try {
    // Opened in the same tick, so that no signal's clean-up can come before the file exists.
    const fd = openSync(draft, "wx", old?.mode);
    await pipeline(chunks, createWriteStream(draft, { fd, flush: true, highWaterMark: QUEUED_BYTES }));
    if (old) await chmod(draft, old.mode);
    await rename(draft, target);
  } finally {
    rmSync(draft, { force: true });
    drafts.delete(draft);
    if (drafts.size === 0) watchForExit("off");
  }
}

const drafts = new Set<string>();

function watchForExit(turn: "on" | "off"): void {
  const method = turn === "on" ? "prependListener" : "removeListener";
  const events: NodeJS.EventEmitter = process;
  events[method]("exit", removeDrafts);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) events[method](signal, onSignal);
}

function removeDrafts(): void {
  for (const draft of drafts) rmSync(draft, { force: true });
}

/** Listening keeps a signal from ending the process, so it is sent again, unless the program handles it itself. */
function onSignal(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) > 1) return;
  removeDrafts();
  watchForExit("off");
  process.kill(process.pid, signal);
}

async function statIfAny(path: string): Promise<Stats | undefined> {
  return stat(path).catch((error) => (codeOf(error) === "ENOENT" ? undefined : Promise.reject(error)));
}

/** Where a path leads once every link is followed, even if nothing is there yet. */
async function realTarget(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch (error) {
    if (codeOf(error) !== "ENOENT" || dirname(path) === path) throw error;
    const folder = await realTarget(dirname(path));
    const link = await readlink(path).catch(() => undefined);
    return link === undefined ? join(folder, basename(path)) : realTarget(resolve(folder, link));
  }
}

/** Refuses, before any work is done, outputs that cannot be written or would overwrite an input or each other. */
export async function checkOutputs(outputs: (string | undefined)[], inputs: (string | undefined)[]): Promise<void> {
  const taken = new Map<string, string>();
  for (const path of inputs) {
    // An input that cannot be read is for its reader to report.
    const identity = path && (await identityOf(path === "-" ? "/dev/stdin" : path).catch(() => undefined));
    if (identity) taken.set(identity, `the input ${path}`);
  }
  for (const path of outputs) {
    if (path === undefined || standardStream(path)) continue;
    try {
      await checkWritable(path);
      const identity = await identityOf(path);
      if (identity === undefined) continue;
      if (taken.has(identity)) {
        throw new InputError(`Writing ${path} would overwrite ${taken.get(identity)}.\nChoose another name for it.`);
      }
      taken.set(identity, `the other output ${path}`);
    } catch (error) {
      throw fileError(error, path, "written");
    }
  }
}

/** The same for all names of one file. Devices and pipes have none, since sharing them loses nothing. */
async function identityOf(path: string): Promise<string | undefined> {
  if (!(await statIfAny(path))) return realTarget(path);
  const file = await stat(path, { bigint: true });
  return file.isFile() ? `${file.dev}:${file.ino}` : undefined;
}

async function checkWritable(path: string): Promise<void> {
  if (path === "") throw new InputError("The name of an output is empty.\nGive the name of a file.");
  const old = await statIfAny(path);
  if (old?.isDirectory() || path.endsWith("/")) {
    throw new InputError(`${path} cannot be written: it is a folder.\nGive the name of a file.`);
  }
  if (old) await access(path, constants.W_OK);
  if (old && !old.isFile()) return;
  let folder = dirname(await realTarget(path));
  while (!(await statIfAny(folder))) folder = dirname(folder);
  await access(folder, constants.W_OK);
}
