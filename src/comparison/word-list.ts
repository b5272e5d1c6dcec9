import { type CountedRecords, rarityOf } from "../records/counts.ts";
import { MOST_WORDS, textEnd } from "../records/records.ts";
import type { Chosen } from "../text/lists.ts";
import { JOINER, SPACE } from "../text/words.ts";

// Where a word is found in a record: nowhere; with a typo, or spaced differently; in another field; or in its own.
export const LONE = 0;
export const LOOSE = 1;
export const ELSEWHERE = 2;
export const SAME_FIELD = 3;

/** The size of the tables that words and spellings are looked up in. A long record fills a few hundred slots. */
const SLOT_BITS = 12;
const MASK = (1 << SLOT_BITS) - 1;
const slotOf = (threeChars: number) => Math.imul(threeChars, 0x9e3779b1) >>> (32 - SLOT_BITS);
const roll = (threeChars: number, char: number) => ((threeChars & 0xfffff) << 10) | (char & 0x3ff);

/** One record's words, each once per field, refilled for each record so that nothing is allocated. */
export class WordList {
  record = -1;
  /** Field f has the words `fieldStarts[f] .. fieldStarts[f + 1]`. */
  readonly fieldStarts: Int32Array;
  /** The characters of each field that are compared. */
  readonly textFrom: Uint32Array;
  readonly textTo: Uint32Array;
  /** Set before `load`. It has a place for every field, since reading past an array's end is slow. */
  readonly chosen: Chosen;
  readonly words: Int32Array;
  readonly fields: Int32Array;
  /** Each holds its word's kind too. */
  readonly hashes: Int32Array;
  readonly rarities: Uint8Array;
  /** Where each word's characters are, and its first and last character in one number. */
  readonly from: Uint32Array;
  readonly to: Uint32Array;
  readonly ends: Int32Array;
  /** 1 where no earlier field has the word. */
  readonly isFirst: Uint8Array;
  /** The alignment: where each word was found in the other record of the pair, and how nearly if loosely. */
  readonly found: Uint8Array;
  readonly credits: Float64Array;

  /** The words of each slot are a chain: the position of the last, and for each word that of the one before, or -1. */
  private readonly last = new Int32Array(MASK + 1).fill(-1);
  private readonly before: Int32Array;
  /** For each three characters that follow one another, whatever separates them: the latest load that had them. */
  private readonly spelling = new Uint8Array(MASK + 1);
  private loads = 0;

  constructor(private readonly records: CountedRecords) {
    const room = records.fieldCount * MOST_WORDS;
    this.fieldStarts = new Int32Array(records.fieldCount + 1);
    [this.textFrom, this.textTo, this.from, this.to] = [0, 1, 2, 3].map(() => new Uint32Array(room));
    [this.words, this.fields, this.hashes, this.ends, this.before] = [0, 1, 2, 3, 4].map(() => new Int32Array(room));
    [this.rarities, this.isFirst, this.found] = [0, 1, 2].map(() => new Uint8Array(room));
    this.chosen = Array.from({ length: records.fieldCount });
    this.credits = new Float64Array(room);
  }

  load(record: number): void {
    const { records, fieldStarts, last, before, isFirst, fields, hashes, rarities, from, to, ends } = this;
    const { fieldCount, cells, wordStarts, words, wordHashes, textStarts, chars, counts } = records;
    this.record = record;
    this.loads = (this.loads + 1) & 255;
    for (let i = 0; i < fieldStarts[fieldCount]; i++) last[this.words[i] & MASK] = -1;
    for (let field = 0, count = 0; field < fieldCount; fieldStarts[++field] = count) {
      const value = cells[record * fieldCount + field];
      const span = this.chosen[field];
      const limit = span ? span.to : textEnd(records, value);
      let start = span ? span.from : textStarts[value];
      this.textFrom[field] = start;
      this.textTo[field] = limit;
      this.spell(start, limit, count);
      for (let at = wordStarts[value] + (span?.skipped ?? 0), next = count; start < limit; at++) {
        const word = words[at];
        const known = this.whereIs(word, field);
        from[count] = start;
        to[count] = to[next++];
        start = to[count] + 1;
        if (known === SAME_FIELD) continue;
        before[count] = last[word & MASK];
        last[word & MASK] = count;
        isFirst[count] = known === LONE ? 1 : 0;
        this.words[count] = word;
        fields[count] = field;
        hashes[count] = wordHashes[at];
        ends[count] = (chars[from[count]] << 16) | chars[start - 2];
        rarities[count++] = rarityOf(records, counts.words[word]);
      }
    }
  }

  /** Of a field's value. Only whole lists are counted, so an alternative is taken to be no rarer than its words. */
  rarityOf(field: number, value: number): number {
    const whole = rarityOf(this.records, this.records.counts.values[value]);
    if (!this.chosen[field]) return whole;
    let sum = 0;
    for (let i = this.fieldStarts[field]; i < this.fieldStarts[field + 1]; i++) sum += this.rarities[i];
    return Math.min(whole, sum);
  }

  /** Where the record has this very word, which stands in `field` of another. */
  whereIs(word: number, field: number): number {
    let found = LONE;
    for (let at = this.last[word & MASK]; at >= 0; at = this.before[at]) {
      if (this.words[at] === word) found = Math.max(found, this.fields[at] === field ? SAME_FIELD : ELSEWHERE);
    }
    return found;
  }

  /** The first field that has the word, which some field must. */
  firstFieldOf(word: number): number {
    let at = this.last[word & MASK];
    while (this.words[at] !== word || this.isFirst[at] === 0) at = this.before[at];
    return this.fields[at];
  }

  /** False only if the record cannot have these three or more characters, however spaced. It saves most searches. */
  maySpell(from: number, to: number): boolean {
    const { chars } = this.records;
    for (let at = from + 2, three = roll(roll(0, chars[from]), chars[from + 1]); at < to; at++) {
      three = roll(three, chars[at]);
      if (this.spelling[slotOf(three)] !== this.loads) return false;
    }
    return true;
  }

  /** Notes a text's spelling, and writes where its words end from `to[next]` on. No branch tests for those ends. */
  private spell(from: number, limit: number, next: number): void {
    const { spelling, loads, to } = this;
    const { chars } = this.records;
    for (let at = from, three = 0; at < limit; at++) {
      const char = chars[at];
      const isEnd = (((char ^ SPACE) - 1) | ((char ^ JOINER) - 1)) >>> 31;
      to[next] = at;
      next += isEnd;
      three ^= (three ^ roll(three, char)) & (isEnd - 1);
      spelling[slotOf(three)] = loads;
    }
    to[next] = limit;
  }
}
