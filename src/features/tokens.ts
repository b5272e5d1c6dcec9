import { ELSEWHERE, LONE } from "../comparison/alignment.ts";
import type { RecordPair } from "../comparison/record-pair.ts";
import type { WordList } from "../comparison/word-list.ts";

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
