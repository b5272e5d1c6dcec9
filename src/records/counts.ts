import { Growing, shared } from "../collections/memory.ts";
import { COMPARING } from "../parameters.ts";
import { GRAM_COUNT, GramSet } from "../text/grams.ts";
import { loadGrams, MOST_WORDS, NO_VALUE, type Records } from "./records.ts";

/** How many records hold each word, value and trigram. They may be counted over more records than a store holds. */
export interface Counts {
  population: number;
  words: Int32Array;
  values: Int32Array;
  grams: Int32Array;
}

/** Of so many rows, trigrams are counted only where this divides the fingerprint, and then as many times over. */
export const gramStep = (rows: number): number =>
  2 ** Math.max(0, Math.floor(Math.log2(rows / COMPARING.recordsForGrams)));

/** Marks the count of a word that is yet to be counted, since a record counts once however often it has the word. */
const MET = 1 << 30;

/** Keeps the counts of the records that it is shown. */
export class Counter {
  private population = 0;
  private readonly words: Growing<Int32Array>;
  private readonly values: Growing<Int32Array>;
  private readonly grams = shared(Int32Array, GRAM_COUNT);
  private readonly gramSet = new GramSet(new Uint8Array(0));
  /** The words of the record being counted. */
  private met = new Int32Array(0);

  /** It starts with room for this many distinct words and values. */
  constructor(words = 64, values = 64) {
    this.words = new Growing(Int32Array, words, "shared");
    this.values = new Growing(Int32Array, values, "shared");
  }

  /** Makes room for this many distinct words and values. */
  allow(words: number, values: number): void {
    this.words.extendTo(words);
    this.values.extendTo(values);
  }

  /** Counts a record in, or with a `change` of -1 out. */
  count(records: Records, record: number, change: 1 | -1): void {
    this.countWords(records, record, change);
    this.countGrams(records, record, change);
  }

  countGrams(records: Records, record: number, change: number): void {
    const { gramSet, grams } = this;
    loadGrams(gramSet, records, record);
    // A count from a sample may be less than what is taken from it.
    for (let i = 0; i < gramSet.size; i++) grams[gramSet.grams[i]] = Math.max(0, grams[gramSet.grams[i]] + change);
  }

  countWords(records: Records, record: number, change: 1 | -1): void {
    const { fieldCount, cells, wordStarts, words } = records;
    const wordCounts = this.words.items;
    const valueCounts = this.values.items;
    if (this.met.length < fieldCount * MOST_WORDS) this.met = new Int32Array(fieldCount * MOST_WORDS);
    const { met } = this;
    let count = 0;
    this.population += change;
    for (let cell = record * fieldCount, end = cell + fieldCount; cell < end; cell++) {
      const value = cells[cell];
      if (value !== NO_VALUE) valueCounts[value] += change;
      for (let at = wordStarts[value]; at < wordStarts[value + 1]; at++) met[count++] = words[at];
    }
    for (let i = 0; i < count; i++) wordCounts[met[i]] |= MET;
    for (let i = 0; i < count; i++) if (wordCounts[met[i]] >= MET) wordCounts[met[i]] += change - MET;
  }

  get counts(): Counts {
    return { population: this.population, words: this.words.items, values: this.values.items, grams: this.grams };
  }
}

/** Rarity is IDF in twelfths, which fits a byte and keeps sums exact in any order. */
export const RARITY_STEPS = 12;

export function rarity(count: number, population: number): number {
  const idf = Math.log(Math.max(population, COMPARING.leastPopulation) / Math.max(count, 1));
  return Math.max(1, Math.round(RARITY_STEPS * idf));
}

/** Sentence vectors of one field, each of unit length. */
export interface Embedding {
  dimensions: number;
  vectors: Float32Array;
  /** For each record, the number of its vector. */
  vectorOf: Int32Array;
}

export function sentenceCosine({ vectors, vectorOf, dimensions }: Embedding, first: number, second: number): number {
  const a = vectorOf[first] * dimensions;
  const b = vectorOf[second] * dimensions;
  let dot = 0;
  for (let i = 0; i < dimensions; i++) dot += vectors[a + i] * vectors[b + i];
  return dot;
}

/** All that blocking and scoring read: records, and how rare their parts are. */
export interface CountedRecords extends Records {
  counts: Counts;
  /** The rarity of each count, as far as the common ones. */
  rarityByCount: Uint8Array;
  gramRarity: Uint8Array;
  /** By field, for those with an encoder. */
  embeddings: (Embedding | undefined)[];
  /** What is added to every count: 1 where the records are compared with a query that was not counted. */
  uncounted: number;
}

/** Few words have a higher count than this, and theirs is worked out each time. */
const TABLED_COUNTS = 1 << 18;

export function withCounts(records: Records, counts: Counts): CountedRecords {
  const rarityByCount = shared(Uint8Array, Math.min(counts.population + 1, TABLED_COUNTS));
  for (let count = 0; count < rarityByCount.length; count++) rarityByCount[count] = rarity(count, counts.population);
  const gramRarity = shared(Uint8Array, GRAM_COUNT);
  const counted = { ...records, counts, rarityByCount, gramRarity, embeddings: [], uncounted: 0 };
  for (let gram = 0; gram < GRAM_COUNT; gram++) counted.gramRarity[gram] = rarityOf(counted, counts.grams[gram]);
  return counted;
}

/**
 * The same records, to score with queries that the counts leave out. A model learned from pairs whose two records were
 * both counted, so every word and value is taken to be the query's too. No query's score then depends on another.
 */
export function withQuery(records: CountedRecords): CountedRecords {
  return { ...records, rarityByCount: records.rarityByCount.subarray(1), uncounted: 1 };
}

export function rarityOf(records: CountedRecords, count: number): number {
  const { rarityByCount } = records;
  return count < rarityByCount.length
    ? rarityByCount[count]
    : rarity(count + records.uncounted, records.counts.population);
}
