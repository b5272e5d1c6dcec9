import { combine } from "../collections/hash.ts";
import { TOUCHED } from "../collections/memory.ts";
import type { GramSet } from "../text/grams.ts";
import { textOf } from "../text/words.ts";

/** Comparisons read this many characters of a value, which bounds the work per pair. */
export const MOST_CHARS = 1000;
/** The value of a cell that is missing. */
export const NO_VALUE = 0;
/** The source of a record that was removed. */
export const REMOVED = 0xffff;

/**
 * A store's records as flat arrays, which threads share. A cell is one field of one record, and holds the number of a
 * value. Values and words are equal only if their numbers are. Those numbers depend on the order of adding, so
 * whatever must not, such as a blocking key or a tie, goes by the hashes.
 */
export interface Records {
  size: number;
  fieldCount: number;
  /** For each source, whether its records may match each other. */
  within: readonly boolean[];
  sourceOf: Uint16Array;
  /** 1 where a record says enough that an identical one must be the same thing. */
  informative: Uint8Array;
  /** The value of a record's field is `cells[record * fieldCount + field]`. */
  cells: Int32Array;
  /** A value's text is `chars[textStarts[value] .. textStarts[value + 1]]`. */
  textStarts: Uint32Array;
  chars: Uint16Array;
  /** What each value parsed to, or NaN. */
  numbers: Float64Array;
  valueHashes: Int32Array;
  /** A value's words, in order, stand at `wordStarts[value] .. wordStarts[value + 1]` of the next two. */
  wordStarts: Uint32Array;
  words: Int32Array;
  wordHashes: Int32Array;
}

/** Where the compared part of a value's text ends. */
export function textEnd({ textStarts }: Records, value: number, mostChars = MOST_CHARS): number {
  return Math.min(textStarts[value + 1], textStarts[value] + mostChars);
}

export function valueText(records: Records, value: number): string {
  return textOf(records.chars, records.textStarts[value], textEnd(records, value));
}

export function cellText(records: Records, record: number, field: number): string {
  return valueText(records, records.cells[record * records.fieldCount + field]);
}

/** A hash of the `fieldCount` values that start at `cells[first]`. */
export function fingerprint(valueHashes: Int32Array, cells: Int32Array, first: number, fieldCount: number): number {
  let print = 0;
  for (let cell = first; cell < first + fieldCount; cell++) {
    if (cells[cell] !== NO_VALUE) print = combine(print, valueHashes[cells[cell]]);
  }
  return print;
}

/** Whether two records are the same to the letter, and say enough for that to count. */
export function identical({ cells, fieldCount, informative }: Records, a: number, b: number): boolean {
  for (let field = 0; field < fieldCount; field++) {
    if (cells[a * fieldCount + field] !== cells[b * fieldCount + field]) return false;
  }
  return informative[a] === 1 && informative[b] === 1;
}

/** Touches the texts of the records `list[from .. to]`. */
export function touchTexts(
  { cells, fieldCount, textStarts, chars }: Records,
  list: Int32Array,
  from: number,
  to: number,
) {
  let read = 0;
  for (let i = from; i < to; i++) read ^= cells[list[i] * fieldCount] ^ cells[(list[i] + 1) * fieldCount - 1];
  for (let i = from; i < to; i++) {
    for (let cell = list[i] * fieldCount, end = cell + fieldCount; cell < end; cell++) {
      read ^= chars[textStarts[cells[cell]]];
    }
  }
  TOUCHED[0] = read;
}

/** Records that are read in order are touched this many at a time. */
export const RECORDS_TOUCHED = 32;

/** Touches the texts and words of the records from..to. Only their common values lie far from the last ones read. */
export function touchRange(
  { cells, fieldCount, textStarts, chars, wordStarts, words }: Records,
  from: number,
  to: number,
) {
  const [first, end] = [from * fieldCount, Math.min(cells.length, to * fieldCount)];
  let read = 0;
  for (let cell = first; cell < end; cell++) read ^= textStarts[cells[cell]] ^ wordStarts[cells[cell]];
  for (let cell = first; cell < end; cell++) read ^= chars[textStarts[cells[cell]]] ^ words[wordStarts[cells[cell]]];
  TOUCHED[0] = read;
}

/** Fills the set with a record's trigrams, from at most `mostChars` of each field. */
export function loadGrams(set: GramSet, records: Records, record: number, mostChars = MOST_CHARS): void {
  const { fieldCount, cells, textStarts, chars } = records;
  set.clear();
  for (let cell = record * fieldCount, end = cell + fieldCount; cell < end; cell++) {
    set.add(chars, textStarts[cells[cell]], textEnd(records, cells[cell], mostChars));
  }
}

/** The cosine of the set and a record's trigrams, from at most `mostChars` of each field. */
export function gramCosine(set: GramSet, records: Records, record: number, mostChars = MOST_CHARS): number {
  const { fieldCount, cells, textStarts, chars } = records;
  set.beginWalk();
  for (let cell = record * fieldCount, end = cell + fieldCount; cell < end; cell++) {
    set.meet(chars, textStarts[cells[cell]], textEnd(records, cells[cell], mostChars));
  }
  return set.cosine();
}
