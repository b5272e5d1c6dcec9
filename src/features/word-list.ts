import type { Corpus } from "../store/counts.ts";
import { MOST_CHARS } from "../store/records.ts";
import { wordEnd } from "../text/words.ts";

/** One record's words, each once per field, refilled for each record so that nothing is allocated. */
export class WordList {
  record = -1;
  /** Field f has the words `fieldStarts[f] .. fieldStarts[f + 1]`. */
  readonly fieldStarts: Int32Array;
  readonly words: Int32Array;
  readonly rarities: Uint8Array;
  /** Where each word's characters are. */
  readonly from: Uint32Array;
  readonly to: Uint32Array;
  /** 1 where no earlier field has the word. */
  readonly isFirst: Uint8Array;
  /** How each word fared in the other record of the pair. */
  readonly fates: Uint8Array;

  /** The same word's position in a later field, or -1. */
  private readonly later: Int32Array;
  private readonly slots: Int32Array;
  private mask = 0;

  constructor(private readonly corpus: Corpus) {
    const room = corpus.fieldCount * (MOST_CHARS / 2 + 1);
    this.fieldStarts = new Int32Array(corpus.fieldCount + 1);
    this.words = new Int32Array(room);
    this.rarities = new Uint8Array(room);
    this.from = new Uint32Array(room);
    this.to = new Uint32Array(room);
    this.isFirst = new Uint8Array(room);
    this.fates = new Uint8Array(room);
    this.later = new Int32Array(room);
    this.slots = new Int32Array(room * 8);
  }

  load(record: number): void {
    const { fieldCount, wordStarts, words, wordRarity, textStarts, chars } = this.corpus;
    const firstCell = record * fieldCount;
    this.record = record;
    this.mask = (4 << (31 - Math.clz32(wordStarts[firstCell + fieldCount] - wordStarts[firstCell] + 1))) - 1;
    for (let slot = 0; slot <= this.mask; slot++) this.slots[slot] = -1;
    let count = 0;
    for (let field = 0, cell = firstCell; field < fieldCount; field++, cell++) {
      const fieldStart = count;
      const textEnd = textStarts[cell + 1];
      let to = textStarts[cell] - 1;
      for (let at = wordStarts[cell], end = wordStarts[cell + 1]; at < end; at++) {
        const from = to + 1;
        to = wordEnd(chars, from, textEnd);
        const slot = this.slotOf(words[at]);
        let earlier = this.slots[slot];
        while (earlier >= 0 && this.later[earlier] >= 0) earlier = this.later[earlier];
        if (earlier >= fieldStart) continue;
        if (earlier < 0) this.slots[slot] = count;
        else this.later[earlier] = count;
        this.later[count] = -1;
        this.isFirst[count] = earlier < 0 ? 1 : 0;
        this.words[count] = words[at];
        this.rarities[count] = wordRarity[at];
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
    let slot = (word >>> 2) & this.mask;
    while (this.slots[slot] >= 0 && this.words[this.slots[slot]] !== word) slot = (slot + 1) & this.mask;
    return slot;
  }
}
