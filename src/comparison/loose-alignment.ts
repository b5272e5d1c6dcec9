import { COMPARING } from "../parameters.ts";
import type { RecordPair } from "./record-pair.ts";
import { SAME_FIELD, type WordList } from "./word-list.ts";

export const looseEnd = ({ fieldStarts }: WordList, field: number): number =>
  Math.min(fieldStarts[field + 1], fieldStarts[field] + COMPARING.looseWords);

/** From 0 to 1, how well word `i` of one list and word `j` of the other could stand for each other. */
export type Likeness = (chars: Uint16Array, own: WordList, i: number, other: WordList, j: number) => number;

/** Sets the `credits` of the field in focus: 1 for a word that the other has, and else its best likeness to any left over. */
export function alignLoosely(pair: RecordPair, likeness: Likeness): void {
  const { chars, wordsA, wordsB, field } = pair;
  if (pair.creditedBy === likeness) return;
  pair.creditedBy = likeness;
  const firstB = wordsB.fieldStarts[field];
  const endB = looseEnd(wordsB, field);
  for (let j = firstB; j < endB; j++) wordsB.credits[j] = Number(wordsB.found[j] === SAME_FIELD);
  for (let i = wordsA.fieldStarts[field], endA = looseEnd(wordsA, field); i < endA; i++) {
    wordsA.credits[i] = Number(wordsA.found[i] === SAME_FIELD);
    for (let j = firstB; j < endB && wordsA.found[i] !== SAME_FIELD; j++) {
      if (wordsB.found[j] === SAME_FIELD) continue;
      // In one order, since Jaro-Winkler is not quite symmetric.
      const isFirst = wordsA.hashes[i] < wordsB.hashes[j];
      const credit = isFirst ? likeness(chars, wordsA, i, wordsB, j) : likeness(chars, wordsB, j, wordsA, i);
      wordsA.credits[i] = Math.max(wordsA.credits[i], credit);
      wordsB.credits[j] = Math.max(wordsB.credits[j], credit);
    }
  }
}
