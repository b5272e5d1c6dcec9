import { stat } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { InputError } from "../errors.ts";
import { messageOf } from "../table/file-errors.ts";
import type { Sheet } from "../table/sheet.ts";
import { readCsv } from "./csv/read.ts";
import { toUtf8 } from "./encoding.ts";
import { readFolder } from "./folder.ts";
import { readJson } from "./json.ts";
import { checkReadOptions, type ReadOptions } from "./options.ts";
import { openSource, peek } from "./source.ts";

/** Reads a file, or a folder of parts, and leaves its header as it stands, with names that may be empty or repeated. */
export async function readFileSheet(path: string, options: ReadOptions): Promise<Sheet> {
  checkReadOptions(path, options);
  const read = (file: string) => readFile(file, options);
  // A path that cannot be looked at is for the reader to report.
  const isFolder = path !== "-" && (await stat(path).catch(() => undefined))?.isDirectory();
  return isFolder ? readFolder(path, options, read) : read(path);
}

async function readFile(path: string, options: ReadOptions): Promise<Sheet> {
  const name = path === "-" ? "standard input" : path;
  const source = openSource(path, name, options.signal);
  try {
    const { head, chunks } = await peek(source, 16);
    const start = head.toString("latin1", 0, 16);
    if (start.startsWith("PK\x03\x04")) return await readBinary(name, "xlsx", chunks, options);
    if (/^PAR1(?![ -~])/.test(start)) return await readBinary(name, "Parquet", chunks, options);
    if (start.startsWith("\xd0\xcf\x11\xe0")) {
      throw new InputError(
        `${name} is an old Excel workbook (.xls), or one with a password.\n` +
          "Open it in Excel or LibreOffice, and save it as .xlsx or CSV, without a password.",
      );
    }
    const other = OTHER_FORMATS.find(([signature]) => start.startsWith(signature));
    if (other) throw unreadable(name, other[1]);
    if (options.format === "xlsx" || options.format === "parquet") {
      throw new InputError(`${name} is not in the ${options.format} format.\nLeave --format out, or correct it.`);
    }
    // Threads read the file itself, and take its bytes for UTF-8.
    const runner = path !== "-" && /^utf[-_]?8/i.test(options.encoding ?? "utf-8") ? options.runner : undefined;
    return await readText(name, toUtf8(name, chunks, options), { ...options, runner });
  } finally {
    await source.return(undefined);
  }
}

/** The first bytes of files that people take for tables. */
const OTHER_FORMATS = [
  ["%PDF-", "a PDF document"],
  ["SQLite format 3", "an SQLite database"],
  ["ARROW1", "an Arrow file"],
  ["\x28\xb5\x2f\xfd", "packed with Zstandard"],
  ["\xfd7zXZ", "packed with xz"],
  ["BZh91AY", "packed with bzip2"],
  ["7z\xbc\xaf", "a 7-Zip archive"],
];

function unreadable(name: string, kind: string): InputError {
  return new InputError(`${name} is ${kind}.\nSave the table as CSV, JSON Lines, xlsx or Parquet, plain or gzipped.`);
}

async function readBinary(
  name: string,
  format: "xlsx" | "Parquet",
  chunks: AsyncIterable<Buffer>,
  options: ReadOptions,
) {
  const file = await buffer(chunks);
  const read =
    format === "xlsx" ? (await import("./xlsx/read.ts")).readXlsx : (await import("./parquet/read.ts")).readParquet;
  try {
    return await read(name, file, options);
  } catch (error) {
    options.signal?.throwIfAborted();
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${name} cannot be read as ${format}, and may be cut short or damaged (${messageOf(error)}).\nSave it again, or as CSV.`,
      { cause: error },
    );
  }
}

async function readText(name: string, text: AsyncIterable<Buffer>, options: ReadOptions): Promise<Sheet> {
  const { head, chunks } = await peek(text, 1024);
  const start = head.toString("latin1", 0, 1024);
  const format = options.format ?? textFormat(name, start);
  if (format === "json" || format === "jsonl") return readJson(name, chunks, options);
  return readCsv(name, chunks, { ...options, delimiter: options.delimiter ?? (format === "tsv" ? "\t" : undefined) });
}

function textFormat(name: string, start: string): "json" | "csv" {
  if (start.split(/[\r\n]/, 1)[0].includes("\0")) throw unreadable(name, "not text");
  if (/^\s*<(!doctype|html|\?xml|table)\b/i.test(start)) throw unreadable(name, "HTML or XML");
  const looksLikeJson = /^\s*(?:```json\w*\s+)?(\[\s*(\{|\]\s*$)|\{\s*["}])/.test(start);
  return looksLikeJson || /\.(json|jsonl|ndjson)(\.gz)?$/i.test(name) ? "json" : "csv";
}
