import { fingerprint, type Records } from "../store/records.ts";
import { textOf } from "../text/words.ts";
import type { Value } from "../types/value.ts";
import { bytesOf, type Cell } from "./file/sql.ts";

export type Values = Pick<Value, "text" | "number">[];

/** Each is its text, with the number that it parsed to if it did. */
export type StoredValues = (string | [string, number])[];

/** `String.fromCharCode` takes only so many arguments. */
const CHARS_AT_ONCE = 8192;

/** A value's whole text, since a value is counted by the hash of all of it. */
function wholeText({ chars, textStarts }: Records, value: number): string {
  let text = "";
  for (let from = textStarts[value], end = textStarts[value + 1]; from < end; from += CHARS_AT_ONCE) {
    text += textOf(chars, from, Math.min(end, from + CHARS_AT_ONCE));
  }
  return text;
}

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
  const { cells, fieldCount, numbers, sourceOf } = records;
  const values: StoredValues = [];
  for (let cell = record * fieldCount; values.length < fieldCount; cell++) {
    const [text, number] = [wholeText(records, cells[cell]), numbers[cells[cell]]];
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
