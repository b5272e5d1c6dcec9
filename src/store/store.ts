import { scramble } from "../collections/hash.ts";
import { Growing } from "../collections/memory.ts";
import { UNIT_WORDS } from "../text/units.ts";
import { charsOf, wordEnd, wordHasher } from "../text/words.ts";
import { type CountedRecords, Counter, type Counts, withCounts } from "./counts.ts";
import { MOST_CHARS, NO_VALUE, REMOVED, type Records } from "./records.ts";
import { Vocabulary } from "./vocabulary.ts";

export const hashWord = wordHasher(UNIT_WORDS);

export function hashValue(chars: Uint16Array, from: number, to: number, field: number): number {
  let hash = scramble(field + 1);
  for (let at = from; at < to; at++) {
    hash = Math.imul(hash ^ chars[at], 0x5bd1e995);
    hash ^= hash >>> 15;
  }
  return scramble(hash);
}

export interface SourceLayout {
  /** Whether its records may match each other. */
  within: boolean;
  /** How many of the fields it has a column for. */
  fields: number;
  /** For each field, whether its words help to tell its records apart, as those of a category do not. */
  telling: boolean[];
}

/** Values to add. Value `i` is `chars[starts[i] .. starts[i + 1]]`, and its hash is from `hashValue`. */
export interface ValueList {
  count: number;
  fields: Int32Array;
  chars: Growing<Uint16Array>;
  starts: Int32Array;
  numbers: Float64Array;
  hashes: Int32Array;
}

/** So many words are no coincidence, even in a record that is mostly empty. */
const TELLING_WORDS = 5;

/** Normalised records of any number of sources. Each distinct value, and each word, is kept once. */
export class Store {
  readonly values = new Vocabulary();
  readonly words = new Vocabulary();
  private readonly counter = new Counter();
  private readonly numbers = new Growing(Float64Array, 64, "shared");
  private readonly valueHashes = new Growing(Int32Array, 64, "shared");
  private readonly wordStarts = new Growing(Uint32Array, 64, "shared");
  private readonly valueWords = new Growing(Int32Array, 64, "shared");
  private readonly wordHashes = new Growing(Int32Array, 64, "shared");
  private readonly cells = new Growing(Int32Array, 64, "shared");
  private readonly sourceOf = new Growing(Uint16Array, 64, "shared");
  private readonly informative = new Growing(Uint8Array, 64, "shared");
  private readonly spans = new Growing(Uint32Array);
  /** The records before this one are in the counts. The others are counted when counts are next asked for. */
  private counted = 0;

  constructor(
    readonly fieldCount: number,
    readonly sources: SourceLayout[],
  ) {
    this.wordStarts.push(0);
    // The first value, which is empty, is NO_VALUE.
    this.addValue(0, new Uint16Array(0), 0, 0, Number.NaN);
  }

  get size(): number {
    return this.sourceOf.length;
  }

  /** Makes room at once, since arrays that grow by doubling leave as much again behind. Unused room costs nothing. */
  reserve({ records = 0, values = 0, words = 0, chars = 0 }): void {
    this.values.reserve(values, chars);
    this.words.reserve(words, chars);
    for (const list of [this.numbers, this.valueHashes, this.wordStarts]) list.reserve(values);
    for (const list of [this.valueWords, this.wordHashes]) list.reserve(words);
    for (const list of [this.sourceOf, this.informative]) list.reserve(records);
    this.cells.reserve(records * this.fieldCount);
  }

  /** The number of a field's value, which is new if the value is. */
  addValue(
    field: number,
    source: Uint16Array,
    from: number,
    to: number,
    number: number,
    hash = hashValue(source, from, to, field),
  ): number {
    const value = this.addText(field, source, from, to, number, hash);
    this.addWords();
    return value;
  }

  /** As `addValue` for each in turn, but several times faster in a large store. It writes their numbers to `values`. */
  addValues({ count, fields, chars, starts, numbers, hashes }: ValueList, values: Int32Array): void {
    this.values.touch(hashes, 0, count);
    for (let i = 0; i < count; i++) {
      values[i] = this.addText(fields[i], chars.items, starts[i], starts[i + 1], numbers[i], hashes[i]);
    }
    this.addWords();
  }

  private addText(field: number, source: Uint16Array, from: number, to: number, number: number, hash: number): number {
    const { numbers, valueHashes } = this;
    if (from === to && numbers.length > 0) return NO_VALUE;
    const value = this.values.add(source, from, to, hash, field);
    if (value === numbers.length) {
      numbers.reserve(1);
      numbers.items[numbers.length++] = number;
      valueHashes.reserve(1);
      valueHashes.items[valueHashes.length++] = hash;
    } else if (Number.isNaN(numbers.items[value])) {
      // A cell that did not parse may fold to the text of one that did, and their order must not matter.
      numbers.items[value] = number;
    }
    return value;
  }

