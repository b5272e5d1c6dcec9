import { type CountedRecords, rarity, rarityOf } from "../store/counts.ts";
import { gramCosine, loadGrams, NO_VALUE, textEnd } from "../store/records.ts";
import { GramSet } from "../text/grams.ts";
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
    if (a !== this.wordsA.record) {
      this.wordsA.load(a);
      loadGrams(this.recordGrams, this.records, a);
    }
    this.wordsB.load(b);
    align(this.records, this.wordsA, this.wordsB);
    align(this.records, this.wordsB, this.wordsA);
  }

  focus(field: number): void {
    const { wordsA, wordsB, chars } = this;
    const { fieldCount, textStarts, cells } = this.records;
    const whole = field === WHOLE_RECORD;
    const first = whole ? 0 : field;
    const end = whole ? fieldCount : field + 1;
    this.field = field;
    this.a.take(wordsA, wordsA.fieldStarts[first], wordsA.fieldStarts[end], whole, chars);
    this.b.take(wordsB, wordsB.fieldStarts[first], wordsB.fieldStarts[end], whole, chars);
    this.present = (this.a.count > 0 ? 1 : 0) + (this.b.count > 0 ? 1 : 0);
    this.valueA = whole ? NO_VALUE : cells[wordsA.record * fieldCount + field];
    this.valueB = whole ? NO_VALUE : cells[wordsB.record * fieldCount + field];
    this.fromA = textStarts[this.valueA];
    this.toA = textEnd(this.records, this.valueA);
    this.fromB = textStarts[this.valueB];
    this.toB = textEnd(this.records, this.valueB);
    this.equal = this.valueA === this.valueB && this.valueA !== NO_VALUE;
  }

  /** From 0, for a value that every record has, to 1. */
  rarityOfValue(value: number): number {
    return rarityOf(this.records, this.records.counts.values[value]) / this.rarest;
  }

  /** Of the field or record in focus. */
  trigramCosine(): number {
    if (this.field === WHOLE_RECORD) return gramCosine(this.recordGrams, this.records, this.wordsB.record);
    const { fieldGrams, chars } = this;
    fieldGrams.clear();
    fieldGrams.add(chars, this.fromA, this.toA);
    fieldGrams.beginWalk();
    fieldGrams.meet(chars, this.fromB, this.toB);
    return fieldGrams.cosine();
  }
}
