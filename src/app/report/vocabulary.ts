import type { Corpus as Vectors } from "../../baseline/vectors.ts";
import type { Prepared } from "../../runtime/threads/prepare.ts";
import { firstRow } from "../../store/copies.ts";
import { RARITY_STEPS } from "../../store/counts.ts";
import { cellText } from "../../store/records.ts";
import { TermCounts } from "../../text/term-counts.ts";
import { Top } from "./top.ts";

/** What the tables' tokens are like. */
export interface Vocabulary {
  /** The IDF of each distinct token. */
  idf: ArrayLike<number>;
  /** Tokens, and how many records hold each. */
  commonest: { name: string; amount: number }[];
  longest: { row: number; tokens: number };
}

const COMMONEST = 8;

function longestOf(size: number, lengthOf: (record: number) => number): number {
  let longest = 0;
  for (let record = 1; record < size; record++) if (lengthOf(record) > lengthOf(longest)) longest = record;
  return longest;
}

/** The words that the matcher compares. Identical rows count once. */
export function wordsOf({ corpus, copies }: Prepared): Vocabulary {
  const { size, fieldCount, wordStarts, words, wordRarity } = corpus;
  const counts = new TermCounts();
  const idf: number[] = [];
  // Rarity is rounded, so more are kept than will be shown, and counted to the end.
  const common = new Top<{ cell: number; at: number }>(8 * COMMONEST);
  for (let cell = 0; cell < size * fieldCount; cell++) {
    for (let at = wordStarts[cell]; at < wordStarts[cell + 1]; at++) {
      if (counts.get(words[at]) === 0) {
        idf.push(wordRarity[at] / RARITY_STEPS);
        common.offer(-wordRarity[at], at, () => ({ cell, at }));
      }
      counts.add(words[at], Math.floor(cell / fieldCount));
    }
  }
  const commonest = common.items.map(({ cell, at }) => ({
    name: cellText(corpus, cell).split(/[ -]/)[at - wordStarts[cell]],
    amount: counts.get(words[at]),
  }));
  const lengthOf = (record: number) => wordStarts[(record + 1) * fieldCount] - wordStarts[record * fieldCount];
  const longest = longestOf(size, lengthOf);
  return {
    idf,
    commonest: commonest.sort((x, y) => y.amount - x.amount).slice(0, COMMONEST),
    longest: { row: firstRow(copies, longest), tokens: lengthOf(longest) },
  };
}

/** A token of the cosine baseline, whose trigrams start with `#` and have a space at a word's edge. */
export const tokenName = (token: string) => (token.startsWith("#") ? `[${token.slice(1).replace(/ /g, "_")}]` : token);

/** The tokens that the cosine baseline compares. */
export function tokensOf({ vectors, vocabulary, idf, lengths }: Vectors): Vocabulary {
  const holders = new Int32Array(vocabulary.length);
  for (const token of vectors.keys) holders[token]++;
  const common = new Top<Vocabulary["commonest"][number]>(COMMONEST);
  holders.forEach((amount, token) => {
    common.offer(amount, token, () => ({ name: tokenName(vocabulary[token]), amount }));
  });
  const row = longestOf(lengths.length, (row) => lengths[row]);
  return { idf, commonest: common.items, longest: { row, tokens: lengths[row] } };
}
