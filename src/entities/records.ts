import { fingerprint, type Records } from "../records/records.ts";
import type { Value } from "../types/value.ts";
import { bytesOf, type Cell } from "./file/sql.ts";

export type Values = Pick<Value, "text" | "number">[];

/** Each is its text, with the number that it parsed to if it did. */
export type StoredValues = (string | [string, number])[];

export function printOf({ valueHashes, cells, fieldCount }: Records, record: number): number {
  return fingerprint(valueHashes, cells, record * fieldCount, fieldCount);
}

/**
 * A store's record as a row of the table `records`. It has a `print` if identical rows may share it. Its keys are kept
 * because they depended on the counts of their day.
 */
export function rowOfRecord(
  records: Records,
  record: number,
  as: { number: number; shared: boolean; keys: Int32Array },
) {
  const { cells, fieldCount, numbers, sourceOf, chars, textStarts } = records;
  // The whole of each text is kept, since a value is counted by the hash of all of it.
  const bytes = Buffer.from(chars.buffer, chars.byteOffset, chars.byteLength);
  const values: StoredValues = [];
  for (let cell = record * fieldCount; values.length < fieldCount; cell++) {
    const text = bytes.toString("utf16le", 2 * textStarts[cells[cell]], 2 * textStarts[cells[cell] + 1]);
    const number = numbers[cells[cell]];
    values.push(Number.isFinite(number) ? [text, number] : text);
  }
  const print = as.shared ? printOf(records, record) : null;
  return [as.number, sourceOf[record], print, JSON.stringify(values), bytesOf(as.keys)] satisfies Cell[];
}

export function valuesOf(stored: StoredValues): Values {
  return stored.map((value) =>
    typeof value === "string" ? { text: value, number: Number.NaN } : { text: value[0], number: value[1] },
  );
}
