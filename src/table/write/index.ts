import type { WriteOptions } from "../database/driver.ts";
import { checkTables, writeTable } from "../database/index.ts";
import { databasePlace } from "../database/place.ts";
import {
  checkOutputs as checkFiles,
  type FileOptions,
  type Listing,
  type Row,
  writeRows as writeFile,
} from "./file.ts";

export { writeWhole } from "./file.ts";
export type { Listing, Row };

type Paths = (string | undefined)[];

/** Writes a table whole or not at all: to a file, to a database, or as CSV on standard output without a path. */
export async function writeRows(
  path: string | undefined,
  header: string[],
  rows: Iterable<Row>,
  options: WriteOptions & FileOptions = {},
): Promise<void> {
  const place = path === undefined ? undefined : databasePlace(path);
  await (place ? writeTable(place, header, rows, options) : writeFile(path, header, rows, options));
}

/** Refuses, before any work is done, outputs that cannot be written or would overwrite an input or each other. */
export async function checkOutputs(outputs: Paths, inputs: Paths, options: WriteOptions = {}): Promise<void> {
  const [written, read] = [outputs, inputs].map(byKind);
  const databases = [...written.tables, ...read.tables].flatMap((place) => (place.kind === "sqlite" ? place.file : []));
  await checkFiles(written.files, [...read.files, ...databases]);
  await checkTables(written.tables, read.tables, options);
}

function byKind(paths: Paths) {
  const places = paths.map((path) => (path === undefined ? undefined : databasePlace(path)));
  return { files: paths.filter((_, i) => !places[i]), tables: places.filter((place) => place !== undefined) };
}
