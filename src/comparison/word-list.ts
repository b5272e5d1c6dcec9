import { type CountedRecords, rarityOf } from "../records/counts.ts";
import { MOST_WORDS, textEnd } from "../records/records.ts";
import type { Chosen } from "../text/lists.ts";
import { isSeparator } from "../text/words.ts";

/** A long record sets a few hundred of these bits. */
const SPELLING_BITS = 12;
const bitOf = (threeChars: number) => Math.imul(threeChars, 0x9e3779b1) >>> (32 - SPELLING_BITS);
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
  /** Where each word's characters are. */
  readonly from: Uint32Array;
  readonly to: Uint32Array;
  /** 1 where no earlier field has the word. */
  readonly isFirst: Uint8Array;
  /** The alignment: where each word was found in the other record of the pair, and how nearly if loosely. */
  readonly found: Uint8Array;
  readonly credits: Float64Array;

  /** The same word's position in a later field, or -1. */
  private readonly later: Int32Array;
  private readonly slots: Int32Array;
  private mask = 0;
  /** A bit for each three characters that follow one another in the record, whatever separates them. */
  private readonly spelling = new Int32Array(2 ** SPELLING_BITS / 32);
  private lastChars = 0;

  constructor(private readonly records: CountedRecords) {
    const room = records.fieldCount * MOST_WORDS;
    this.fieldStarts = new Int32Array(records.fieldCount + 1);
    [this.textFrom, this.textTo, this.from, this.to] = [0, 1, 2, 3].map(() => new Uint32Array(room));
    [this.words, this.fields, this.hashes, this.later] = [0, 1, 2, 3].map(() => new Int32Array(room));
    [this.rarities, this.isFirst, this.found] = [0, 1, 2].map(() => new Uint8Array(room));
    this.chosen = Array.from({ length: records.fieldCount });
    this.credits = new Float64Array(room);
    this.slots = new Int32Array(room * 16);
  }

  load(record: number): void {
    const { records, textFrom, textTo, slots, later, isFirst, fields, hashes, rarities, from, to } = this;
    const { fieldCount, cells, wordStarts, words, wordHashes, textStarts, chars, counts } = records;
    const firstCell = record * fieldCount;
    this.record = record;
    this.spelling.fill(0);
    let total = 0;
    for (let cell = firstCell; cell < firstCell + fieldCount; cell++)
      total += wordStarts[cells[cell] + 1] - wordStarts[cells[cell]];
    this.mask = (8 << (31 - Math.clz32(total + 1))) - 1;
    slots.fill(-1, 0, this.mask + 1);
    let count = 0;
    for (let field = 0; field < fieldCount; field++) {
      const fieldStart = count;
      const value = cells[firstCell + field];
      const span = this.chosen[field];
      const limit = span ? span.to : textEnd(records, value);
      textFrom[field] = span ? span.from : textStarts[value];
      textTo[field] = limit;
      for (let at = wordStarts[value] + (span?.skipped ?? 0), end = textFrom[field] - 1; end + 1 < limit; at++) {
        from[count] = end + 1;
        end = this.spell(chars, end + 1, limit);
        const slot = this.slotOf(words[at]);
        let earlier = slots[slot];
        while (earlier >= 0 && later[earlier] >= 0) earlier = later[earlier];
        if (earlier >= fieldStart) continue;
        if (earlier < 0) slots[slot] = count;
        else later[earlier] = count;
        later[count] = -1;
        isFirst[count] = earlier >>> 31;
        this.words[count] = words[at];
        fields[count] = field;
        hashes[count] = wordHashes[at];
        rarities[count] = rarityOf(records, counts.words[words[at]]);
        to[count++] = end;
      }
      this.fieldStarts[field + 1] = count;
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

  /** The word's first position in the record, or -1. */
  find(word: number): number {
    return this.slots[this.slotOf(word)];
  }

  /** Whether the word first found at `position` stands in this field. */
  standsIn(position: number, field: number): boolean {
    let at = position;
    while (at >= 0 && at < this.fieldStarts[field]) at = this.later[at];
    return at >= 0 && at < this.fieldStarts[field + 1];
  }

  /** False only if the record cannot have these three or more characters, however spaced. It saves most searches. */
  maySpell(from: number, to: number): boolean {
    const { chars } = this.records;
    for (let at = from + 2, last = roll(roll(0, chars[from]), chars[from + 1]); at < to; at++) {
      last = roll(last, chars[at]);
      const bit = bitOf(last);
      if ((this.spelling[bit >> 5] & (1 << bit)) === 0) return false;
    }
    return true;
  }

  /** Notes the spelling of the word that starts here, and gives its end. */
  private spell(chars: Uint16Array, from: number, limit: number): number {
    const { spelling } = this;
    let last = this.lastChars;
    let at = from;
    for (; at < limit && !isSeparator(chars[at]); at++) {
      last = roll(last, chars[at]);
      spelling[bitOf(last) >> 5] |= 1 << bitOf(last);
    }
    this.lastChars = last;
    return at;
  }

  private slotOf(word: number): number {
    let slot = (Math.imul(word, 0x9e3779b1) >>> 15) & this.mask;
    while (this.slots[slot] >= 0 && this.words[this.slots[slot]] !== word) slot = (slot + 1) & this.mask;
    return slot;
  }
}
