import { type Corpus, gramCosine, loadGrams, rarity } from "../store/counts.ts";
import { GramSet } from "../text/grams.ts";
import { align, Tally } from "./alignment.ts";
import { WordList } from "./word-list.ts";

/** Stands for the whole record where a field is expected. */
export const WHOLE_RECORD = -1;

/**
 * Two records side by side, focused on one field at a time: what every measure reads.
 * One is reused for all pairs, and is quickest when pairs that share their first record come together.
 */
export class Comparison {
  readonly chars: Uint16Array;
  readonly wordsA: WordList;
  readonly wordsB: WordList;
  readonly a = new Tally();
  readonly b = new Tally();
  /** The rarity of a word that only one record has, to scale others from 0 to 1. */
  readonly rarest: number;

  field = WHOLE_RECORD;
  cellA = 0;
  cellB = 0;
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

  constructor(readonly corpus: Corpus) {
    this.chars = corpus.chars;
    this.wordsA = new WordList(corpus);
    this.wordsB = new WordList(corpus);
    this.rarest = rarity(1, corpus.population);
    this.recordGrams = new GramSet(corpus.gramRarity);
    this.fieldGrams = new GramSet(corpus.gramRarity);
  }

  load(a: number, b: number): void {
    if (a !== this.wordsA.record) {
      this.wordsA.load(a);
      loadGrams(this.recordGrams, this.corpus, a);
    }
    this.wordsB.load(b);
    align(this.corpus, this.wordsA, this.wordsB);
    align(this.corpus, this.wordsB, this.wordsA);
  }

  focus(field: number): void {
    const { wordsA, wordsB, chars } = this;
    const { fieldCount, textStarts, values } = this.corpus;
    const whole = field === WHOLE_RECORD;
    const first = whole ? 0 : field;
    const end = whole ? fieldCount : field + 1;
    this.field = field;
    this.a.take(wordsA, wordsA.fieldStarts[first], wordsA.fieldStarts[end], whole, chars);
    this.b.take(wordsB, wordsB.fieldStarts[first], wordsB.fieldStarts[end], whole, chars);
    this.present = (this.a.count > 0 ? 1 : 0) + (this.b.count > 0 ? 1 : 0);
    this.cellA = wordsA.record * fieldCount + first;
    this.cellB = wordsB.record * fieldCount + first;
    this.fromA = textStarts[this.cellA];
    this.toA = textStarts[this.cellA + end - first];
    this.fromB = textStarts[this.cellB];
    this.toB = textStarts[this.cellB + end - first];
    this.equal = !whole && this.present === 2 && values[this.cellA] === values[this.cellB];
  }

  /** Of the field or record in focus. */
  trigramCosine(): number {
    if (this.field === WHOLE_RECORD) return gramCosine(this.recordGrams, this.corpus, this.wordsB.record);
    const { fieldGrams, chars } = this;
    fieldGrams.clear();
    fieldGrams.add(chars, this.fromA, this.toA);
    fieldGrams.beginWalk();
    fieldGrams.meet(chars, this.fromB, this.toB);
    return fieldGrams.cosine();
  }
}
