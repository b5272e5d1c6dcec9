import { type Corpus, loadGrams, rarity } from "../fields/frequencies.ts";
import type { Plan } from "../fields/plan.ts";
import { Growing } from "../memory.ts";
import { GramSet } from "../text/grams.ts";
import { combine, scramble } from "../text/hash.ts";
import { type Effort, HEAD_CHARS, LARGEST_GROUP } from "./effort.ts";

/** The blocking keys of a run of records: `keys[ends[i - 1] .. ends[i]]` belong to record `first + i`. */
export interface Keys {
  first: number;
  ends: Int32Array;
  keys: Int32Array;
}

/** The lowest bit marks a key from the config, whose records are always candidates. */
export const isExactKey = (key: number): boolean => (key & 1) === 1;

const HEAD_WORDS = 24;
const PAIRED_WORDS = 6;

/**
 * A record's keys are its words, its rarer trigrams, and pairs of its common words.
 * Pairs are what finds "john" born in "1970" among a million people, where each word alone is hopeless.
 */
export function keyMaker(corpus: Corpus, plan: Plan, effort: Effort): (from: number, to: number) => Keys {
  const { fieldCount, wordStarts, words, wordRarity, gramRarity, values, population } = corpus;
  const unique = rarity(1, population);
  const rareWord = rarity(effort.budget / 8, population);
  const usableWord = rarity(LARGEST_GROUP, population);
  const usableGram = rarity(effort.budget / 4, population);
  const exactKeys = plan.keys.map((names) => names.map((name) => plan.fields.findIndex((f) => f.name === name)));
  const grams = new GramSet(gramRarity);
  const common = new Int32Array(PAIRED_WORDS + 1);
  const keys = new Growing(Int32Array);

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
    return Math.min(count + 1, PAIRED_WORDS);
  }

  function addWords(record: number): void {
    let count = 0;
    for (let cell = record * fieldCount; cell < (record + 1) * fieldCount; cell++) {
      for (let at = wordStarts[cell], end = Math.min(wordStarts[cell + 1], at + HEAD_WORDS); at < end; at++) {
        if (wordRarity[at] === unique) continue;
        if (wordRarity[at] >= usableWord) add(scramble(words[at]) & ~1);
        if (wordRarity[at] < rareWord) count = keepRarest(at, count);
      }
    }
    for (let i = 1; i < count; i++) {
      for (let j = 0; j < i; j++) {
        const a = words[common[i]];
        const b = words[common[j]];
        add(combine(Math.min(a, b), Math.max(a, b)) & ~1);
      }
    }
  }

  function addGrams(record: number): void {
    loadGrams(grams, corpus, record, HEAD_CHARS);
    const { items, length } = grams.grams;
    for (let i = 0; i < length; i++) {
      const gram = items[i];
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
    const ends = new Int32Array(to - from);
    keys.length = 0;
    for (let record = from; record < to; record++) {
      addWords(record);
      addGrams(record);
      addExact(record);
      ends[record - from] = keys.length;
    }
    return { first: from, ends, keys: keys.toArray() };
  };
}
