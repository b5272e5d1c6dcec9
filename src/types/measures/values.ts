import { commonPrefix, editSimilarity, withinOneTypo } from "../../text/distance.ts";
import { type Measure, share } from "../measure.ts";

/** Edit distance is quadratic, and says little of long text. */
const MOST_EDITED = 96;

export const MISSING: Measure[] = [
  { id: "missing-in-one", sign: 0, name: "missing in one", flag: true, needs: 0, of: (c) => (c.present === 1 ? 1 : 0) },
  {
    id: "missing-in-both",
    sign: 0,
    name: "missing in both",
    flag: true,
    needs: 0,
    of: (c) => (c.present === 0 ? 1 : 0),
  },
];

export const EQUAL: Measure = { id: "equal", name: "equal", classic: true, flag: true, of: (c) => (c.equal ? 1 : 0) };

export const EQUAL_AND_RARE: Measure = {
  id: "equal-and-rare",
  name: "equal and rare",
  of: (c) => (c.equal ? Math.min(c.rarityOfValue(c.valueA), c.rarityOfValue(c.valueB)) : 0),
};

export const LEVENSHTEIN: Measure = {
  id: "levenshtein",
  name: "Levenshtein",
  classic: true,
  of: ({ equal, chars, fromA, toA, fromB, toB }) =>
    equal
      ? 1
      : editSimilarity(chars, fromA, Math.min(toA, fromA + MOST_EDITED), fromB, Math.min(toB, fromB + MOST_EDITED)),
};

export const ONE_TYPO: Measure = {
  id: "one-typo-apart",
  name: "one typo apart",
  flag: true,
  of: (c) => (!c.equal && withinOneTypo(c.chars, c.fromA, c.toA, c.fromB, c.toB) ? 1 : 0),
};

export const SAME_START: Measure = {
  id: "same-start",
  name: "same start",
  of: (c) => share(commonPrefix(c.chars, c.fromA, c.toA, c.fromB, c.toB), Math.min(c.toA - c.fromA, c.toB - c.fromB)),
};

/** Two common values that differ are two things. Where one is rare, it may be a slip of the other. */
export const DIFFERENT_AND_COMMON: Measure = {
  id: "different-and-both-common",
  sign: -1,
  name: "different and both common",
  of: (c) => (c.equal ? 0 : 1 - Math.max(c.rarityOfValue(c.valueA), c.rarityOfValue(c.valueB))),
};
