import { type CountedRecords, rarityOf } from "../store/counts.ts";
import { MOST_WORDS, textEnd } from "../store/records.ts";
import type { Chosen } from "../text/lists.ts";
import { isSeparator, wordEnd } from "../text/words.ts";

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
  /** Each holds its word's kind too. */
  readonly hashes: Int32Array;
  readonly rarities: Uint8Array;
  /** Where each word's characters are. */
  readonly from: Uint32Array;
  readonly to: Uint32Array;
  /** 1 where no earlier field has the word. */
  readonly isFirst: Uint8Array;
  /** Where each word was found in the other record of the pair. */
  readonly found: Uint8Array;

  /** The same word's position in a later field, or -1. */
  private readonly later: Int32Array;
  private readonly slots: Int32Array;
  private mask = 0;
  /** A bit for each three characters that follow one another in the record, whatever separates them. */
  private readonly spelling = new Int32Array(2 ** SPELLING_BITS / 32);
  private isSpelt = false;

  constructor(private readonly records: CountedRecords) {
    const room = records.fieldCount * MOST_WORDS;
    this.fieldStarts = new Int32Array(records.fieldCount + 1);
    [this.textFrom, this.textTo] = [0, 1].map(() => new Uint32Array(records.fieldCount));
    this.chosen = Array.from({ length: records.fieldCount });
    this.words = new Int32Array(room);
    this.hashes = new Int32Array(room);
    this.rarities = new Uint8Array(room);
    this.from = new Uint32Array(room);
    this.to = new Uint32Array(room);
    this.isFirst = new Uint8Array(room);
    this.found = new Uint8Array(room);
    this.later = new Int32Array(room);
    this.slots = new Int32Array(room * 8);
  }

  load(record: number): void {
    const { records, textFrom, textTo } = this;
    const { fieldCount, cells, wordStarts, words, wordHashes, textStarts, chars, counts } = records;
    const firstCell = record * fieldCount;
    this.record = record;
    this.isSpelt = false;
    let total = 0;
    for (let cell = firstCell; cell < firstCell + fieldCount; cell++)
      total += wordStarts[cells[cell] + 1] - wordStarts[cells[cell]];
    this.mask = (4 << (31 - Math.clz32(total + 1))) - 1;
    for (let slot = 0; slot <= this.mask; slot++) this.slots[slot] = -1;
    let count = 0;
    for (let field = 0, cell = firstCell; field < fieldCount; field++, cell++) {
      const fieldStart = count;
      const value = cells[cell];
      const span = this.chosen[field];
      textFrom[field] = span ? span.from : textStarts[value];
      textTo[field] = span ? span.to : textEnd(records, value);
      for (let at = wordStarts[value] + (span?.skipped ?? 0), to = textFrom[field] - 1; to + 1 < textTo[field]; at++) {
        const from = to + 1;
        to = wordEnd(chars, from, textTo[field]);
        const slot = this.slotOf(words[at]);
        let earlier = this.slots[slot];
        while (earlier >= 0 && this.later[earlier] >= 0) earlier = this.later[earlier];
        if (earlier >= fieldStart) continue;
        if (earlier < 0) this.slots[slot] = count;
        else this.later[earlier] = count;
        this.later[count] = -1;
        this.isFirst[count] = earlier < 0 ? 1 : 0;
        this.words[count] = words[at];
        this.hashes[count] = wordHashes[at];
        this.rarities[count] = rarityOf(records, counts.words[words[at]]);
        this.from[count] = from;
        this.to[count++] = to;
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
    if (!this.isSpelt) this.readSpelling();
    const { chars } = this.records;
    for (let at = from + 2, last = roll(roll(0, chars[from]), chars[from + 1]); at < to; at++) {
      last = roll(last, chars[at]);
      const bit = bitOf(last);
      if ((this.spelling[bit >> 5] & (1 << bit)) === 0) return false;
    }
    return true;
  }

  private readSpelling(): void {
    const { spelling, textFrom, textTo } = this;
    const { fieldCount, chars } = this.records;
    this.isSpelt = true;
    spelling.fill(0);
    for (let field = 0, last = 0; field < fieldCount; field++) {
      for (let at = textFrom[field], end = textTo[field]; at < end; at++) {
        if (isSeparator(chars[at])) continue;
        last = roll(last, chars[at]);
        const bit = bitOf(last);
        spelling[bit >> 5] |= 1 << bit;
      }
    }
  }

  private slotOf(word: number): number {
    let slot = (Math.imul(word, 0x9e3779b1) >>> 15) & this.mask;
    while (this.slots[slot] >= 0 && this.words[this.slots[slot]] !== word) slot = (slot + 1) & this.mask;
    return slot;
  }
}
