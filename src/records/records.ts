import { combine } from "../collections/hash.ts";
import { COMPARING } from "../parameters.ts";
import type { GramSet } from "../text/grams.ts";
import { type Chosen, closestSpans, spansOf } from "../text/lists.ts";
import { haveEqualChars, textOf } from "../text/words.ts";

/** Comparisons read this many characters of a value, which bounds the work per pair. */
export const MOST_CHARS = 1000;
/** They hold at most this many words. */
export const MOST_WORDS = MOST_CHARS / 2 + 1;
/** The value of a cell that is missing. */
export const NO_VALUE = 0;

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
  lists: SourceLayout["lists"];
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

/** The arrays that describe values. */
export type Values = Pick<Records, "textStarts" | "chars" | "numbers" | "valueHashes" | "wordStarts">;

export interface SourceLayout {
  /** Whether its records may match each other. */
  within: boolean;
  /** How many of the fields it has a column for. */
  fields: number;
  /** For each field, whether its words help to tell its records apart, as those of a category do not. */
  telling: boolean[];
  /** The fields whose values may list alternatives, in this source or any other. */
  lists: { field: number; ofNames: boolean }[];
}

/** Whether a record of the values from `cells[first]` on says enough that an identical one must be the same thing. */
export function isInformative(
  layout: SourceLayout,
  wordStarts: Uint32Array,
  cells: Int32Array,
  first: number,
): boolean {
  const { fields, telling } = layout;
  let filled = 0;
  let words = 0;
  for (let field = 0; field < telling.length; field++) {
    const value = cells[first + field];
    if (value !== NO_VALUE) filled++;
    if (telling[field] && words < COMPARING.tellingWords) words += wordStarts[value + 1] - wordStarts[value];
  }
  return (words > 0 && filled * 2 > fields) || words >= COMPARING.tellingWords;
}

/** Where the compared part of a value's text ends. */
export function textEnd({ textStarts }: Values, value: number, mostChars = MOST_CHARS): number {
  return Math.min(textStarts[value + 1], textStarts[value] + mostChars);
}

export function valueText(records: Values, value: number): string {
  return textOf(records.chars, records.textStarts[value], textEnd(records, value));
}

export function haveEqualText({ textStarts, chars }: Values, a: number, b: number): boolean {
  return haveEqualChars(chars, textStarts[a], textStarts[a + 1], textStarts[b], textStarts[b + 1]);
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

/** Chooses the closest alternatives of two records, using up the set. */
export function choose(set: GramSet, records: Records, a: number, b: number, ofA: Chosen, ofB: Chosen): void {
  const { fieldCount, cells, textStarts, chars, valueHashes } = records;
  for (const { field, ofNames } of records.lists) {
    const [x, y] = [cells[a * fieldCount + field], cells[b * fieldCount + field]];
    const [own, other] = [x, y].map((value) => spansOf(chars, textStarts[value], textEnd(records, value)));
    // In one order, so that a tie goes the same way whichever record is first.
    if (valueHashes[x] > valueHashes[y]) [ofB[field], ofA[field]] = closestSpans(set, chars, other, own, ofNames);
    else [ofA[field], ofB[field]] = closestSpans(set, chars, own, other, ofNames);
  }
}

/** Fills the set with a record's trigrams, from at most `mostChars` of each field. */
export function loadGrams(set: GramSet, records: Records, record: number, mostChars = MOST_CHARS, chosen?: Chosen) {
  const { fieldCount, cells, textStarts, chars } = records;
  set.clear();
  for (let field = 0, cell = record * fieldCount; field < fieldCount; field++, cell++) {
    const span = chosen?.[field];
    set.add(chars, span?.from ?? textStarts[cells[cell]], span?.to ?? textEnd(records, cells[cell], mostChars));
  }
}

/** The cosine of the set and a record's trigrams, from at most `mostChars` of each field. */
export function gramCosine(set: GramSet, records: Records, record: number, mostChars: number, chosen?: Chosen) {
  const { fieldCount, cells, textStarts, chars } = records;
  set.beginWalk();
  for (let field = 0, cell = record * fieldCount; field < fieldCount; field++, cell++) {
    const span = chosen?.[field];
    set.meet(chars, span?.from ?? textStarts[cells[cell]], span?.to ?? textEnd(records, cells[cell], mostChars));
  }
  return set.cosine();
}
