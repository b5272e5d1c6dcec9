import type { Corpus } from "../../baseline/vectors.ts";
import { RARITY_STEPS, rarityOf } from "../../records/counts.ts";
import { valueText } from "../../records/records.ts";
import { firstRow } from "../../store/copies.ts";
import type { Prepared } from "../../store/prepare.ts";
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
export function wordsOf({ records, copies }: Prepared): Vocabulary {
  const { size, fieldCount, cells, wordStarts, words, counts } = records;
  const seen = new Uint8Array(counts.words.length);
  const idf: number[] = [];
  const common = new Top<Vocabulary["commonest"][number]>(COMMONEST);
  for (const value of cells) {
    for (let at = wordStarts[value]; at < wordStarts[value + 1]; at++) {
      if (seen[words[at]]) continue;
      seen[words[at]] = 1;
      const amount = counts.words[words[at]];
      idf.push(rarityOf(records, amount) / RARITY_STEPS);
      common.offer(amount, at, () => ({
        name: valueText(records, value).split(/[ -]/)[at - wordStarts[value]],
        amount,
      }));
    }
  }

  const lengthOf = (record: number) =>
    cells
      .subarray(record * fieldCount, (record + 1) * fieldCount)
      .reduce((sum, value) => sum + wordStarts[value + 1] - wordStarts[value], 0);
  const longest = longestOf(size, lengthOf);
  return {
    idf,
    commonest: common.items,
    longest: { row: firstRow(copies, longest), tokens: lengthOf(longest) },
  };
}

/** A token of the cosine baseline, whose trigrams start with `#` and have a space at a word's edge. */
export const tokenName = (token: string) => (token.startsWith("#") ? `[${token.slice(1).replace(/ /g, "_")}]` : token);

/** The tokens that the cosine baseline compares. */
export function tokensOf({ vectors, vocabulary, idf, lengths }: Corpus): Vocabulary {
  const holders = new Int32Array(vocabulary.length);
  for (const token of vectors.keys) holders[token]++;
  const common = new Top<Vocabulary["commonest"][number]>(COMMONEST);
  holders.forEach((amount, token) => {
    common.offer(amount, token, () => ({ name: tokenName(vocabulary[token]), amount }));
  });
  const row = longestOf(lengths.length, (row) => lengths[row]);
  return { idf, commonest: common.items, longest: { row, tokens: lengths[row] } };
}
