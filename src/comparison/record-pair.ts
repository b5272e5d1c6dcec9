import { type CountedRecords, rarity } from "../records/counts.ts";
import { choose, gramCosine, loadGrams, MOST_CHARS, NO_VALUE, textEnd } from "../records/records.ts";
import { GramSet } from "../text/grams.ts";
import { haveEqualChars } from "../text/words.ts";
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

  recordA = -1;
  recordB = -1;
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
  /** What last set the `credits` of the field's words, so that several measures can read them. */
  creditedBy?: unknown;

  private isAligned = false;
  private readonly recordGrams: GramSet;
  private readonly fieldGrams: GramSet;
  /** The record whose trigrams are in `recordGrams`. */
  private gramsOf = -1;

  /** `siblings` has, for each field, the others of its type. */
  constructor(
    readonly records: CountedRecords,
    readonly siblings: number[][] = [],
  ) {
    this.chars = records.chars;
    this.wordsA = new WordList(records);
    this.wordsB = new WordList(records);
    this.rarest = rarity(1, records.counts.population);
    this.recordGrams = new GramSet(records.gramRarity);
    this.fieldGrams = new GramSet(records.gramRarity);
  }

  /** Takes up two records. Their words are not read until `align`, since their values alone often decide. */
  select(a: number, b: number): void {
    const { records, wordsA, wordsB } = this;
    this.recordA = a;
    this.recordB = b;
    this.isAligned = false;
    if (records.lists.length === 0) return;
    choose(this.fieldGrams, records, a, b, wordsA.chosen, wordsB.chosen);
    this.gramsOf = wordsA.record = -1;
    this.align();
  }

  /** Finds each record's words in the other, once. */
  align(): void {
    const { records, wordsA, wordsB } = this;
    if (this.isAligned) return;
    if (this.recordA !== wordsA.record) wordsA.load(this.recordA);
    wordsB.load(this.recordB);
    align(records, wordsA, wordsB);
    align(records, wordsB, wordsA);
    this.isAligned = true;
  }

  focus(field: number): void {
    const { records, wordsA, wordsB, chars } = this;
    const { fieldCount, cells, textStarts } = records;
    const valueA = cells[this.recordA * fieldCount + field];
    const valueB = cells[this.recordB * fieldCount + field];
    this.field = field;
    this.creditedBy = undefined;
    this.valueA = valueA;
    this.valueB = valueB;
    this.present = Number(valueA !== NO_VALUE) + Number(valueB !== NO_VALUE);
    this.equal = valueA === valueB && valueA !== NO_VALUE;
    const spanA = wordsA.chosen[field];
    const spanB = wordsB.chosen[field];
    this.fromA = spanA ? spanA.from : textStarts[valueA];
    this.toA = spanA ? spanA.to : textEnd(records, valueA);
    this.fromB = spanB ? spanB.from : textStarts[valueB];
    this.toB = spanB ? spanB.to : textEnd(records, valueB);
    if (spanA || spanB) this.equal = haveEqualChars(chars, this.fromA, this.toA, this.fromB, this.toB);
  }

  focusOnRecords(): void {
    this.field = WHOLE_RECORD;
    this.equal = false;
    this.sumWords();
    this.present = Number(this.a.count > 0) + Number(this.b.count > 0);
  }

  /** Of the commoner value in focus: from 0, if every record has it, to 1. */
  lesserRarity(): number {
    const { wordsA, wordsB, field } = this;
    return Math.min(wordsA.rarityOf(field, this.valueA), wordsB.rarityOf(field, this.valueB)) / this.rarest;
  }

  /** Of the field or record in focus. */
  trigramCosine(): number {
    const { recordGrams, fieldGrams, chars, records, recordA } = this;
    if (this.field === WHOLE_RECORD) {
      if (this.gramsOf !== recordA) loadGrams(recordGrams, records, recordA, MOST_CHARS, this.wordsA.chosen);
      this.gramsOf = recordA;
      return gramCosine(recordGrams, records, this.recordB, MOST_CHARS, this.wordsB.chosen);
    }
    fieldGrams.clear();
    fieldGrams.add(chars, this.fromA, this.toA);
    fieldGrams.beginWalk();
    fieldGrams.meet(chars, this.fromB, this.toB);
    return fieldGrams.cosine();
  }

  /** Sums the aligned words in focus into `a` and `b`. */
  sumWords(): void {
    const { wordsA, wordsB, chars, field } = this;
    const whole = field === WHOLE_RECORD;
    const firstField = whole ? 0 : field;
    const end = whole ? this.records.fieldCount : field + 1;
    this.a.take(wordsA, wordsA.fieldStarts[firstField], wordsA.fieldStarts[end], whole, chars);
    this.b.take(wordsB, wordsB.fieldStarts[firstField], wordsB.fieldStarts[end], whole, chars);
  }
}
