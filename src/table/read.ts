import { readCsv } from "./formats/csv.ts";
import { settleNames } from "./formats/header.ts";
import { openSource } from "./formats/source.ts";
import type { ReadOptions } from "./read-options.ts";
import { type Sheet, Table } from "./table.ts";

export type { ReadOptions };

/** Reads a table from a file, or from standard input if `path` is "-". */
export async function readTable(path: string, options: ReadOptions = {}): Promise<Table> {
  return new Table(settleNames(await readSheet(path, options)));
}

/** Reads a file and leaves its header as it stands, with names that may be empty or repeated. */
export async function readSheet(path: string, options: ReadOptions): Promise<Sheet> {
  const name = path === "-" ? "standard input" : path;
  return readCsv(name, openSource(path, name, options.signal), options);
}
