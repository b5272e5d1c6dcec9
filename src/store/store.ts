import { Growing } from "../collections/memory.ts";
import { isInformative, MOST_CHARS, NO_VALUE, type Records, type SourceLayout } from "../records/records.ts";
import { hashValue, Vocabulary } from "../records/vocabulary.ts";
import { charsOf, hashWord, wordEnd } from "../text/words.ts";

/** The number of a text that two cells gave. One that did not parse may fold to the text of one that did. */
export const eitherNumber = (a: number, b: number): number => (a > b || Number.isNaN(b) ? a : b);

/** Normalised records of any number of sources, added one by one. Each distinct value, and each word, is kept once. */
export class Store {
  readonly values = new Vocabulary();
  readonly words = new Vocabulary();
  private readonly arrays;

  /** Arrays that grow by doubling leave as much again behind, so `room` makes them large enough at once. */
  constructor(
    readonly fieldCount: number,
    readonly sources: SourceLayout[],
    { records, values, words, chars } = { records: 64, values: 64, words: 64, chars: 256 },
  ) {
    this.arrays = {
      sourceOf: new Growing(Uint16Array, records, "shared"),
      informative: new Growing(Uint8Array, records, "shared"),
      cells: new Growing(Int32Array, records * fieldCount, "shared"),
      textStarts: new Growing(Uint32Array, values, "shared"),
      chars: new Growing(Uint16Array, chars, "shared"),
      numbers: new Growing(Float64Array, values, "shared"),
      valueHashes: new Growing(Int32Array, values, "shared"),
      wordStarts: new Growing(Uint32Array, values, "shared"),
      words: new Growing(Int32Array, words, "shared"),
      wordHashes: new Growing(Int32Array, words, "shared"),
    };
    for (const starts of [this.arrays.textStarts, this.arrays.wordStarts]) starts.push(0);
    // The first value, which is empty, is NO_VALUE.
    this.addValue(0, new Uint16Array(0), Number.NaN);
  }

  get size(): number {
    return this.arrays.sourceOf.length;
  }

  /** The number of a field's value, which is new if the value is. */
  addValue(field: number, text: Uint16Array, number: number): number {
    const { chars, textStarts, numbers, valueHashes, wordStarts, words, wordHashes } = this.arrays;
    if (text.length === 0 && numbers.length > 0) return NO_VALUE;
    const [from, hash] = [chars.length, hashValue(text, 0, text.length, field)];
    chars.append(text);
    const value = this.values.numberOf(chars.items, from, chars.length, hash);
    if (value < numbers.length) {
      chars.length = from;
      numbers.items[value] = eitherNumber(numbers.items[value], number);
      return value;
    }
    for (let at = from, end = at, limit = Math.min(chars.length, from + MOST_CHARS); at < limit; at = end + 1) {
      end = wordEnd(chars.items, at, limit);
      wordHashes.push(hashWord(chars.items, at, end));
      words.push(this.words.numberOf(chars.items, at, end, wordHashes.items[words.length]));
    }
    numbers.push(number);
    valueHashes.push(hash);
    textStarts.push(chars.length);
    wordStarts.push(words.length);
    return value;
  }

  /** Adds a record from the normalised value of each field, and gives its number. */
  add(source: number, values: readonly { text: string; number: number }[]): number {
    const cells = values.map(({ text, number }, field) => this.addValue(field, charsOf(text), number));
    return this.addCells(source, Int32Array.from(cells), 0);
  }

  /** As `add`, for values that are in the store already and whose numbers start at `from[first]`. */
  addCells(source: number, from: Int32Array, first: number): number {
    const { cells, informative, sourceOf, wordStarts } = this.arrays;
    cells.append(from.subarray(first, first + this.fieldCount));
    informative.push(Number(isInformative(this.sources[source], wordStarts.items, from, first)));
    sourceOf.push(source);
    return this.size - 1;
  }

  /** A view, which copies nothing and holds until the next change. */
  get records(): Records {
    const { size, fieldCount, sources } = this;
    const views = Object.fromEntries(Object.entries(this.arrays).map(([name, list]) => [name, list.view()]));
    const arrays = views as Pick<Records, keyof Store["arrays"]>;
    return { size, fieldCount, within: sources.map(({ within }) => within), lists: sources[0].lists, ...arrays };
  }
}
