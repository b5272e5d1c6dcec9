import { Readable } from "node:stream";
import { createGzip } from "node:zlib";
import { InputError } from "../errors.ts";
import type { Runner } from "../stage.ts";
import type { Listing, Row } from "../table/listing.ts";
import type { Content } from "../table/whole-file.ts";
import { CopiedRows } from "./copied-rows.ts";
import { delimitedChunks } from "./delimited.ts";
import { sectionChunks } from "./parallel.ts";

export interface FileOptions {
  rawCells?: boolean;
  signal?: AbortSignal;
  /** Shares out the making of delimited text. */
  runner?: Runner;
}

const CHUNK_LENGTH = 1 << 16;

/**
 * A table in the format that the path's extension names, made as it is written.
 * In CSV and TSV, a cell that a spreadsheet would run gets an apostrophe, unless `rawCells` is set.
 */
export async function encodeTable(path: string, table: Listing, options: FileOptions): Promise<Content> {
  const { format, gzip } = formatOf(path);
  const chunks = paced(await encode(path, format, table, options), options.signal);
  return gzip ? Readable.from(chunks).compose(createGzip()) : chunks;
}

export function formatOf(path: string): { format: string; gzip: boolean } {
  const [, format = "csv", gz] =
    /(?:\.(tsv|jsonl|ndjson|json|parquet|xls[xmb]?|ods))?(\.gz)?$/.exec(path.toLowerCase()) ?? [];
  if (/^(xls[mb]?|ods)$/.test(format)) {
    throw new InputError(
      `${path} cannot be written in the .${format} format.\nEnd its name in .xlsx, .csv, .tsv, .jsonl or .parquet.`,
    );
  }
  return { format, gzip: gz !== undefined };
}

async function encode(path: string, format: string, table: Listing, options: FileOptions) {
  const { header, rows, worksheets = [{ title: "Sheet1", header, rows }] } = table;
  if (format === "xlsx") return (await import("./xlsx.ts")).xlsxChunks(path, worksheets);
  if (format === "parquet") return (await import("./parquet.ts")).parquetChunks(header, rows, table.numbers);
  if (format === "json") return batched(jsonArray(header, rows));
  if (format === "jsonl" || format === "ndjson") return batched(jsonLines(header, rows));
  const { rawCells = false, runner } = options;
  const dialect = { delimiter: format === "tsv" ? "\t" : ",", rawCells };
  return runner && rows instanceof CopiedRows && rows.sections
    ? sectionChunks(header, rows.sections, dialect, runner, `writing ${path}`)
    : delimitedChunks(header, rows, dialect);
}

function* jsonLines(header: string[], rows: Iterable<Row>) {
  const keys = header.map((name, i) => `${i > 0 ? "," : ""}${JSON.stringify(name)}:`);
  for (const row of rows) {
    let line = "{";
    for (let i = 0; i < keys.length; i++) line += keys[i] + JSON.stringify(row[i]);
    yield `${line}}\n`;
  }
}

function* jsonArray(header: string[], rows: Iterable<Row>) {
  let opening = "[\n";
  for (const line of jsonLines(header, rows)) {
    yield opening + line.trimEnd();
    opening = ",\n";
  }
  yield opening === "[\n" ? "[]\n" : "\n]\n";
}

function* batched(lines: Iterable<string>): Generator<string> {
  let chunk = "";
  for (const line of lines) {
    chunk += line;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = "";
  }
  yield chunk;
}

/** Lets the event loop turn between chunks, which writing to standard output alone does not. */
async function* paced(
  chunks: Iterable<string | Uint8Array> | AsyncIterable<Uint8Array>,
  signal: AbortSignal | undefined,
) {
  for await (const chunk of chunks) {
    await new Promise(setImmediate);
    signal?.throwIfAborted();
    yield chunk;
  }
}
