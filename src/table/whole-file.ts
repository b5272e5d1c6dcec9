import { randomBytes } from "node:crypto";
import { constants, createWriteStream, openSync, renameSync, type Stats } from "node:fs";
import { access, chmod, readlink, realpath, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import type { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { type Drafts, withDrafts } from "./drafts.ts";
import { codeOf, fileError } from "./file-errors.ts";

type Chunks = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;
export type Content = string | Uint8Array | Chunks;

/** What is left to do for a file: to give its finished draft its name, or to write a stream, which can have no draft. */
export type Prepared = { rename(): void } | { pour(): Promise<void> };

/** So that the next chunks are made while the last are written. */
const QUEUED_BYTES = 1 << 24;

/** Writes a file whole or not at all. The path "-" is standard output. */
export function writeWhole(path: string, content: Content): Promise<void> {
  return withDrafts(async (drafts) => {
    const prepared = await prepareFile(path, content, drafts);
    await ("rename" in prepared ? prepared.rename() : prepared.pour());
    drafts.keep();
  });
}

/** Writes a draft beside a file. Devices and pipes cannot be replaced, so they are written directly, and later. */
export async function prepareFile(path: string, content: Content, drafts: Drafts): Promise<Prepared> {
  const chunks = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
  const fail = (error: unknown): never => {
    throw fileError(error, path, "written");
  };
  const untilReaderLeaves = (writing: Promise<void>) =>
    writing.catch((error) => (codeOf(error) === "EPIPE" ? undefined : fail(error)));
  const stream = standardStream(path);
  if (stream) return { pour: () => untilReaderLeaves(pour(chunks, stream)) };
  try {
    const { target, old } = await targetOf(path);
    if (old && !old.isFile()) return { pour: () => untilReaderLeaves(pipeline(chunks, createWriteStream(target))) };
    if (old) await access(target, constants.W_OK);
    const draft = join(dirname(target), `.selfsame-${randomBytes(6).toString("hex")}.tmp`);
    drafts.makeFolderFor(draft);
    drafts.add(draft);
    const fd = openSync(draft, "wx", old?.mode);
    await pipeline(chunks, createWriteStream(draft, { fd, flush: true, highWaterMark: QUEUED_BYTES }));
    if (old) await chmod(draft, old.mode);
    return {
      rename() {
        try {
          renameSync(draft, target);
        } catch (error) {
          // Other results may be in place by now, so this is no refusal.
          throw new Error(`${path} could not be replaced: ${codeOf(error)}.`, { cause: error });
        }
      },
    };
  } catch (error) {
    return fail(error);
  }
}

export function standardStream(path: string): Writable | undefined {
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

export function existing(path: string): Promise<Stats | undefined> {
  return stat(path).catch((error) => (codeOf(error) === "ENOENT" ? undefined : Promise.reject(error)));
}

/** Where writing to a path would write, and what is there. Checking and writing both go by this. */
export async function targetOf(path: string): Promise<{ target: string; old?: Stats }> {
  const direct = await existing(path);
  // The link to a pipe, such as /dev/fd/63, leads to no name.
  if (direct && !direct.isFile() && !direct.isDirectory()) return { target: path, old: direct };
  const target = await realTarget(path);
  return { target, old: await existing(target) };
}

/** Where a path leads once every link is followed, even if nothing is there yet. */
async function realTarget(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch (error) {
    if (codeOf(error) !== "ENOENT" || dirname(path) === path) throw error;
    const folder = await realTarget(dirname(path));
    const place = join(folder, basename(path));
    const link = await readlink(place).catch(() => undefined);
    return link === undefined ? place : realTarget(resolve(folder, link));
  }
}
