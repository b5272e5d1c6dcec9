import { Growing, shared } from "../collections/memory.ts";
import type { Plan } from "../schema/plan.ts";
import { combine, scramble } from "../text/hash.ts";
import { textOf, wordEnd, wordHasher } from "../text/words.ts";
import { UNIT_WORDS } from "../types/parsing/units.ts";
import { MISSING, type Value } from "../types/value.ts";

/**
 * Normalised records in flat arrays. A cell is one field of one record, numbered `record * fieldCount + field`,
 * so all that a comparison needs of a record lies together in memory.
 */
export interface Records {
  size: number;
  fieldCount: number;
  /** A cell's text is `chars[textStarts[cell] .. textStarts[cell + 1]]`, and empty if it is missing. */
  textStarts: Uint32Array;
  chars: Uint16Array;
  /** Its words, in order, are `words[wordStarts[cell] .. wordStarts[cell + 1]]`. */
  wordStarts: Uint32Array;
  words: Int32Array;
  /** A hash of each cell's field and whole text, or 0 if it is missing. */
  values: Int32Array;
  /** What each cell parsed to, or NaN. */
  numbers: Float32Array;
  /** Two numbers a record: a 64-bit fingerprint of all its text. */
  prints: Int32Array;
  /** 1 where a record says enough that an identical one must be the same thing. */
  informative: Uint8Array;
}

/** Comparisons read this many characters of a cell, which bounds the work per pair. */
export const MOST_CHARS = 1000;
const TELLING_WORDS = 5;

export const hashWord = wordHasher(UNIT_WORDS);

export function cellText(records: Records, cell: number): string {
  return textOf(records.chars, records.textStarts[cell], records.textStarts[cell + 1]);
}

/** Stops reads that are only meant to fill the cache from being optimised away. */
const sink = new Int32Array(1);
const RUN = 32;

/** Reads the values of a few rows, and touches them: remembered ones lie all over the heap, and come faster together. */
function readRun(readers: ((row: number) => Value)[], from: number, to: number, run: Value[]): void {
  const count = (to - from) * readers.length;
  for (let field = 0; field < readers.length; field++) {
    for (let at = field, row = from; at < count; at += readers.length) run[at] = readers[field](row++);
  }
  let sum = 0;
  for (let at = 0; at < count; at++) sum += run[at].text.length + (run[at].number > 0 ? 1 : 0);
  sink[0] = sum;
}

/** Encodes the rows from..to of one side. `unparsed` counts, by field, the values that did not fit its type. */
export function encodeRows(
  plan: Plan,
  side: 0 | 1,
  readers: ((row: number) => Value)[],
  from: number,
  to: number,
): { records: Records; unparsed: Int32Array } {
  const size = to - from;
  const fieldCount = readers.length;
  const cells = emptyCells(size, fieldCount);
  const chars = new Growing(Uint16Array, size * 64);
  const words = new Growing(Int32Array, size * 16);
  const unparsed = new Int32Array(fieldCount);
  const run: Value[] = new Array(RUN * fieldCount).fill(MISSING);
  const present = plan.fields.filter((field) => (side === 0 ? field.left : field.right).length > 0);
  const onlyCategories = present.every((field) => field.type === "category");
  const telling = plan.fields.map((field) => onlyCategories || field.type !== "category");

  for (let record = 0, cell = 0; record < size; record++) {
    if (record % RUN === 0) readRun(readers, from + record, Math.min(to, from + record + RUN), run);
    let filled = 0;
    let tellingWords = 0;
    for (let field = 0; field < fieldCount; field++, cell++) {
      const value = run[(record % RUN) * fieldCount + field];
      cells.numbers[cell] = value.number;
      if (value.unparsed) unparsed[field]++;
      if (value.text !== "") {
        const added = appendText(value.text, field, chars, words);
        cells.values[cell] = textHashes[0] || 1;
        cells.prints[2 * record] = combine(cells.prints[2 * record], cells.values[cell]);
        cells.prints[2 * record + 1] = combine(cells.prints[2 * record + 1], textHashes[1]);
        filled++;
        if (telling[field]) tellingWords += added;
      }
      cells.textStarts[cell + 1] = chars.length;
      cells.wordStarts[cell + 1] = words.length;
    }
    const mostlyFilled = tellingWords > 0 && filled * 2 > present.length;
    cells.informative[record] = mostlyFilled || tellingWords >= TELLING_WORDS ? 1 : 0;
  }
  return { records: { ...cells, chars: chars.toShared(), words: words.toShared() }, unparsed };
}

