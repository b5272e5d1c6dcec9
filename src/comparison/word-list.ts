import type { CountedRecords } from "../store/counts.ts";
import { rarityOf } from "../store/counts.ts";
import { MOST_CHARS, textEnd } from "../store/records.ts";
import { wordEnd } from "../text/words.ts";

/** One record's words, each once per field, refilled for each record so that nothing is allocated. */
export class WordList {
  record = -1;
  /** Field f has the words `fieldStarts[f] .. fieldStarts[f + 1]`. */
  readonly fieldStarts: Int32Array;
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

  constructor(private readonly records: CountedRecords) {
    const room = records.fieldCount * (MOST_CHARS / 2 + 1);
    this.fieldStarts = new Int32Array(records.fieldCount + 1);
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
    const { records } = this;
    const { fieldCount, cells, wordStarts, words, wordHashes, textStarts, chars, counts } = records;
    const firstCell = record * fieldCount;
    this.record = record;
    let total = 0;
    for (let cell = firstCell; cell < firstCell + fieldCount; cell++)
      total += wordStarts[cells[cell] + 1] - wordStarts[cells[cell]];
    this.mask = (4 << (31 - Math.clz32(total + 1))) - 1;
    for (let slot = 0; slot <= this.mask; slot++) this.slots[slot] = -1;
    let count = 0;
    for (let field = 0, cell = firstCell; field < fieldCount; field++, cell++) {
      const fieldStart = count;
      const value = cells[cell];
      const limit = textEnd(records, value);
      let to = textStarts[value] - 1;
      for (let at = wordStarts[value], end = wordStarts[value + 1]; at < end; at++) {
        const from = to + 1;
        to = wordEnd(chars, from, limit);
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

  private slotOf(word: number): number {
    let slot = (Math.imul(word, 0x9e3779b1) >>> 15) & this.mask;
    while (this.slots[slot] >= 0 && this.words[this.slots[slot]] !== word) slot = (slot + 1) & this.mask;
    return slot;
  }
}
