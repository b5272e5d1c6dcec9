import { hashWord } from "../fields/records.ts";
import { Growing } from "../memory.ts";
import { charsOf, textOf } from "../text/words.ts";
import { ELSEWHERE, LONE } from "./alignment.ts";
import type { Comparison } from "./comparison.ts";
import type { WordList } from "./word-list.ts";

/** A word's learned weight, for when only one record of a pair has it, or both do. */
export interface TokenWeight {
  word: string;
  in: "one" | "both";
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
  /** Each word's position among those of its record: as it is for the first record, and inverted for the second. */
  private readonly positions = new Growing(Int32Array);

  take({ wordsA, wordsB }: Comparison): void {
    this.terms.length = this.positions.length = 0;
    this.addFrom(wordsA, wordsB, true);
    this.addFrom(wordsB, wordsA, false);
  }

  /** Spells out one of the terms just taken from this comparison. */
  tokenAt({ wordsA, wordsB, chars }: Comparison, place: number): Omit<TokenWeight, "weight"> {
    const position = this.positions.items[place];
    const [list, i] = position >= 0 ? [wordsA, position] : [wordsB, ~position];
    return { word: textOf(chars, list.from[i], list.to[i]), in: list.fates[i] === LONE ? "one" : "both" };
  }

  private addFrom(own: WordList, other: WordList, isFirstRecord: boolean): void {
    const { fieldStarts, fates, isFirst, words } = own;
    const fieldCount = fieldStarts.length - 1;
    this.terms.reserve(fieldStarts[fieldCount]);
    this.positions.reserve(fieldStarts[fieldCount]);
    const terms = this.terms.items;
    const positions = this.positions.items;
    let count = this.terms.length;
    for (let field = 0; field < fieldCount; field++) {
      if (isLong(own, field)) continue;
      for (let i = fieldStarts[field]; i < fieldStarts[field + 1]; i++) {
        if (isFirst[i] === 0) continue;
        const both = isFirstRecord && fates[i] >= ELSEWHERE && !isLong(other, fieldOf(other, other.find(words[i])));
        if (!both && fates[i] !== LONE) continue;
        terms[count] = termFor(words[i], both);
        positions[count++] = isFirstRecord ? i : ~i;
      }
    }
    this.terms.length = this.positions.length = count;
  }
}

const isLong = ({ fieldStarts }: WordList, field: number) => fieldStarts[field + 1] - fieldStarts[field] > MOST_WORDS;

function fieldOf({ fieldStarts }: WordList, position: number): number {
  let field = 0;
  while (fieldStarts[field + 1] <= position) field++;
  return field;
}

export function termOf(token: Omit<TokenWeight, "weight">): number {
  return termFor(hashWord(charsOf(token.word), 0, token.word.length), token.in === "both");
}