  /** Cuts the new values into words, and numbers those. */
  private addWords(): void {
    const { wordStarts, valueWords, wordHashes, spans } = this;
    const [chars, starts, size] = [this.values.chars.items, this.values.starts.items, this.values.size];
    const [firstValue, firstWord] = [wordStarts.length - 1, valueWords.length];
    if (firstValue === size) return;
    // Room for every word there could be would undo `reserve`, so the words are first counted.
    spans.length = 0;
    spans.reserve(2 * (starts[size] - starts[firstValue]));
    wordStarts.reserve(size - firstValue);
    const bounds = spans.items;
    let count = 0;
    for (let value = firstValue; value < size; value++) {
      const end = Math.min(starts[value + 1], starts[value] + MOST_CHARS);
      for (let at = starts[value]; at < end; at = bounds[2 * count++ + 1] + 1) {
        bounds[2 * count] = at;
        bounds[2 * count + 1] = wordEnd(chars, at, end);
      }
      wordStarts.items[wordStarts.length++] = firstWord + count;
    }

    valueWords.reserve(count);
    wordHashes.reserve(count);
    const [words, hashes] = [valueWords.items, wordHashes.items];
    for (let i = 0; i < count; i++) hashes[firstWord + i] = hashWord(chars, bounds[2 * i], bounds[2 * i + 1]);
    this.words.touch(hashes, firstWord, firstWord + count);
    for (let i = 0; i < count; i++) {
      words[firstWord + i] = this.words.add(chars, bounds[2 * i], bounds[2 * i + 1], hashes[firstWord + i]);
    }
    valueWords.length = wordHashes.length = firstWord + count;
  }

  /** Adds a record from the normalised value of each field, and gives its number. */
  add(source: number, values: readonly { text: string; number: number }[]): number {
    const cells = values.map(({ text, number }, field) => this.addValue(field, charsOf(text), 0, text.length, number));
    return this.addCells(source, Int32Array.from(cells), 0);
  }

  /** As `add`, for values that are in the store already and whose numbers start at `cells[first]`. */
  addCells(source: number, cells: Int32Array, first: number): number {
    const { cells: own, informative, sourceOf } = this;
    own.reserve(this.fieldCount);
    for (let field = 0; field < this.fieldCount; field++) own.items[own.length++] = cells[first + field];
    informative.reserve(1);
    informative.items[informative.length++] = this.isInformative(source, cells, first) ? 1 : 0;
    sourceOf.reserve(1);
    sourceOf.items[sourceOf.length++] = source;
    return this.size - 1;
  }

  /** Whether a record of these values says enough that an identical one must be the same thing. */
  isInformative(source: number, cells: Int32Array, first: number): boolean {
    const { fields, telling } = this.sources[source];
    const wordStarts = this.wordStarts.items;
    let filled = 0;
    let words = 0;
    for (let field = 0; field < this.fieldCount; field++) {
      const value = cells[first + field];
      if (value !== NO_VALUE) filled++;
      if (telling[field]) words += wordStarts[value + 1] - wordStarts[value];
    }
    return (words > 0 && filled * 2 > fields) || words >= TELLING_WORDS;
  }

  /** Takes a record out of the counts and of every later search. Its number is not used again. */
  remove(record: number): void {
    if (this.sourceOf.items[record] === REMOVED) return;
    if (record < this.counted) this.counter.count(this.records, record, -1);
    this.sourceOf.items[record] = REMOVED;
  }

  /** Brings the counts up to date, or as far as the record before `end`. */
  count(end = this.size): Counts {
    const { records, counter } = this;
    counter.allow(this.words.size, this.values.size);
    for (; this.counted < end; this.counted++) {
      if (records.sourceOf[this.counted] !== REMOVED) counter.count(records, this.counted, 1);
    }
    return counter.counts;
  }

  /** A view, which copies nothing and holds until the next change. */
  get records(): Records {
    return {
      size: this.size,
      fieldCount: this.fieldCount,
      within: this.sources.map(({ within }) => within),
      sourceOf: this.sourceOf.view(),
      informative: this.informative.view(),
      cells: this.cells.view(),
      textStarts: this.values.starts.view(),
      chars: this.values.chars.view(),
      numbers: this.numbers.view(),
      valueHashes: this.valueHashes.view(),
      wordStarts: this.wordStarts.view(),
      words: this.valueWords.view(),
      wordHashes: this.wordHashes.view(),
    };
  }

  /** The records with their own counts, or with those of a larger whole, by this store's numbers of words and values. */
  withCounts(counts = this.count()): CountedRecords {
    return withCounts(this.records, counts);
  }
}
