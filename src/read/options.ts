import { InputError } from "../errors.ts";
import type { Runner } from "../stage.ts";
import type { Sheet } from "../table/sheet.ts";
import { listed, quoted } from "../wording.ts";

const FORMATS = ["csv", "tsv", "json", "jsonl", "xlsx", "parquet"];

/** How to read a file. Whatever is left out is worked out from the file itself. A database needs none of it. */
export interface ReadOptions {
  format?: "csv" | "tsv" | "json" | "jsonl" | "xlsx" | "parquet";
  /** Such as `"windows-1251"` or `"shift_jis"`. A byte-order mark overrules it. */
  encoding?: string;
  /** The character between cells, or `"tab"`. */
  delimiter?: string;
  /** A workbook's sheet, by its name or its number from 1. */
  sheet?: string | number;
  /** The line or row that names the columns, from 1. */
  headerRow?: number;
  /** Hears what was odd about the file. Without it, warnings go to `process.emitWarning`. */
  onWarning?: (message: string) => void;
  /** Stops the reading, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** How many threads read a large CSV file. All cores by default. */
  threads?: number;
  /** @internal Without one, the calling thread reads. */
  runner?: Runner;
  /** @internal A workbook's sheet that is not the table, and what is given it, if it is there. */
  aside?: { title: string; take(sheet: Sheet): void };
}

export function checkReadOptions(path: unknown, { format, headerRow }: ReadOptions): void {
  if (typeof path !== "string" || path === "") {
    throw new InputError('The name of a file to read is missing.\nGive a path, or "-" for standard input.');
  }
  if (format !== undefined && !FORMATS.includes(format)) {
    throw new InputError(`${quoted(String(format))} is not a known format.\nGive --format one of ${listed(FORMATS)}.`);
  }
  if (headerRow !== undefined && !(Number.isInteger(headerRow) && headerRow >= 1)) {
    throw new InputError(`${headerRow} is not the number of a row.\nGive --header-row a whole number from 1.`);
  }
}
