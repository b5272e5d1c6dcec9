import { closeSync, fsyncSync, ftruncateSync, openSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { readFile, truncate } from "node:fs/promises";
import { dirname } from "node:path";
import { InputError } from "../../errors.ts";
import type { Labels } from "../../labels/labels.ts";
import { readLabels } from "../../labels/read.ts";
import { type RunOptions, warn } from "../../run.ts";
import { codeOf, fileError } from "../../table/file-errors.ts";
import { writeWhole } from "../../table/whole-file.ts";
import { quoted } from "../../wording.ts";
import { isTorn, type Layout, lineOf, type Naming, type Notes, newLayout, notCsv, readLayout } from "./layout.ts";
import type { Answered, IdPair } from "./protocol.ts";
import { type Revision, rewritten } from "./rewrite.ts";

/** What a labels file held when it was opened. */
export interface Earlier {
  labels?: Labels;
  unsure: IdPair[];
}

export interface FileOptions extends Naming {
  /** Start a new file with a byte-order mark, which overrules any encoding that it is later read with. */
  marked?: boolean;
  /** What to keep beside an answer, where the file has columns for it. */
  notesOf?(pair: IdPair): Notes;
}

/**
 * The labels file, while it is locked. New answers are added at its end. To change an earlier one, the file is
 * replaced whole, so that a crash leaves the old file or the new.
 */
export class AnswerFile {
  private readonly added: { answered: Answered; start: number }[] = [];
  private stamp: string;

  private constructor(
    readonly path: string,
    readonly earlier: Earlier,
    private readonly layout: Layout,
    /** What must precede the first new row: the header, or a line end that the file lacks. */
    private opening: string,
    private readonly notesOf?: FileOptions["notesOf"],
  ) {
    this.stamp = stampOf(path);
  }

  /** Reads the earlier answers, and drops a torn last line. A new file is only made by the first answer. */
  static async open(path: string, { marked, notesOf, ...naming }: FileOptions, run: RunOptions): Promise<AnswerFile> {
    if (/\.(json|jsonl|ndjson|parquet|xlsx?|gz)$/i.test(path) || statIfAny(path)?.isFile() === false)
      throw notCsv(path);
    const bytes = await readFile(path).catch((error) =>
      codeOf(error) === "ENOENT" ? Buffer.alloc(0) : Promise.reject(fileError(error, path, "read")),
    );
    const fresh = newLayout(path, naming);
    if (fresh.header.startsWith(bytes.toString())) {
      const mark = marked && bytes.length === 0 ? "\uFEFF" : "";
      return new AnswerFile(path, { unsure: [] }, fresh.layout, mark + fresh.header.slice(bytes.length), notesOf);
    }

    const whole = await withoutTornLine(path, bytes, naming);
    const { layout, unsure } = await readLayout(path, whole, naming);
    if (whole.length < bytes.length) {
      await truncate(path, whole.length);
      warn(
        run,
        `${path} ended in the unfinished line ${quoted(bytes.toString("utf8", whole.length))}. It was removed.`,
      );
    }
    // The reader would warn of the unsure pairs, which are at home here.
    const labels = await readLabels(path, { onWarning() {} });
    const earlier = { labels: labels.size > 0 ? labels : undefined, unsure };
    return new AnswerFile(path, earlier, layout, lastLineStart(whole) < whole.length ? layout.lineEnd : "", notesOf);
  }

  /** The answer that `removeLast` would remove. */
  get last(): Answered | undefined {
    return this.added.at(-1)?.answered;
  }

  /** Returns once the answer is on the disk. If it throws, the file is as it was. */
  add(...answers: Answered[]): void {
    const lines = answers.map((answered) => this.lineFor(answered));
    this.change((fd, size) => {
      try {
        writeFileSync(fd, this.opening + lines.join(""));
        fsyncSync(fd);
        if (size === 0) syncFolder(dirname(this.path));
      } catch (error) {
        ftruncateSync(fd, size);
        throw error;
      }
      let start = size + Buffer.byteLength(this.opening);
      for (const [i, answered] of answers.entries()) {
        this.added.push({ answered, start });
        start += Buffer.byteLength(lines[i]);
      }
      this.opening = "";
    }, "a");
  }

  removeLast(): void {
    this.change((fd, size) => {
      ftruncateSync(fd, this.added.at(-1)?.start ?? size);
      fsyncSync(fd);
      this.added.pop();
    }, "r+");
  }

  /** Changes or withdraws earlier answers and adds new ones, all at once. Nothing else may write meanwhile. */
  async revise(revision: Revision, answers: Answered[]): Promise<void> {
    const { path, layout } = this;
    this.checkUnchanged();
    const text = rewritten(path, readFileSync(path, "utf8") + this.opening, layout, revision);
    await writeWhole(path, text + answers.map((answered) => this.lineFor(answered)).join(""));
    [this.stamp, this.opening, this.added.length] = [stampOf(path), "", 0];
  }

  private lineFor(answered: Answered): string {
    return lineOf(this.layout, { ...answered, ...this.notesOf?.(answered) });
  }

  private checkUnchanged(): void {
    if (stampOf(this.path) === this.stamp) return;
    throw new InputError(`${this.path} was changed by another program.\nStart the command again to go on from it.`);
  }

  private change(write: (fd: number, size: number) => void, mode: "a" | "r+"): void {
    this.checkUnchanged();
    let fd: number | undefined;
    try {
      fd = openSync(this.path, mode);
      write(fd, statSync(this.path).size);
    } catch (error) {
      throw fileError(error, this.path, "written");
    } finally {
      if (fd !== undefined) closeSync(fd);
      this.stamp = stampOf(this.path);
    }
  }
}

function statIfAny(path: string) {
  return statSync(path, { throwIfNoEntry: false });
}

function stampOf(path: string): string {
  const stats = statIfAny(path);
  return stats ? `${stats.size} ${stats.mtimeMs}` : "";
}

/** A new file's name is only safe once its folder is synced, which not every system can do. */
function syncFolder(folder: string): void {
  if (process.platform === "win32") return;
  const fd = openSync(folder, "r");
  try {
    fsyncSync(fd);
  } catch (error) {
    if (codeOf(error) !== "EINVAL") throw error;
  } finally {
    closeSync(fd);
  }
}

function lastLineStart(bytes: Buffer): number {
  return Math.max(bytes.lastIndexOf("\n"), bytes.lastIndexOf("\r")) + 1;
}

async function withoutTornLine(path: string, bytes: Buffer, naming: Naming): Promise<Buffer> {
  const start = lastLineStart(bytes);
  if (start === 0 || bytes.toString("utf8", start).trim() === "") return bytes;
  const before = bytes.subarray(0, start);
  // If the lines before cannot stand alone, the last may close a quoted cell. Reading the whole file will tell.
  const read = await readLayout(path, before, naming).catch(() => undefined);
  return read && isTorn(read.layout, bytes.subarray(start)) ? before : bytes;
}
