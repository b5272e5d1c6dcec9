import { Growing } from "../collections/memory.ts";
import { hashWord } from "../store/records.ts";
import { charsOf } from "../text/words.ts";
import { ELSEWHERE, LONE } from "./alignment.ts";
import type { Comparison } from "./comparison.ts";
import type { WordList } from "./word-list.ts";

/** A word that only one record of a pair has, or both. */
export interface Token {
  word: string;
  in: "one" | "both";
}

export interface TokenWeight extends Token {
  weight: number;
}

/** The words of a long description would outvote everything else. */
const MOST_WORDS = 40;
const IN_BOTH = 0x5bd1e994;

/** A hash of a word and of whether one record has it or both. */
export const termFor = (word: number, inBoth: boolean): number => (inBoth ? word ^ IN_BOTH : word);

/** The words of a pair that can have a weight, refilled for each pair. */
export class PairTokens {
  readonly terms = new Growing(Int32Array);

  take({ wordsA, wordsB }: Comparison): void {
    this.terms.length = 0;
    this.addFrom(wordsA, wordsB, true);
    this.addFrom(wordsB, wordsA, false);
  }

  private addFrom(own: WordList, other: WordList, isFirstRecord: boolean): void {
    const { fieldStarts, fates, isFirst, words } = own;
    const fieldCount = fieldStarts.length - 1;
    this.terms.reserve(fieldStarts[fieldCount]);
    const terms = this.terms.items;
    let count = this.terms.length;
    for (let field = 0; field < fieldCount; field++) {
      if (isLong(own, field)) continue;
      for (let i = fieldStarts[field]; i < fieldStarts[field + 1]; i++) {
        if (isFirst[i] === 0) continue;
        const both = isFirstRecord && fates[i] >= ELSEWHERE && !isLong(other, fieldOf(other, other.find(words[i])));
        if (both || fates[i] === LONE) terms[count++] = termFor(words[i], both);
      }
    }
    this.terms.length = count;
  }
}

const isLong = ({ fieldStarts }: WordList, field: number) => fieldStarts[field + 1] - fieldStarts[field] > MOST_WORDS;

function fieldOf({ fieldStarts }: WordList, position: number): number {
  let field = 0;
  while (fieldStarts[field + 1] <= position) field++;
  return field;
}

export function termOf(token: Token): number {
  return termFor(hashWord(charsOf(token.word), 0, token.word.length), token.in === "both");
}
