import { ELSEWHERE, LONE } from "../comparison/alignment.ts";
import type { RecordPair } from "../comparison/record-pair.ts";
import type { WordList } from "../comparison/word-list.ts";
import { NO_VALUE, type Records } from "../store/records.ts";

/** A word that only one record of a pair has, or both. */
export interface Token {
  word: string;
  in: "one" | "both";
}

export interface TokenWeight extends Token {
  weight: number;
}

/** The words of a longer field, such as a description, would outvote everything else. */
const MOST_WORDS = 40;

/** Visits each word of the pair that can have a weight, by its place in one record's list. */
export function eachToken({ wordsA, wordsB }: RecordPair, visit: (list: WordList, i: number, inBoth: boolean) => void) {
  visitFrom(wordsA, wordsB, true, visit);
  visitFrom(wordsB, wordsA, false, visit);
}

function visitFrom(own: WordList, other: WordList, isFirstRecord: boolean, visit: Parameters<typeof eachToken>[1]) {
  const { fieldStarts, found, isFirst, words } = own;
  for (let field = 0; field + 1 < fieldStarts.length; field++) {
    if (isLong(own, field)) continue;
    for (let i = fieldStarts[field]; i < fieldStarts[field + 1]; i++) {
      if (isFirst[i] === 0) continue;
      const both = isFirstRecord && found[i] >= ELSEWHERE && !isLong(other, fieldOf(other, other.find(words[i])));
      if (both || found[i] === LONE) visit(own, i, both);
    }
  }
}

const isLong = ({ fieldStarts }: WordList, field: number) => fieldStarts[field + 1] - fieldStarts[field] > MOST_WORDS;

function fieldOf({ fieldStarts }: WordList, position: number): number {
  let field = 0;
  while (fieldStarts[field + 1] <= position) field++;
  return field;
}

export const MOST_PLAIN_WORDS = 16;

function standsIn(words: Int32Array, word: number, from: number, to: number): number {
  let found = 0;
  for (let at = from; at < to; at++) found |= ((words[at] ^ word) - 1) >>> 31;
  return found;
}

/**
 * The screen's tokens: the first words of each field in which two records have unequal values, found by equality alone.
 * Writes twice each one's place among the store's words, plus 1 if both have it, and gives their number.
 */
export function listPlainTokens(
  { cells, fieldCount, wordStarts, words }: Records,
  a: number,
  b: number,
  out: Int32Array,
) {
  let count = 0;
  for (let field = 0; field < fieldCount; field++) {
    const own = cells[a * fieldCount + field];
    const other = cells[b * fieldCount + field];
    if (own === other || own === NO_VALUE || other === NO_VALUE) continue;
    const fromA = wordStarts[own];
    const fromB = wordStarts[other];
    const toA = Math.min(wordStarts[own + 1], fromA + MOST_PLAIN_WORDS);
    const toB = Math.min(wordStarts[other + 1], fromB + MOST_PLAIN_WORDS);
    for (let at = fromA; at < toA; at++) {
      out[count] = 2 * at + standsIn(words, words[at], fromB, toB);
      count += 1 - standsIn(words, words[at], fromA, at);
    }
    for (let at = fromB; at < toB; at++) {
      out[count] = 2 * at;
      count += 1 - (standsIn(words, words[at], fromA, toA) | standsIn(words, words[at], fromB, at));
    }
  }
  return count;
}
