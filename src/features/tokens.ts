import { hashWord } from "../fields/records.ts";
import { Growing } from "../memory.ts";
import { charsOf } from "../text/words.ts";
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
const MOST_WORDS = Number(process.env.TW ?? 40);
const IN_BOTH = 0x5bd1e994;
const BOTH = Number(process.env.BOTH ?? 1);

/** The words of a pair that can have a weight, refilled for each pair. */
export class PairTokens {
  /** A hash of each word and of whether one record has it or both. */
  readonly terms = new Growing(Int32Array);
  /** Where each word's characters are: a start and an end apiece. */
  readonly spans = new Growing(Uint32Array);
  readonly inBoth = new Growing(Uint8Array);

  take({ wordsA, wordsB }: Comparison): void {
    this.terms.length = this.spans.length = this.inBoth.length = 0;
    this.addFrom(wordsA, wordsB, true);
    this.addFrom(wordsB, wordsA, false);
  }

  private addFrom(own: WordList, other: WordList, withShared: boolean): void {
    const { fieldStarts, fates, isFirst, words } = own;
    for (let field = 0; field < fieldStarts.length - 1; field++) {
      if (isLong(own, field)) continue;
      for (let i = fieldStarts[field]; i < fieldStarts[field + 1]; i++) {
        if (isFirst[i] === 0) continue;
        const both =
          BOTH > 0 && withShared && fates[i] >= ELSEWHERE && !isLong(other, fieldOf(other, other.find(words[i])));
        if (!both && fates[i] !== LONE) continue;
        this.terms.push(both ? words[i] ^ IN_BOTH : words[i]);
        this.spans.push(own.from[i]);
        this.spans.push(own.to[i]);
        this.inBoth.push(both ? 1 : 0);
      }
    }
  }
}

const isLong = ({ fieldStarts }: WordList, field: number) => fieldStarts[field + 1] - fieldStarts[field] > MOST_WORDS;

function fieldOf({ fieldStarts }: WordList, position: number): number {
  let field = 0;
  while (fieldStarts[field + 1] <= position) field++;
  return field;
}

export function termOf(token: Omit<TokenWeight, "weight">): number {
  const word = hashWord(charsOf(token.word), 0, token.word.length);
  return token.in === "both" ? word ^ IN_BOTH : word;
}
