import { isCodeLike, LONE } from "../../features/alignment.ts";
import { type Comparison, WHOLE_RECORD } from "../../features/comparison.ts";
import type { WordList } from "../../features/word-list.ts";
import { editSimilarity } from "../../text/distance.ts";
import { cosineOf } from "../../text/grams.ts";
import { kindOf } from "../../text/words.ts";
import { type Measure, saturate, share } from "../measure.ts";

export const COSINE: Measure = {
  name: "TF-IDF cosine",
  part: "classic",
  of: ({ a, b }) => cosineOf(a.sharedSquares, a.squares, b.squares),
};

export const OVERLAP: Measure = {
  name: "token overlap",
  part: "classic",
  of: ({ a, b }) => share(a.sharedCount, a.count + b.count - a.sharedCount),
};

export const TRIGRAMS: Measure = {
  name: "trigram cosine",
  part: "trigrams",
  of: (c) => (c.equal ? 1 : c.trigramCosine()),
};

/** Also for a field that only one record has, since its value may have slipped into another column. */
export const FOUND_ELSEWHERE: Measure = {
  name: "found in another form or column",
  part: "elsewhere",
  needs: 1,
  of: ({ a, b }) =>
    Math.max(share(a.foundWeight - a.sharedWeight, a.weight), share(b.foundWeight - b.sharedWeight, b.weight)),
};

export const CONTAINMENT: Measure[] = [
  {
    name: "one within the other",
    part: "elsewhere",
    of: ({ a, b }) => Math.max(a.foundWeight / a.weight, b.foundWeight / b.weight),
  },
  {
    name: "each within the other",
    part: "elsewhere",
    of: ({ a, b }) => Math.min(a.foundWeight / a.weight, b.foundWeight / b.weight),
  },
];

export const RARE_WORDS: Measure[] = [
  { name: "rarest shared word", part: "rarity", of: (c) => c.a.rarestShared / c.rarest },
  {
    name: "each has a rare word of its own",
    part: "rarity",
    of: (c) => Math.min(c.a.rarestLone, c.b.rarestLone) / c.rarest,
  },
  {
    name: "one has a rare word of its own",
    part: "rarity",
    of: (c) => Math.max(c.a.rarestLone, c.b.rarestLone) / c.rarest,
  },
];

const MOST_CODES_COMPARED = 16;
const isLoneCode = (list: WordList, i: number) =>
  list.fates[i] === LONE && isCodeLike(kindOf(list.words[i]), list.to[i] - list.from[i]);

/** How alike the two closest unmatched codes are: nearly equal ones are variants, or else typos. */
function closestLoneCodes({ a, b, wordsA, wordsB, field, chars, corpus }: Comparison): number {
  if (a.rarestLoneCode === 0 || b.rarestLoneCode === 0 || a.loneCodes * b.loneCodes > MOST_CODES_COMPARED) return 0;
  const [first, end] = field === WHOLE_RECORD ? [0, corpus.fieldCount] : [field, field + 1];
  let closest = 0;
  for (let i = wordsA.fieldStarts[first]; i < wordsA.fieldStarts[end]; i++) {
    if (!isLoneCode(wordsA, i)) continue;
    for (let j = wordsB.fieldStarts[first]; j < wordsB.fieldStarts[end]; j++) {
      if (!isLoneCode(wordsB, j)) continue;
      closest = Math.max(closest, editSimilarity(chars, wordsA.from[i], wordsA.to[i], wordsB.from[j], wordsB.to[j]));
    }
  }
  return closest;
}

export const CODES_AND_NUMBERS: Measure[] = [
  { name: "numbers agree", part: "codes", of: ({ a, b }) => saturate(Math.max(a.foundNumbers, b.foundNumbers)) },
  { name: "numbers conflict", part: "codes", of: ({ a, b }) => saturate(Math.min(a.loneNumbers, b.loneNumbers)) },
  {
    name: "a number that one lacks",
    part: "codes",
    of: ({ a, b }) => saturate(Math.max(a.loneNumbers, b.loneNumbers)),
  },
  { name: "codes agree", part: "codes", of: ({ a, b }) => saturate(Math.max(a.foundCodes, b.foundCodes)) },
  { name: "codes conflict", part: "codes", of: ({ a, b }) => saturate(Math.min(a.loneCodes, b.loneCodes)) },
  {
    name: "a rare code agrees",
    part: "codes",
    of: (c) => Math.max(c.a.rarestFoundCode, c.b.rarestFoundCode) / c.rarest,
  },
  {
    name: "rare codes conflict",
    part: "codes",
    of: (c) => Math.min(c.a.rarestLoneCode, c.b.rarestLoneCode) / c.rarest,
  },
  { name: "codes nearly agree", part: "codes", of: closestLoneCodes },
  {
    name: "quantities agree",
    part: "codes",
    of: ({ a, b }) => saturate(Math.max(a.foundQuantities, b.foundQuantities)),
  },
  { name: "quantities conflict", part: "codes", flag: true, of: ({ a, b }) => (a.loneUnits & b.loneUnits ? 1 : 0) },
];

/** Shared words count for less in a larger table, where more records would share them by chance. */
export const BEYOND_CHANCE: Measure = {
  name: "shared words beyond chance",
  part: "rarity",
  of: (c) => saturate(c.a.sharedWeight / c.rarest / 2),
};

export const SAYS_LITTLE: Measure = {
  name: "one says little",
  part: "missing",
  of: (c) => 1 - saturate(Math.min(c.a.weight, c.b.weight) / c.rarest / 2),
};
