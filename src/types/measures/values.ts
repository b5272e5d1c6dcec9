import { commonPrefix, editSimilarity, withinOneTypo } from "../../text/distance.ts";
import { type Measure, share } from "../measure.ts";

/** Edit distance is quadratic, and says little of long text. */
const MOST_EDITED = 96;

export const MISSING: Measure[] = [
  { name: "missing in one", part: "missing", flag: true, needs: 0, of: (c) => (c.present === 1 ? 1 : 0) },
  { name: "missing in both", part: "missing", flag: true, needs: 0, of: (c) => (c.present === 0 ? 1 : 0) },
];

export const EQUAL: Measure = { name: "equal", part: "classic", flag: true, of: (c) => (c.equal ? 1 : 0) };

export const EQUAL_AND_RARE: Measure = {
  name: "equal and rare",
  part: "rarity",
  of: (c) => (c.equal ? c.corpus.valueRarity[c.cellA] / c.rarest : 0),
};

export const LEVENSHTEIN: Measure = {
  name: "Levenshtein",
  part: "classic",
  of: ({ equal, chars, fromA, toA, fromB, toB }) =>
    equal
      ? 1
      : editSimilarity(chars, fromA, Math.min(toA, fromA + MOST_EDITED), fromB, Math.min(toB, fromB + MOST_EDITED)),
};

export const ONE_TYPO: Measure = {
  name: "one typo apart",
  part: "codes",
  flag: true,
  of: (c) => (!c.equal && withinOneTypo(c.chars, c.fromA, c.toA, c.fromB, c.toB) ? 1 : 0),
};

export const SAME_START: Measure = {
  name: "same start",
  part: "codes",
  of: (c) => share(commonPrefix(c.chars, c.fromA, c.toA, c.fromB, c.toB), Math.min(c.toA - c.fromA, c.toB - c.fromB)),
};

/** Two common values that differ are two things. Where one is rare, it may be a slip of the other. */
export const DIFFERENT_AND_COMMON: Measure = {
  name: "different and both common",
  part: "rarity",
  of: ({ equal, corpus, cellA, cellB, rarest }) =>
    equal ? 0 : 1 - Math.max(corpus.valueRarity[cellA], corpus.valueRarity[cellB]) / rarest,
};
