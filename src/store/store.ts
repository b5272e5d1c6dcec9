import { scramble } from "../collections/hash.ts";
import { Growing } from "../collections/memory.ts";
import { UNIT_WORDS } from "../text/units.ts";
import { charsOf, wordEnd, wordHasher } from "../text/words.ts";
import { type CountedRecords, Counter, type Counts, withCounts } from "./counts.ts";
import { isInformative, MOST_CHARS, NO_VALUE, REMOVED, type Records, type SourceLayout } from "./records.ts";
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

/** The number of a text that two cells gave. One that did not parse may fold to the text of one that did. */
export const eitherNumber = (a: number, b: number): number => (a > b || Number.isNaN(b) ? a : b);

/** Normalised records of any number of sources, added one by one. Each distinct value, and each word, is kept once. */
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
  addValue(field: number, source: Uint16Array, from: number, to: number, number: number): number {
    const { numbers } = this;
    if (from === to && numbers.length > 0) return NO_VALUE;
    const hash = hashValue(source, from, to, field);
    const value = this.values.add(source, from, to, hash, field);
    if (value < numbers.length) numbers.items[value] = eitherNumber(numbers.items[value], number);
    else {
      numbers.push(number);
      this.valueHashes.push(hash);
      this.addWords(source, from, Math.min(to, from + MOST_CHARS));
    }
    return value;
  }

  private addWords(source: Uint16Array, from: number, limit: number): void {
    const { valueWords, wordHashes } = this;
    for (let at = from, end = at; at < limit; at = end + 1) {
      end = wordEnd(source, at, limit);
      const hash = hashWord(source, at, end);
      wordHashes.reserve(1);
      wordHashes.items[wordHashes.length++] = hash;
      valueWords.reserve(1);
      valueWords.items[valueWords.length++] = this.words.add(source, at, end, hash);
    }
    this.wordStarts.push(valueWords.length);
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
    informative.items[informative.length++] = Number(
      isInformative(this.sources[source], this.wordStarts.items, cells, first),
    );
    sourceOf.reserve(1);
    sourceOf.items[sourceOf.length++] = source;
    return this.size - 1;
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
      lists: this.sources[0].lists,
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
