import { shared } from "../collections/memory.ts";
import { GRAM_COUNT, GramSet } from "../text/grams.ts";
import { TermCounts } from "../text/term-counts.ts";
import { MOST_CHARS, prefetchText, type Records } from "./records.ts";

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

/** Records, and how rare each of their words, values and trigrams is in the tables being matched. */
export interface Corpus extends Records {
  linking: boolean;
  /** In linking, the left records come first. In deduplication, all are left. */
  leftSize: number;
  /** How many records the counts were taken over: more than `size` if this is one batch of a larger table. */
  population: number;
  wordRarity: Uint8Array;
  valueRarity: Uint8Array;
  gramRarity: Uint8Array;
  /** By field, for those with an encoder. */
  embeddings: (Embedding | undefined)[];
}

/** Rarity is IDF in twelfths, which fits a byte and keeps sums exact in any order. */
export const RARITY_STEPS = 12;
/** In a table of a few rows, a word in most of them is still no common word. */
const LEAST_POPULATION = 100;

export function rarity(count: number, population: number): number {
  const idf = Math.log(Math.max(population, LEAST_POPULATION) / Math.max(count, 1));
  return Math.max(1, Math.round(RARITY_STEPS * idf));
}

const PREFETCHED_RECORDS = 16;
const PREFETCHED_TERMS = 256;

/** A corpus whose rarities are yet to be written. */
export function emptyCorpus(records: Records, linking: boolean, leftSize: number, population = records.size): Corpus {
  return {
    ...records,
    linking,
    leftSize,
    population,
    wordRarity: shared(Uint8Array, records.words.length),
    valueRarity: shared(Uint8Array, records.values.length),
    gramRarity: shared(Uint8Array, GRAM_COUNT),
    embeddings: [],
  };
}

/** Counts the records that hold each word and each whole value. Threads take a shard of the terms each. */
export function countTerms(records: Records, shard = 0, shards = 1): TermCounts {
  const { size, fieldCount, wordStarts, words, values } = records;
  const counts = new TermCounts(shard, shards, (words.length + values.length) / 5);
  for (let record = 0, cell = 0; record < size; record++) {
    if (record % PREFETCHED_RECORDS === 0) {
      const end = Math.min(size, record + PREFETCHED_RECORDS) * fieldCount;
      counts.prefetch(words, wordStarts[cell], wordStarts[end]);
      counts.prefetch(values, cell, end);
    }
    for (let at = wordStarts[cell], end = wordStarts[cell + fieldCount]; at < end; at++) {
      if (counts.covers(words[at])) counts.add(words[at], record);
    }
    for (const end = cell + fieldCount; cell < end; cell++) {
      if (values[cell] !== 0 && counts.covers(values[cell])) counts.add(values[cell], record);
    }
  }
  return counts;
}

/** Writes the rarities of the terms in the counts' shard. */
export function writeTermRarities(corpus: Corpus, counts: TermCounts): void {
  const known = new Uint8Array(1 << 16);
  for (const [terms, rarities] of [
    [corpus.words, corpus.wordRarity],
    [corpus.values, corpus.valueRarity],
  ] as const) {
    for (let at = 0; at < terms.length; at++) {
      if (at % PREFETCHED_TERMS === 0) counts.prefetch(terms, at, Math.min(terms.length, at + PREFETCHED_TERMS));
      if (!counts.covers(terms[at])) continue;
      const count = counts.get(terms[at]);
      if (count < known.length) known[count] ||= rarity(count, corpus.population);
      rarities[at] = count < known.length ? known[count] : rarity(count, corpus.population);
    }
  }
}

const sink = new Float64Array(1);

/** As `prefetchText`, for what the screen reads of a record. */
export function prefetchValues({ fieldCount, values }: Corpus, list: Int32Array, from: number, to: number): void {
  let sum = 0;
  for (let i = from; i < to; i++) sum ^= values[list[i] * fieldCount] ^ values[(list[i] + 1) * fieldCount - 1];
  sink[0] = sum;
}

/** As `prefetchText`, for all that features read of a record. */
export function prefetchRecords(corpus: Corpus, list: Int32Array, from: number, to: number): void {
  const { fieldCount, wordStarts, words, wordRarity, valueRarity, numbers } = corpus;
  let sum = 0;
  for (let i = from; i < to; i++) {
    const cell = list[i] * fieldCount;
    const word = Math.min(wordStarts[cell], words.length - 1);
    const lastWord = Math.max(word, wordStarts[cell + fieldCount] - 1);
    sum += words[word] + words[lastWord] + wordRarity[word] + valueRarity[cell] + numbers[cell];
  }
  sink[0] = sum;
  prefetchValues(corpus, list, from, to);
  prefetchText(corpus, list, from, to);
}

/** Fills the set with a record's trigrams, from at most `mostChars` of each field. */
export function loadGrams(set: GramSet, records: Records, record: number, mostChars = MOST_CHARS): void {
  const { fieldCount, textStarts, chars } = records;
  set.clear();
  for (let cell = record * fieldCount, end = cell + fieldCount; cell < end; cell++) {
    set.add(chars, textStarts[cell], Math.min(textStarts[cell + 1], textStarts[cell] + mostChars));
  }
}

/** The cosine of the set and a record's trigrams, from at most `mostChars` of each field. */
export function gramCosine(set: GramSet, records: Records, record: number, mostChars = MOST_CHARS): number {
  const { fieldCount, textStarts, chars } = records;
  set.beginWalk();
  for (let cell = record * fieldCount, end = cell + fieldCount; cell < end; cell++) {
    set.meet(chars, textStarts[cell], Math.min(textStarts[cell + 1], textStarts[cell] + mostChars));
  }
  return set.cosine();
}

/** For each trigram, how many of the records from..to hold it. */
export function countGrams(records: Records, from: number, to: number): Int32Array {
  const counts = new Int32Array(GRAM_COUNT);
  const set = new GramSet(new Uint8Array(GRAM_COUNT));
  for (let record = from; record < to; record++) {
    loadGrams(set, records, record);
    const { grams, size } = set;
    for (let i = 0; i < size; i++) counts[grams[i]]++;
  }
  return counts;
}

export function writeGramRarities(corpus: Corpus, parts: Int32Array[]): void {
  const unseen = rarity(0, corpus.population);
  for (let gram = 0; gram < GRAM_COUNT; gram++) {
    let count = 0;
    for (let part = 0; part < parts.length; part++) count += parts[part][gram];
    corpus.gramRarity[gram] = count === 0 ? unseen : rarity(count, corpus.population);
  }
}
