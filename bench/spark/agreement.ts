import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";

/** The rows of some CSV files, each as one string, in order. Every file must have the same header, which comes first. */
export function sortedRows(files: string[]): string[] {
  const tables = files.map((file) => (parse(readFileSync(file)) as string[][]).map((row) => JSON.stringify(row)));
  const headers = new Set(tables.map((rows) => rows[0]));
  return [...headers, ...tables.flatMap((rows) => rows.slice(1)).sort()];
}

/** The files of a folder, without Hadoop's hidden checksums. */
export function partsOf(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => !name.startsWith("."))
    .map((name) => join(folder, name));
}

/** The F1, from 0 to 100, of one list of rows against another. A match agrees only if its score does too. */
export function agreement([, ...found]: string[], [, ...expected]: string[]): number {
  const known = new Set(expected);
  return (200 * found.filter((row) => known.has(row)).length) / (found.length + expected.length);
}
