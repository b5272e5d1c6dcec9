import { driverOf } from "../table/database/index.ts";
import { databasePlace } from "../table/database/place.ts";
import type { Sheet } from "../table/sheet.ts";
import { Table } from "../table/table.ts";
import { readFileSheet } from "./file.ts";
import { settleNames, warnOfRepeatedNames } from "./header.ts";
import { checkReadOptions, type ReadOptions } from "./options.ts";

export type { ReadOptions };

/** Reads a file, standard input or a table of a database. It uses threads only if the options hold a runner. */
export async function readTable(path: string, options: ReadOptions = {}): Promise<Table> {
  const sheet = await readSheet(path, options);
  warnOfRepeatedNames(sheet, options);
  return new Table(settleNames(sheet));
}

/** Reads a table and leaves its header as it stands, with names that may be empty or repeated. */
export async function readSheet(path: string, options: ReadOptions): Promise<Sheet> {
  checkReadOptions(path, options);
  options.signal?.throwIfAborted();
  const place = databasePlace(path);
  return place ? (await driverOf(place)).read(options.signal) : readFileSheet(path, options);
}
