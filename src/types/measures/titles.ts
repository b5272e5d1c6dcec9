/** Measures for a short text that names a thing, where the order and the spelling of single words matter. */
import { LONE, SAME_FIELD } from "../../comparison/alignment.ts";
import type { RecordPair } from "../../comparison/record-pair.ts";
import type { WordList } from "../../comparison/word-list.ts";
import { commonPrefix, jaroWinkler } from "../../text/distance.ts";
import { kindOf, LETTERS } from "../../text/words.ts";
import { type Measure, share } from "../measure.ts";

/** Every word without a partner is tried with every other, so only this many of each title are read. */
const MOST_WORDS = 16;
/** Unrelated words of a few letters reach about this Jaro-Winkler similarity by chance. */
const BY_CHANCE = 0.7;

const endOf = ({ fieldStarts }: WordList, field: number) =>
  Math.min(fieldStarts[field + 1], fieldStarts[field] + MOST_WORDS);

/** Whether the letters of the short span stand in the long one in order, as those of "dept" do in "department". */
function shortens(chars: Uint16Array, short: number, shortEnd: number, long: number, longEnd: number): boolean {
  let at = short;
  for (let i = long; i < longEnd && at < shortEnd; i++) if (chars[i] === chars[at]) at++;
  return at === shortEnd;
}

/** From 0 to 1, how well one word could stand for the other: as its initial, its short form or another spelling. */
function likeness(chars: Uint16Array, a: number, aEnd: number, b: number, bEnd: number): number {
  if (chars[a] === chars[b] && (shortens(chars, a, aEnd, b, bEnd) || shortens(chars, b, bEnd, a, aEnd))) {
    const letters = Math.min(aEnd - a, bEnd - b);
    return letters / (letters + 1);
  }
  return Math.max(0, jaroWinkler(chars, a, aEnd, b, bEnd) - BY_CHANCE) / (1 - BY_CHANCE);
}

/** Where a run of words starts whose initials are the word `i` of `own`, or -1. */
function spelledOut(chars: Uint16Array, own: WordList, i: number, other: WordList, field: number): number {
  const letters = own.to[i] - own.from[i];
  for (
    let first = other.fieldStarts[field], end = endOf(other, field);
    letters > 1 && first + letters <= end;
    first++
  ) {
    let k = 0;
    while (k < letters && other.found[first + k] === LONE && chars[other.from[first + k]] === chars[own.from[i] + k])
      k++;
    if (k === letters) return first;
  }
  return -1;
}

/** For each word of the two titles, how well the other accounts for it. */
const [creditsA, creditsB] = [new Float64Array(MOST_WORDS), new Float64Array(MOST_WORDS)];

function creditAcronyms(
  pair: RecordPair,
  own: WordList,
  other: WordList,
  owns: Float64Array,
  others: Float64Array,
): void {
  const { chars, field } = pair;
  for (let first = own.fieldStarts[field], i = first; i < endOf(own, field); i++) {
    const run = own.found[i] === LONE ? spelledOut(chars, own, i, other, field) - other.fieldStarts[field] : -1;
    if (run < 0) continue;
    owns[i - first] = 1;
    others.fill(1, run, run + own.to[i] - own.from[i]);
  }
}

function credited(list: WordList, field: number, credits: Float64Array): number {
  let found = 0;
  let all = 0;
  for (let first = list.fieldStarts[field], i = first; i < endOf(list, field); i++) {
    all += list.rarities[i];
    found += list.rarities[i] * (list.found[i] === LONE ? credits[i - first] : 1);
  }
  return share(found, all);
}

/** The last alignment, since two measures read it. */
const last = { wordsA: undefined as WordList | undefined, a: -1, b: -1, field: -1, lower: 0, higher: 0 };

/** The share of each title's weight that the other accounts for, if need be loosely. */
function alignSoftly(pair: RecordPair): typeof last {
  const { chars, wordsA, wordsB, field } = pair;
  if (last.wordsA === wordsA && last.a === wordsA.record && last.b === wordsB.record && last.field === field)
    return last;
  for (let i = 0; i < MOST_WORDS; i++) creditsA[i] = creditsB[i] = 0;
  const firstA = wordsA.fieldStarts[field];
  const firstB = wordsB.fieldStarts[field];
  for (let i = firstA, endA = endOf(wordsA, field), endB = endOf(wordsB, field); i < endA; i++) {
    if (wordsA.found[i] === SAME_FIELD || kindOf(wordsA.hashes[i]) !== LETTERS) continue;
    for (let j = firstB; j < endB; j++) {
      if (wordsB.found[j] === SAME_FIELD || kindOf(wordsB.hashes[j]) !== LETTERS) continue;
      // In one order, since Jaro-Winkler is not quite symmetric.
      const credit =
        wordsA.hashes[i] < wordsB.hashes[j]
          ? likeness(chars, wordsA.from[i], wordsA.to[i], wordsB.from[j], wordsB.to[j])
          : likeness(chars, wordsB.from[j], wordsB.to[j], wordsA.from[i], wordsA.to[i]);
      creditsA[i - firstA] = Math.max(creditsA[i - firstA], credit);
      creditsB[j - firstB] = Math.max(creditsB[j - firstB], credit);
    }
  }
  creditAcronyms(pair, wordsA, wordsB, creditsA, creditsB);
  creditAcronyms(pair, wordsB, wordsA, creditsB, creditsA);

  const ofA = credited(wordsA, field, creditsA);
  const ofB = credited(wordsB, field, creditsB);
  last.wordsA = wordsA;
  last.a = wordsA.record;
  last.b = wordsB.record;
  last.field = field;
  last.lower = Math.min(ofA, ofB);
  last.higher = Math.max(ofA, ofB);
  return last;
}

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
  { id: "loosely-within", name: "one within the other, loosely", of: (pair) => alignSoftly(pair).higher },
  { id: "loosely-the-same", name: "each within the other, loosely", of: (pair) => alignSoftly(pair).lower },
  { id: "shared-phrases", name: "words in the same order", of: sharedPhrases },
  {
    id: "same-start",
    name: "same start",
    of: ({ chars, fromA, toA, fromB, toB }) =>
      share(commonPrefix(chars, fromA, toA, fromB, toB), Math.min(toA - fromA, toB - fromB)),
  },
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
