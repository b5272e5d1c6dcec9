import { type CountedRecords, rarity } from "../store/counts.ts";
import { choose, gramCosine, loadGrams, MOST_CHARS, NO_VALUE } from "../store/records.ts";
import { GramSet } from "../text/grams.ts";
import { textOf } from "../text/words.ts";
import { align, WordSums } from "./alignment.ts";
import { WordList } from "./word-list.ts";

/** Stands for the whole record where a field is expected. */
export const WHOLE_RECORD = -1;

/**
 * Two records side by side, focused on one field at a time: what every measure reads.
 * One is reused for all pairs, and is quickest when pairs that share their first record come together.
 */
export class RecordPair {
  readonly chars: Uint16Array;
  readonly wordsA: WordList;
  readonly wordsB: WordList;
  readonly a = new WordSums();
  readonly b = new WordSums();
  /** The rarity of a word that only one record has, to scale others from 0 to 1. */
  readonly rarest: number;

  field = WHOLE_RECORD;
  valueA = 0;
  valueB = 0;
  /** The field's text in each record is `chars[fromA .. toA]` and `chars[fromB .. toB]`. */
  fromA = 0;
  toA = 0;
  fromB = 0;
  toB = 0;
  /** How many of the two records have the field. */
  present = 2;
  equal = false;

  private readonly recordGrams: GramSet;
  private readonly fieldGrams: GramSet;

  constructor(readonly records: CountedRecords) {
    this.chars = records.chars;
    this.wordsA = new WordList(records);
    this.wordsB = new WordList(records);
    this.rarest = rarity(1, records.counts.population);
    this.recordGrams = new GramSet(records.gramRarity);
    this.fieldGrams = new GramSet(records.gramRarity);
  }

  load(a: number, b: number): void {
    const { records, wordsA, wordsB } = this;
    choose(this.fieldGrams, records, a, b, wordsA.chosen, wordsB.chosen);
    if (a !== wordsA.record || records.lists.length > 0) {
      wordsA.load(a);
      loadGrams(this.recordGrams, records, a, MOST_CHARS, wordsA.chosen);
    }
    wordsB.load(b);
    align(records, wordsA, wordsB);
    align(records, wordsB, wordsA);
  }

  focus(field: number): void {
    const { wordsA, wordsB, chars } = this;
    const { fieldCount, cells } = this.records;
    const whole = field === WHOLE_RECORD;
    const first = whole ? 0 : field;
    const end = whole ? fieldCount : field + 1;
    this.field = field;
    this.a.take(wordsA, wordsA.fieldStarts[first], wordsA.fieldStarts[end], whole, chars);
    this.b.take(wordsB, wordsB.fieldStarts[first], wordsB.fieldStarts[end], whole, chars);
    this.present = (this.a.count > 0 ? 1 : 0) + (this.b.count > 0 ? 1 : 0);
    this.valueA = whole ? NO_VALUE : cells[wordsA.record * fieldCount + field];
    this.valueB = whole ? NO_VALUE : cells[wordsB.record * fieldCount + field];
    this.fromA = whole ? 0 : wordsA.textFrom[field];
    this.toA = whole ? 0 : wordsA.textTo[field];
    this.fromB = whole ? 0 : wordsB.textFrom[field];
    this.toB = whole ? 0 : wordsB.textTo[field];
    this.equal = this.valueA === this.valueB && this.valueA !== NO_VALUE;
    if (whole || !(wordsA.chosen[field] || wordsB.chosen[field])) return;
    this.equal = textOf(chars, this.fromA, this.toA) === textOf(chars, this.fromB, this.toB);
  }

  /** Of a value in focus: from 0, if every record has it, to 1. */
  rarityOfValue(value: number): number {
    return (value === this.valueA ? this.wordsA : this.wordsB).rarityOf(this.field, value) / this.rarest;
  }

  /** Of the field or record in focus. */
  trigramCosine(): number {
    const { recordGrams, fieldGrams, chars, wordsB, records } = this;
    if (this.field === WHOLE_RECORD) return gramCosine(recordGrams, records, wordsB.record, MOST_CHARS, wordsB.chosen);
    fieldGrams.clear();
    fieldGrams.add(chars, this.fromA, this.toA);
    fieldGrams.beginWalk();
    fieldGrams.meet(chars, this.fromB, this.toB);
    return fieldGrams.cosine();
  }
}
