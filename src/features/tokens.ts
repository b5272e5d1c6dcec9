import type { RecordPair } from "../comparison/record-pair.ts";
import { ELSEWHERE, LONE, type WordList } from "../comparison/word-list.ts";
import { COMPARING } from "../parameters.ts";
import { hashOfWord } from "../text/words.ts";

/** A word that only one record of a pair has, or both. */
export interface Token {
  word: string;
  in: "one" | "both";
}

export interface TokenWeight extends Token {
  weight: number;
}

/** A token as a number, which is the same in any store: its word's hash, and a bit for "both". */
export const termOf = (hash: number, inBoth: boolean): number => (hash << 1) | Number(inBoth);

export const termOfToken = ({ word, in: where }: Token): number => termOf(hashOfWord(word), where === "both");

/** Writes the terms of an aligned pair, and gives their number. */
export function listTerms({ wordsA, wordsB }: RecordPair, terms: Int32Array): number {
  return addTerms(wordsB, undefined, terms, addTerms(wordsA, wordsB, terms, 0));
}

/** Adds the words that `own` alone has and, if it is given, those that the other has too. */
function addTerms(own: WordList, other: WordList | undefined, terms: Int32Array, count: number): number {
  const { fieldStarts, found, isFirst, words, hashes } = own;
  for (let field = 0; field + 1 < fieldStarts.length; field++) {
    if (isLong(own, field)) continue;
    for (let i = fieldStarts[field]; i < fieldStarts[field + 1]; i++) {
      if (isFirst[i] === 0) continue;
      const inBoth = other !== undefined && found[i] >= ELSEWHERE && !isLong(other, other.firstFieldOf(words[i]));
      if (inBoth || found[i] === LONE) terms[count++] = termOf(hashes[i], inBoth);
    }
  }
  return count;
}

const isLong = ({ fieldStarts }: WordList, field: number) =>
  fieldStarts[field + 1] - fieldStarts[field] > COMPARING.weightedWords;
