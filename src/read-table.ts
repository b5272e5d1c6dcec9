import { withThreads } from "./runtime/threads/threads.ts";
import { type ReadOptions, readTable as readWith } from "./table/read/index.ts";
import type { Table } from "./table/table.ts";

export type { ReadOptions };

/**
 * Reads a table from a file, or from standard input if `path` is "-". It may be CSV, TSV, JSON, JSON Lines, xlsx or
 * Parquet, and gzipped. The format, encoding, delimiter and header are found from the content.
 *
 * `crm.sqlite#customers` and `postgres://user@host/db#schema.customers` name a table or view in a database.
 *
 * @throws InputError if the table cannot be read without losing or misreading a record.
 */
export async function readTable(path: string, options: ReadOptions = {}): Promise<Table> {
  return withThreads(options, undefined, (runner) => readWith(path, { ...options, runner }));
}
