import { createReadStream } from "node:fs";
import { addAbortSignal, pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { InputError } from "../errors.ts";
import { codeOf, fileError } from "../table/file-errors.ts";
import { checkUnpacked } from "../table/limits.ts";

/** Small enough that the event loop turns every few milliseconds. */
const CHUNK_BYTES = 1 << 18;

/** The bytes of a file, or of standard input for "-", unpacked if they are gzipped. */
export async function* openSource(path: string, name: string, signal?: AbortSignal): AsyncGenerator<Buffer> {
  signal?.throwIfAborted();
  try {
    const isStdin = path === "-" || path === "/dev/stdin";
    const stream = isStdin ? process.stdin : createReadStream(path, { highWaterMark: CHUNK_BYTES });
    const { head, chunks } = await peek(signal ? addAbortSignal(signal, stream) : stream, 2);
    for await (const chunk of head[0] === 0x1f && head[1] === 0x8b ? gunzip(name, chunks) : chunks) {
      signal?.throwIfAborted();
      yield chunk;
    }
  } catch (error) {
    signal?.throwIfAborted();
    throw fileError(error, name, "read");
  }
}

async function* gunzip(name: string, chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const unpacker = createGunzip({ chunkSize: CHUNK_BYTES });
  let unpacked = 0;
  try {
    // The loop hears of any error, so the callback need not.
    for await (const chunk of pipeline(Readable.from(chunks, { objectMode: false }), unpacker, () => {})) {
      unpacked += chunk.length;
      checkUnpacked(name, unpacker.bytesWritten, unpacked);
      yield chunk;
    }
  } catch (error) {
    if (!codeOf(error).startsWith("Z_")) throw error;
    throw new InputError(`${name} is a gzip file that is cut short or damaged.\nFetch or pack it again.`);
  }
}

/** Looks at the first `length` bytes or more. `chunks` still gives all, and `whole` says that `head` is all. */
export async function peek(source: AsyncIterable<Buffer>, length: number) {
  const iterator = source[Symbol.asyncIterator]();
  const taken: Buffer[] = [];
  let whole = false;
  for (let size = 0; size < length && !whole; ) {
    const next = await iterator.next();
    if (next.done) whole = true;
    else {
      taken.push(next.value);
      size += next.value.length;
    }
  }
  async function* replay(): AsyncGenerator<Buffer> {
    try {
      yield* taken;
      if (!whole) yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return { head: Buffer.concat(taken), whole, chunks: replay() };
}
