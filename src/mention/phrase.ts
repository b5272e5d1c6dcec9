/** The words of a row or of a name in their order, as a join reads them. */
import { type CountedRecords, rarity, rarityOf } from "../records/counts.ts";
import { textEnd } from "../records/records.ts";
import type { Plan, Reference } from "../schema/field.ts";
import { BAR } from "../text/lists.ts";
import { hashOfWord, kindOf, LETTERS, wordEnd } from "../text/words.ts";
import { FIELD_TYPES } from "../types/index.ts";
import { SMALL_WORDS } from "../types/words/organisations.ts";

const SMALL = new Set(Array.from(SMALL_WORDS, hashOfWord));
const LONGEST_SMALL = Math.max(...Array.from(SMALL_WORDS, ({ length }) => length));

/** By number: the reference's name and its details, and the fields in which a row may mention those. */
export function mentionFields({ fields }: Plan, reference: Reference) {
  const numberOf = (name?: string) => fields.findIndex((field) => field.name === name);
  const ofRow = [...fields.keys()].filter((at) => !["number", "date"].includes(FIELD_TYPES[fields[at].type].kind));
  return { name: numberOf(reference.name), details: reference.details.map(numberOf), ofRow };
}

/** Some words in their order, without the small ones. Weights run from 0, in every reference row, to 1, in one alone. */
export class Phrase {
  length = 0;
  weight = 0;
  readonly words: Int32Array;
  readonly hashes: Int32Array;
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly weights: Float64Array;
  readonly isLetters: Uint8Array;
  /** 1 where a small word was left out just before. */
  readonly followsSmall: Uint8Array;
  /** Where the value that was last read goes on: its next character, and its next word. */
  private char = 0;
  private word = 0;
  private limit = 0;
  private readonly rarest: number;

  constructor(
    private readonly records: CountedRecords,
    private readonly room: number,
  ) {
    [this.words, this.hashes, this.from, this.to] = [0, 1, 2, 3].map(() => new Int32Array(room));
    [this.isLetters, this.followsSmall] = [0, 1].map(() => new Uint8Array(room));
    this.weights = new Float64Array(room);
    this.rarest = rarity(1, records.counts.population);
  }

  clear(): void {
    this.length = this.weight = 0;
  }

  open(record: number, field: number): void {
    const { records } = this;
    const value = records.cells[record * records.fieldCount + field];
    this.char = records.textStarts[value];
    this.word = records.wordStarts[value];
    this.limit = textEnd(records, value);
  }

  /** Takes all the words of a record in these fields. */
  readAll(record: number, fields: number[]): void {
    this.clear();
    for (const field of fields) {
      this.open(record, field);
      while (this.read());
    }
  }

  /** Adds the next alternative of the open value, and says whether there was one. */
  read(): boolean {
    const { records, limit } = this;
    const { chars, words, wordHashes, counts } = records;
    if (this.char >= limit) return false;
    for (let followsSmall = 0; this.char < limit; ) {
      const from = this.char;
      const at = this.word++;
      this.char = wordEnd(chars, from, limit) + 1;
      if (chars[from] === BAR) break;
      if (this.char - from <= LONGEST_SMALL + 1 && SMALL.has(wordHashes[at])) followsSmall = 1;
      else if (this.length < this.room) {
        const i = this.length++;
        this.words[i] = words[at];
        this.hashes[i] = wordHashes[at];
        this.from[i] = from;
        this.to[i] = this.char - 1;
        this.weights[i] = rarityOf(records, counts.words[words[at]]) / this.rarest;
        this.weight += this.weights[i];
        this.isLetters[i] = Number(kindOf(wordHashes[at]) === LETTERS);
        this.followsSmall[i] = followsSmall;
        followsSmall = 0;
      }
    }
    return true;
  }
}
