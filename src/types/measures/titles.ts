/** Measures for a short text that names a thing, where the order and the spelling of single words matter. */

import { alignLoosely, type Likeness, looseEnd } from "../../comparison/loose-alignment.ts";
import type { RecordPair } from "../../comparison/record-pair.ts";
import { LONE, SAME_FIELD, type WordList } from "../../comparison/word-list.ts";
import { COMPARING } from "../../parameters.ts";
import { jaroWinkler, shortens } from "../../text/distance.ts";
import { kindOf, LETTERS } from "../../text/words.ts";
import { type Measure, share } from "../measure.ts";
import { SAME_START } from "./values.ts";

/** How well one word could stand for the other: as its initial, its short form or another spelling. */
const likeness: Likeness = (chars, own, i, other, j) => {
  if (kindOf(own.hashes[i]) !== LETTERS || kindOf(other.hashes[j]) !== LETTERS) return 0;
  const [a, aEnd, b, bEnd] = [own.from[i], own.to[i], other.from[j], other.to[j]];
  if (chars[a] === chars[b] && (shortens(chars, a, aEnd, b, bEnd) || shortens(chars, b, bEnd, a, aEnd))) {
    const letters = Math.min(aEnd - a, bEnd - b);
    return letters / (letters + 1);
  }
  return Math.max(0, jaroWinkler(chars, a, aEnd, b, bEnd) - COMPARING.alikeByChance) / (1 - COMPARING.alikeByChance);
};

/** Gives full credit to each lone word of `own` that is the initials of a run of the other's, and to that run. */
function creditAcronyms({ chars, field }: RecordPair, own: WordList, other: WordList): void {
  for (let i = own.fieldStarts[field], end = looseEnd(other, field); i < looseEnd(own, field); i++) {
    const letters = own.found[i] === LONE ? own.to[i] - own.from[i] : 0;
    for (let run = other.fieldStarts[field]; letters > 1 && run + letters <= end; run++) {
      let k = 0;
      while (k < letters && other.found[run + k] === LONE && chars[other.from[run + k]] === chars[own.from[i] + k]) k++;
      if (k < letters) continue;
      own.credits[i] = 1;
      other.credits.fill(1, run, run + letters);
      break;
    }
  }
}

function creditedShare(list: WordList, field: number): number {
  let found = 0;
  let all = 0;
  for (let i = list.fieldStarts[field]; i < looseEnd(list, field); i++) {
    all += list.rarities[i];
    found += list.rarities[i] * (list.found[i] === LONE ? list.credits[i] : 1);
  }
  return share(found, all);
}

/** The higher or the lower share of a title's weight that the other accounts for, if need be loosely. */
const loosely = (pick: (a: number, b: number) => number) => (pair: RecordPair) => {
  const { wordsA, wordsB, field } = pair;
  alignLoosely(pair, likeness);
  creditAcronyms(pair, wordsA, wordsB);
  creditAcronyms(pair, wordsB, wordsA);
  return pick(creditedShare(wordsA, field), creditedShare(wordsB, field));
};

/** How many words that follow each other in `own` do so in `other` too, as a share of those that could. */
function sharedPhrases({ wordsA, wordsB, field }: RecordPair): number {
  const endA = wordsA.fieldStarts[field + 1];
  const endB = wordsB.fieldStarts[field + 1];
  let shared = 0;
  for (let i = wordsA.fieldStarts[field]; i + 1 < endA; i++) {
    if (wordsA.found[i] !== SAME_FIELD || wordsA.found[i + 1] !== SAME_FIELD) continue;
    let j = wordsB.fieldStarts[field];
    while (j < endB && wordsB.words[j] !== wordsA.words[i]) j++;
    if (j + 1 < endB && wordsB.words[j + 1] === wordsA.words[i + 1]) shared++;
  }
  return share(shared, Math.min(endA - wordsA.fieldStarts[field], endB - wordsB.fieldStarts[field]) - 1);
}

/** Whether the other title has the word that stands first, or last. */
const hasWordAt = ({ found, fieldStarts }: WordList, field: number, end: 0 | 1) =>
  Number(found[fieldStarts[field + end] - end] !== LONE);

export const TITLE_WORDS: Measure[] = [
  { id: "loosely-within", name: "one within the other, loosely", of: loosely(Math.max) },
  { id: "loosely-the-same", name: "each within the other, loosely", of: loosely(Math.min) },
  { id: "shared-phrases", name: "words in the same order", of: sharedPhrases },
  SAME_START,
  {
    id: "first-words",
    name: "first words are shared",
    of: ({ wordsA, wordsB, field }) => (hasWordAt(wordsA, field, 0) + hasWordAt(wordsB, field, 0)) / 2,
  },
  {
    id: "last-words",
    name: "last words are shared",
    of: ({ wordsA, wordsB, field }) => (hasWordAt(wordsA, field, 1) + hasWordAt(wordsB, field, 1)) / 2,
  },
];
