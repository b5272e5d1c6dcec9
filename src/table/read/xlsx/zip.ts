import { createInflateRaw } from "node:zlib";
import { checkUnpacked } from "../../limits.ts";

const END_OF_DIRECTORY = Buffer.from("PK\x05\x06", "latin1");
const END_OF_DIRECTORY_64 = Buffer.from("PK\x06\x06", "latin1");
const DIRECTORY_ENTRY = 0x02014b50;
/** Stands for a number that is kept in a Zip64 record. */
const OVERFLOW = 0xffffffff;

/** A zip archive whose entries are unpacked a piece at a time, and counted as they are: declared sizes may lie. */
export class Zip {
  private readonly entries = new Map<string, { stored: boolean; offset: number; length: number }>();
  private unpacked = 0;

  constructor(
    private readonly name: string,
    private readonly file: Buffer,
  ) {
    let at = file.readUInt32LE(file.lastIndexOf(END_OF_DIRECTORY) + 16);
    if (at === OVERFLOW) at = Number(file.readBigUInt64LE(file.lastIndexOf(END_OF_DIRECTORY_64) + 48));
    while (file.readUInt32LE(at) === DIRECTORY_ENTRY) {
      const [nameLength, extraLength, commentLength] = [28, 30, 32].map((field) => file.readUInt16LE(at + field));
      const extraStart = at + 46 + nameLength;
      const wide = wideNumbers(file.subarray(extraStart, extraStart + extraLength));
      const [, length, offset] = [24, 20, 42]
        .map((field) => file.readUInt32LE(at + field))
        .map((number) => (number === OVERFLOW ? (wide.shift() ?? number) : number));
      const path = file.toString("utf8", at + 46, extraStart).replaceAll("\\", "/");
      this.entries.set(path.toLowerCase(), { stored: file.readUInt16LE(at + 10) === 0, offset, length });
      at = extraStart + extraLength + commentLength;
    }
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  /** Gives nothing for an entry that is absent. */
  async *read(path: string): AsyncGenerator<Buffer> {
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) return;
    const { file } = this;
    const start = entry.offset + 30 + file.readUInt16LE(entry.offset + 26) + file.readUInt16LE(entry.offset + 28);
    const packed = file.subarray(start, start + entry.length);
    for await (const chunk of entry.stored ? [packed] : createInflateRaw({ chunkSize: 1 << 17 }).end(packed)) {
      this.unpacked += chunk.length;
      checkUnpacked(this.name, file.length, this.unpacked);
      yield chunk;
    }
  }
}

function wideNumbers(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== 1) continue;
    const length = extra.readUInt16LE(at + 2) >> 3;
    return Array.from({ length }, (_, i) => Number(extra.readBigUInt64LE(at + 4 + i * 8)));
  }
  return [];
}