/** Two independent hashes of the field and whole text last appended. */
const textHashes = new Int32Array(2);

/** Adds a cell's characters and words, and gives the number of words. */
function appendText(text: string, field: number, chars: Growing<Uint16Array>, words: Growing<Int32Array>): number {
  const length = Math.min(text.length, MOST_CHARS);
  chars.reserve(length);
  const start = chars.length;
  const items = chars.items;
  let first = scramble(field + 1);
  let second = ~first;
  for (let i = 0, end = text.length; i < end; i++) {
    const char = text.charCodeAt(i);
    if (i < length) items[start + i] = char;
    first = Math.imul(first ^ char, 0x5bd1e995);
    first ^= first >>> 15;
    second = Math.imul(second + char, 0x2c1b3c6d);
    second ^= second >>> 13;
  }
  textHashes[0] = scramble(first);
  textHashes[1] = second;
  chars.length += length;
  const wordsBefore = words.length;
  words.reserve(length);
  for (let at = start; at < chars.length; ) {
    const end = wordEnd(items, at, chars.length);
    words.items[words.length++] = hashWord(items, at, end);
    at = end + 1;
  }
  return words.length - wordsBefore;
}

function emptyCells(size: number, fieldCount: number): Omit<Records, "chars" | "words"> {
  return {
    size,
    fieldCount,
    textStarts: shared(Uint32Array, size * fieldCount + 1),
    wordStarts: shared(Uint32Array, size * fieldCount + 1),
    values: shared(Int32Array, size * fieldCount),
    numbers: shared(Float32Array, size * fieldCount),
    prints: shared(Int32Array, size * 2),
    informative: shared(Uint8Array, size),
  };
}

/** Shared room for `size` records. `copyRecord` fills them in order, or in any order once their starts are set. */
export function allocateRecords(size: number, fieldCount: number, chars: number, words: number): Records {
  const cells = emptyCells(size, fieldCount);
  return { ...cells, chars: shared(Uint16Array, chars), words: shared(Int32Array, words) };
}

export function copyRecord(source: Records, from: number, target: Records, to: number): void {
  const { fieldCount } = source;
  const sourceCell = from * fieldCount;
  const targetCell = to * fieldCount;
  const textShift = target.textStarts[targetCell] - source.textStarts[sourceCell];
  const wordShift = target.wordStarts[targetCell] - source.wordStarts[sourceCell];
  for (let field = 0; field < fieldCount; field++) {
    target.textStarts[targetCell + field + 1] = source.textStarts[sourceCell + field + 1] + textShift;
    target.wordStarts[targetCell + field + 1] = source.wordStarts[sourceCell + field + 1] + wordShift;
    target.values[targetCell + field] = source.values[sourceCell + field];
    target.numbers[targetCell + field] = source.numbers[sourceCell + field];
  }
  for (let at = source.textStarts[sourceCell], end = source.textStarts[sourceCell + fieldCount]; at < end; at++) {
    target.chars[at + textShift] = source.chars[at];
  }
  for (let at = source.wordStarts[sourceCell], end = source.wordStarts[sourceCell + fieldCount]; at < end; at++) {
    target.words[at + wordShift] = source.words[at];
  }
  target.prints[2 * to] = source.prints[2 * from];
  target.prints[2 * to + 1] = source.prints[2 * from + 1];
  target.informative[to] = source.informative[from];
}

/**
 * Reads a little of each listed record's text. In so short a loop the processor fetches them all from memory at once,
 * where comparing them would wait for one after another.
 */
export function prefetchText(
  { fieldCount, textStarts, chars }: Records,
  list: Int32Array,
  from: number,
  to: number,
): void {
  let sum = 0;
  for (let i = from; i < to; i++) {
    const start = textStarts[list[i] * fieldCount];
    const last = Math.max(start, textStarts[(list[i] + 1) * fieldCount] - 1);
    sum += chars[start] | chars[(start + last) >>> 1] | chars[last];
  }
  sink[0] = sum;
}

/** Whether two records are the same to the letter, and say enough for that to count. */
export function identical({ prints, informative }: Records, a: number, b: number): boolean {
  return informative[a] === 1 && prints[2 * a] === prints[2 * b] && prints[2 * a + 1] === prints[2 * b + 1];
}
