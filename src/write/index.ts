import type { WriteOptions } from "../table/database/driver.ts";
import { type ResultTable, writeTables } from "../table/database/index.ts";
import { databasePlace } from "../table/database/place.ts";
import { withDrafts } from "../table/drafts.ts";
import type { Listing, Row } from "../table/listing.ts";
import { type Prepared, prepareFile } from "../table/whole-file.ts";
import { encodeTable, type FileOptions } from "./file.ts";

export type { Listing, Row };

/** A table or a text, and where it goes: a file, "-" for standard output, or for a table, one of a database. */
export type Output = { path: string; table: Listing } | { path: string; text: string };

/**
 * Writes all the outputs or none. Each is finished as a draft or in an open transaction before any takes its place.
 * Streams cannot be taken back, so they come last.
 */
export async function writeOutputs(outputs: Output[], options: WriteOptions & FileOptions = {}): Promise<void> {
  const files: Prepared[] = [];
  const tables: ResultTable[] = [];
  try {
    await withDrafts(async (drafts) => {
      for (const output of outputs) {
        const { path } = output;
        const place = databasePlace(path);
        if ("text" in output) files.push(await prepareFile(path, output.text, drafts));
        else if (place) tables.push({ place, ...output.table });
        else files.push(await prepareFile(path, await encodeTable(path, output.table, options), drafts));
      }
      await writeTables(tables, { ...options, drafts });
      for (const file of files) if ("rename" in file) file.rename();
      drafts.keep();
    });
    for (const file of files) if ("pour" in file) await file.pour();
  } catch (error) {
    options.signal?.throwIfAborted();
    throw error;
  }
}
