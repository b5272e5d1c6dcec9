import { isCodeLike } from "../../comparison/alignment.ts";
import { type RecordPair, WHOLE_RECORD } from "../../comparison/record-pair.ts";
import { LONE, type WordList } from "../../comparison/word-list.ts";
import { COMPARING } from "../../parameters.ts";
import { editSimilarity } from "../../text/distance.ts";
import { cosineOf } from "../../text/grams.ts";
import { kindOf } from "../../text/words.ts";
import { type Measure, saturate, share } from "../measure.ts";

export const COSINE: Measure = {
  id: "tf-idf-cosine",
  name: "TF-IDF cosine",
  classic: true,
  of: ({ a, b }) => cosineOf(a.sharedSquares, a.squares, b.squares),
};

export const OVERLAP: Measure = {
  id: "token-overlap",
  name: "token overlap",
  classic: true,
  of: ({ a, b }) => share(a.sharedCount, a.count + b.count - a.sharedCount),
};

export const TRIGRAMS: Measure = {
  id: "trigram-cosine",
  name: "trigram cosine",
  reads: "spelling",
  of: (c) => (c.equal ? 1 : c.trigramCosine()),
};

/** Also for a field that only one record has, since its value may have slipped into another column. */
export const FOUND_ELSEWHERE: Measure = {
  id: "found-in-another-form-or-column",
  name: "found in another form or column",
  needs: 1,
  of: ({ a, b }) =>
    Math.max(share(a.foundWeight - a.sharedWeight, a.weight), share(b.foundWeight - b.sharedWeight, b.weight)),
};

export const CONTAINMENT: Measure[] = [
  {
    id: "one-within-the-other",
    name: "one within the other",
    of: ({ a, b }) => Math.max(a.foundWeight / a.weight, b.foundWeight / b.weight),
  },
  {
    id: "each-within-the-other",
    name: "each within the other",
    of: ({ a, b }) => Math.min(a.foundWeight / a.weight, b.foundWeight / b.weight),
  },
];

export const RARE_WORDS: Measure[] = [
  { id: "rarest-shared-word", name: "rarest shared word", of: (c) => c.a.rarestShared / c.rarest },
  {
    id: "each-has-a-rare-word-of-its-own",
    sign: -1,
    name: "each has a rare word of its own",
    of: (c) => Math.min(c.a.rarestLone, c.b.rarestLone) / c.rarest,
  },
  {
    id: "one-has-a-rare-word-of-its-own",
    sign: -1,
    name: "one has a rare word of its own",
    of: (c) => Math.max(c.a.rarestLone, c.b.rarestLone) / c.rarest,
  },
];

const isLoneCode = (list: WordList, i: number) =>
  list.found[i] === LONE && isCodeLike(kindOf(list.hashes[i]), list.to[i] - list.from[i]);

/** How alike the two closest unmatched codes are: nearly equal ones are variants, or else typos. */
function closestLoneCodes({ a, b, wordsA, wordsB, field, chars, records }: RecordPair): number {
  if (a.rarestLoneCode === 0 || b.rarestLoneCode === 0 || a.loneCodes * b.loneCodes > COMPARING.codePairs) return 0;
  const first = field === WHOLE_RECORD ? 0 : field;
  const end = field === WHOLE_RECORD ? records.fieldCount : field + 1;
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
  { id: "numbers-agree", name: "numbers agree", of: ({ a, b }) => saturate(Math.max(a.foundNumbers, b.foundNumbers)) },
  {
    id: "numbers-conflict",
    sign: -1,
    name: "numbers conflict",
    of: ({ a, b }) => saturate(Math.min(a.loneNumbers, b.loneNumbers)),
  },
  {
    id: "a-number-that-one-lacks",
    sign: -1,
    name: "a number that one lacks",
    of: ({ a, b }) => saturate(Math.max(a.loneNumbers, b.loneNumbers)),
  },
  { id: "codes-agree", name: "codes agree", of: ({ a, b }) => saturate(Math.max(a.foundCodes, b.foundCodes)) },
  {
    id: "codes-conflict",
    sign: -1,
    name: "codes conflict",
    of: ({ a, b }) => saturate(Math.min(a.loneCodes, b.loneCodes)),
  },
  {
    id: "a-rare-code-agrees",
    name: "a rare code agrees",
    of: (c) => Math.max(c.a.rarestFoundCode, c.b.rarestFoundCode) / c.rarest,
  },
  {
    id: "rare-codes-conflict",
    sign: -1,
    name: "rare codes conflict",
    of: (c) => Math.min(c.a.rarestLoneCode, c.b.rarestLoneCode) / c.rarest,
  },
  { id: "codes-nearly-agree", sign: 0, name: "codes nearly agree", reads: "spelling", of: closestLoneCodes },
  {
    id: "quantities-agree",
    name: "quantities agree",
    of: ({ a, b }) => saturate(Math.max(a.foundQuantities, b.foundQuantities)),
  },
  {
    id: "quantities-conflict",
    sign: -1,
    name: "quantities conflict",
    flag: true,
    of: ({ a, b }) => (a.loneUnits & b.loneUnits ? 1 : 0),
  },
];

/** Shared words count for less in a larger table, where more records would share them by chance. */
export const BEYOND_CHANCE: Measure = {
  id: "shared-words-beyond-chance",
  name: "shared words beyond chance",
  of: (c) => saturate(c.a.sharedWeight / c.rarest / 2),
};

export const SAYS_LITTLE: Measure = {
  id: "one-says-little",
  sign: -1,
  name: "one says little",
  of: (c) => 1 - saturate(Math.min(c.a.weight, c.b.weight) / c.rarest / 2),
};
