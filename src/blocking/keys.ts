import { Growing } from "../collections/memory.ts";
import type { Plan } from "../schema/plan.ts";
import { type Corpus, loadGrams, rarity } from "../store/counts.ts";
import { GramSet } from "../text/grams.ts";
import { combine, scramble } from "../text/hash.ts";
import { type Effort, HEAD_CHARS, LARGEST_GROUP } from "./effort.ts";

/** Blocking keys, each beside the record that holds it. Those of one key are in order of record. */
export interface Keys {
  keys: Int32Array;
  holders: Int32Array;
}

/** The lowest bit marks a key from the config, whose records are always candidates. */
export const isExactKey = (key: number): boolean => (key & 1) === 1;

const HEAD_WORDS = 24;
/** Pairs are made of this many of the rarest common words. */
const PAIRED_WORDS = 6;

// In a large table most keys would never be read, or would only meet strangers, so fewer are made.
const LARGE_TABLE = 50_000;
/** There, more words are paired, but beyond the first few only where chance would seldom pair them. */
const LARGE_PAIRED_WORDS = 8;
const ALWAYS_PAIRED = 4;
/** There too, a record with no more words than this needs every key that it can get. */
const FEW_WORDS = 4;

/**
 * A record's keys are its words, its rarer trigrams, and pairs of its common words.
 * Pairs are what finds "john" born in "1970" among a million people, where each word alone is hopeless.
 */
export function keyMaker(corpus: Corpus, plan: Plan, effort: Effort): (from: number, to: number) => Keys {
  const { fieldCount, wordStarts, words, wordRarity, gramRarity, values, population } = corpus;
  const isLarge = population > LARGE_TABLE;
  const pairedWords = isLarge ? LARGE_PAIRED_WORDS : PAIRED_WORDS;
  const unique = rarity(1, population);
  const rareWord = rarity(effort.budget / 8, population);
  const readableWord = rarity(effort.budget / 2, population);
  const tellingPair = isLarge ? rarity(effort.budget / 75, population) : 0;
  const usableWord = rarity(LARGEST_GROUP, population);
  const usableGram = rarity(effort.budget / 4, population);
  const exactKeys = plan.keys.map((names) => names.map((name) => plan.fields.findIndex((f) => f.name === name)));
  const grams = new GramSet(gramRarity);
  const common = new Int32Array(pairedWords + 1);
  const keys = new Growing(Int32Array);
  const holders = new Growing(Int32Array);

  function add(key: number): void {
    keys.reserve(1);
    keys.items[keys.length++] = key;
  }

  /** Keeps the positions of the rarest distinct words in `common`, and gives their new count. */
  function keepRarest(at: number, count: number): number {
    for (let i = 0; i < count; i++) if (words[common[i]] === words[at]) return count;
    let slot = count;
    for (; slot > 0 && wordRarity[common[slot - 1]] < wordRarity[at]; slot--) common[slot] = common[slot - 1];
    common[slot] = at;
    return Math.min(count + 1, pairedWords);
  }

  function addWords(record: number, leastRarity: number): void {
    let count = 0;
    for (let cell = record * fieldCount; cell < (record + 1) * fieldCount; cell++) {
      for (let at = wordStarts[cell], end = Math.min(wordStarts[cell + 1], at + HEAD_WORDS); at < end; at++) {
        if (wordRarity[at] === unique) continue;
        if (wordRarity[at] >= leastRarity) add(scramble(words[at]) & ~1);
        if (wordRarity[at] < rareWord) count = keepRarest(at, count);
      }
    }
    for (let i = 1; i < count; i++) {
      for (let j = 0; j < i; j++) {
        if (i >= ALWAYS_PAIRED && wordRarity[common[i]] + wordRarity[common[j]] < tellingPair) break;
        const a = words[common[i]];
        const b = words[common[j]];
        add(combine(Math.min(a, b), Math.max(a, b)) & ~1);
      }
    }
  }

  function addGrams(record: number): void {
    loadGrams(grams, corpus, record, HEAD_CHARS);
    for (let i = 0; i < grams.size; i++) {
      const gram = grams.grams[i];
      if (gramRarity[gram] >= usableGram && gramRarity[gram] < unique) add(scramble(gram + 1) & ~1);
    }
  }

  function addExact(record: number): void {
    for (const fields of exactKeys) {
      const parts = fields.map((field) => values[record * fieldCount + field]);
      if (!parts.includes(0)) add(parts.reduce(combine, 1) | 1);
    }
  }

  return (from, to) => {
    keys.length = holders.length = 0;
    for (let record = from; record < to; record++) {
      const all = !isLarge || wordStarts[(record + 1) * fieldCount] - wordStarts[record * fieldCount] <= FEW_WORDS;
      addWords(record, all ? usableWord : readableWord);
      if (all) addGrams(record);
      addExact(record);
      holders.reserve(keys.length - holders.length);
      while (holders.length < keys.length) holders.items[holders.length++] = record;
    }
    return { keys: keys.toArray(), holders: holders.toArray() };
  };
}
