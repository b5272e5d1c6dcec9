/** Measures of two values as wholes. */

import type { RecordPair } from "../../comparison/record-pair.ts";
import { COMPARING } from "../../parameters.ts";
import { haveEqualText } from "../../records/records.ts";
import { commonPrefix, editSimilarity, withinOneTypo } from "../../text/distance.ts";
import { type Measure, share } from "../measure.ts";

export const ofValues = (measure: Measure): Measure => ({ ...measure, reads: "values" });

export const MISSING = ["one", "both"].map((where, at) =>
  ofValues({
    id: `missing-in-${where}`,
    name: `missing in ${where}`,
    sign: 0,
    flag: true,
    needs: 0,
    of: (pair) => Number(pair.present === 1 - at),
  }),
);

export const EQUAL = ofValues({ id: "equal", name: "equal", classic: true, flag: true, of: (c) => Number(c.equal) });

export const EQUAL_AND_RARE = ofValues({
  id: "equal-and-rare",
  name: "equal and rare",
  of: (c) => (c.equal ? c.lesserRarity() : 0),
});

export const LEVENSHTEIN = ofValues({
  id: "levenshtein",
  name: "Levenshtein",
  classic: true,
  of: ({ equal, chars, fromA, toA, fromB, toB }) =>
    equal
      ? 1
      : editSimilarity(
          chars,
          fromA,
          Math.min(toA, fromA + COMPARING.editedChars),
          fromB,
          Math.min(toB, fromB + COMPARING.editedChars),
        ),
});

export const ONE_TYPO = ofValues({
  id: "one-typo-apart",
  name: "one typo apart",
  flag: true,
  of: (c) => Number(!c.equal && withinOneTypo(c.chars, c.fromA, c.toA, c.fromB, c.toB)),
});

export const SAME_START = ofValues({
  id: "same-start",
  name: "same start",
  of: ({ equal, chars, fromA, toA, fromB, toB }) =>
    equal ? 1 : share(commonPrefix(chars, fromA, toA, fromB, toB), Math.min(toA - fromA, toB - fromB)),
});

/** Two common values that differ are two things. Where one is rare, it may be a slip of the other. */
export const DIFFERENT_AND_COMMON = ofValues({
  id: "different-and-both-common",
  sign: -1,
  name: "different and both common",
  of: ({ equal, wordsA, wordsB, field, valueA, valueB, rarest }) =>
    equal ? 0 : 1 - Math.max(wordsA.rarityOf(field, valueA), wordsB.rarityOf(field, valueB)) / rarest,
});

/** Whether either record has the other's value in another field of its type, as a surname may stand for a given name. */
function isSwapped({ equal, records, siblings, field, recordA, recordB, valueA, valueB }: RecordPair): boolean {
  const has = (record: number, other: number, value: number) =>
    haveEqualText(records, value, records.cells[record * records.fieldCount + other]);
  return !equal && siblings[field].some((other) => has(recordA, other, valueB) || has(recordB, other, valueA));
}

export const SWAPPED = ofValues({
  id: "swapped",
  name: "swapped with another field",
  flag: true,
  of: (c) => +isSwapped(c),
});
