import { isAscii, isUtf8 } from "node:buffer";
import { InputError } from "../errors.ts";
import { warn } from "../run.ts";
import { quoted } from "../wording.ts";
import { guessCodePage } from "./code-page.ts";
import type { ReadOptions } from "./options.ts";
import { peek } from "./source.ts";

const MARKS = [
  ["efbbbf", "utf-8"],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];
const SAMPLE_BYTES = 1 << 20;

/** What a byte-order mark says, else the user, else the zero bytes of UTF-16. */
async function declaredEncoding(head: Buffer, given: string | undefined): Promise<string | undefined> {
  const marked = MARKS.find(([mark]) => head.toString("hex", 0, 4).startsWith(mark))?.[1];
  if (marked) return marked;
  if (given !== undefined) return knownEncoding(given);
  const start = head.subarray(0, 1024);
  const [even, odd] = [0, 1].map((parity) => start.filter((byte, i) => byte === 0 && i % 2 === parity).length);
  if (Math.abs(even - odd) * 40 <= start.length || Math.min(even, odd) * 3 > Math.max(even, odd)) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

async function knownEncoding(given: string): Promise<string> {
  if (/^utf[-_]?8([-_]?sig)?$/i.test(given)) return "utf-8";
  // Files that are called Latin-1 hold Windows' euro sign and curly quotes.
  if (/^(latin[-_]?1|iso[-_]?8859[-_]?1|ansi)$/i.test(given)) return "windows-1252";
  const { default: iconv } = await import("iconv-lite");
  if (iconv.encodingExists(given)) return given;
  throw new InputError(
    `${quoted(given)} is not a known encoding.\nGive --encoding a name such as utf-8, windows-1252 or shift_jis.`,
  );
}

/** A file's text as valid UTF-8 with no byte-order mark. UTF-8 itself passes through uncopied. */
export async function* toUtf8(
  name: string,
  source: AsyncIterable<Buffer>,
  options: ReadOptions,
): AsyncGenerator<Buffer> {
  const { head, chunks } = await peek(source, 1024);
  try {
    const declared = await declaredEncoding(head, options.encoding);
    if (declared && declared !== "utf-8") return yield* transcode(name, chunks, declared, 1, options);

    const pieces = inWholeCharacters(chunks);
    let line = 1;
    let settled = declared !== undefined;
    let atStart = true;
    for await (const piece of pieces) {
      if (!isUtf8(piece)) {
        // Text that was plain ASCII so far can still turn out to be in a code page.
        const rest = await peek(prepend(piece, pieces), SAMPLE_BYTES);
        const sample = rest.head.subarray(0, SAMPLE_BYTES);
        if (settled || mostlyUtf8(sample)) throw brokenUtf8(name, line, piece);
        const { encoding, example } = await guessCodePage(sample);
        warn(
          options,
          `${name} is not UTF-8. It was read as ${encoding}, giving ${quoted(example)}. If that is wrong, use --encoding.`,
        );
        return yield* transcode(name, rest.chunks, encoding, line, options);
      }
      settled ||= !isAscii(piece);
      line += lineBreaks(piece);
      yield atStart ? withoutMarks(piece) : piece;
      atStart = false;
    }
  } finally {
    await chunks.return(undefined);
  }
}

function withoutMarks(text: Buffer): Buffer {
  let at = 0;
  while (text.toString("hex", at, at + 3) === "efbbbf") at += 3;
  return text.subarray(at);
}

async function* transcode(
  name: string,
  chunks: AsyncIterable<Buffer>,
  encoding: string,
  firstLine: number,
  options: ReadOptions,
) {
  const { default: iconv } = await import("iconv-lite");
  const decoder = iconv.getDecoder(encoding);
  let line = firstLine;
  let warned = false;
  const encode = (text: string) => {
    const bytes = Buffer.from(text);
    if (!warned && text.includes("\uFFFD")) {
      const at = line + lineBreaks(bytes.subarray(0, bytes.indexOf("\uFFFD")));
      warn(
        options,
        `${name} has bytes that mean nothing in ${encoding}, the first on line ${at}. Try another --encoding.`,
      );
      warned = true;
    }
    line += lineBreaks(bytes);
    return bytes;
  };
  // A chunk may end between the two halves of a character.
  let held = "";
  for await (const chunk of chunks) {
    const text = held + decoder.write(chunk);
    held = /[\uD800-\uDBFF]/.test(text.slice(-1)) ? text.slice(-1) : "";
    yield encode(text.slice(0, text.length - held.length));
  }
  yield encode(held + (decoder.end() ?? ""));
}

async function* prepend(first: Buffer, rest: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  yield first;
  yield* rest;
}

async function* inWholeCharacters(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let held: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
    const end = wholeCharacters(bytes);
    held = bytes.subarray(end);
    if (end > 0) yield bytes.subarray(0, end);
  }
  yield held;
}

/** The length of the bytes without a last character that is cut off. */
function wholeCharacters(bytes: Buffer): number {
  for (let back = 1; back <= 3; back++) {
    const byte = bytes[bytes.length - back];
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

/** Code pages form valid sequences only by chance, so many of them mean UTF-8, if perhaps damaged. */
function mostlyUtf8(bytes: Buffer): boolean {
  const runs = bytes.toString("latin1").match(/[\x80-\xff]+/g) ?? [];
  return runs.filter((run) => isUtf8(Buffer.from(run, "latin1"))).length * 2 >= runs.length;
}

function lineBreaks(bytes: Buffer): number {
  const mark = bytes.includes(0x0a) ? 0x0a : 0x0d;
  let count = 0;
  for (let at = bytes.indexOf(mark); at >= 0; at = bytes.indexOf(mark, at + 1)) count++;
  return count;
}

function brokenUtf8(name: string, firstLine: number, bytes: Buffer): InputError {
  const repaired = Buffer.from(bytes.toString());
  const at = bytes.findIndex((byte, i) => byte !== repaired[i]);
  return new InputError(
    `${name} looks like UTF-8, but line ${firstLine + lineBreaks(bytes.subarray(0, at))} is not.\n` +
      "Repair that line, or name the file's encoding with --encoding.",
  );
}
