import type { Labels } from "./labels/labels.ts";
import { readLabels as readPairs } from "./labels/read.ts";
import { checkOptions, type Names, RUN_OPTIONS } from "./options.ts";
import { type ReadOptions, readTable as readWith } from "./read/index.ts";
import { withThreads } from "./runtime/threads/threads.ts";
import type { Table } from "./table/table.ts";

export type { ReadOptions };

const OPTIONS: Names<Omit<ReadOptions, "runner" | "aside">> = {
  ...{ format: true, encoding: true, delimiter: true, sheet: true, headerRow: true },
  ...RUN_OPTIONS,
};

/**
 * Reads a table from a file, or from standard input if `path` is "-". It may be CSV, TSV, JSON, JSON Lines, xlsx or
 * Parquet, and gzipped. The format, encoding, delimiter and header are found from the content.
 *
 * `crm.sqlite#customers` and `postgres://user@host/db#schema.customers` name a table or view in a database.
 *
 * @throws InputError if the table cannot be read without losing or misreading a record.
 */
export async function readTable(path: string, options: ReadOptions = {}): Promise<Table> {
  checkOptions(options, OPTIONS, { name: "readTable", run: { onWarning: options.onWarning } });
  return withThreads(options, undefined, (runner) => readWith(path, { ...options, runner }));
}

/**
 * Reads two id columns, which list all the true matches, or two id columns and a label column, which says what is
 * known of just these pairs. Takes the same formats as `readTable`, with a header or without.
 * The columns `left_source` and `right_source` say which table each id is of.
 */
export async function readLabels(path: string, options: ReadOptions = {}): Promise<Labels> {
  checkOptions(options, OPTIONS, { name: "readLabels", run: { onWarning: options.onWarning } });
  return readPairs(path, options);
}
