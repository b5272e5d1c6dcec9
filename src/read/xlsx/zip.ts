import crc32 from "crc-32";
import { type Entry, fromBufferPromise, type ZipFile } from "yauzl";
import { checkUnpacked } from "../../table/limits.ts";

/** A zip archive whose entries are unpacked a piece at a time. yauzl leaves checksums and total size to its caller. */
export class Zip {
  private unpacked = 0;

  private constructor(
    private readonly name: string,
    private readonly archive: ZipFile,
    private readonly entries: Map<string, Entry>,
  ) {}

  static async open(name: string, file: Buffer): Promise<Zip> {
    // No entry is written to disk, so a name such as "/xl/workbook.xml" need not be refused.
    const archive = await fromBufferPromise(file, { decodeStrings: false });
    const entries = new Map<string, Entry>();
    for await (const entry of archive.eachEntry()) {
      entries.set(entry.fileNameRaw.toString().replaceAll("\\", "/").replace(/^\//, "").toLowerCase(), entry);
    }
    return new Zip(name, archive, entries);
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  /** Gives nothing for an entry that is absent. */
  async *read(path: string): AsyncGenerator<Buffer> {
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) return;
    let checksum = 0;
    for await (const chunk of await this.archive.openReadStreamPromise(entry)) {
      this.unpacked += chunk.length;
      checkUnpacked(this.name, this.archive.fileSize, this.unpacked);
      checksum = crc32.buf(chunk, checksum);
      yield chunk;
    }
    if (checksum >>> 0 !== entry.crc32) throw new Error("a checksum fails");
  }
}
