import anyAscii from "any-ascii";
import { doubleMetaphone } from "double-metaphone";
import { hashText } from "../../collections/hash.ts";
import { alignLoosely, type Likeness, looseEnd } from "../../comparison/loose-alignment.ts";
import type { RecordPair } from "../../comparison/record-pair.ts";
import type { WordList } from "../../comparison/word-list.ts";
import { commonPrefix, jaroWinkler } from "../../text/distance.ts";
import { hashOfWord, hashWord, textOf, wordEnd } from "../../text/words.ts";
import type { Measure } from "../measure.ts";
import { FULL_NAMES, isNickname } from "../words/people.ts";

const SOUND_SLOTS = 1 << 18;
// A word and the hash of its sound, side by side. A word that lands on a taken slot replaces what was there.
const sounds = new Int32Array(2 * SOUND_SLOTS);

function soundOf(chars: Uint16Array, list: WordList, i: number): number {
  const slot = 2 * ((list.hashes[i] >>> 2) & (SOUND_SLOTS - 1));
  if (sounds[slot] !== list.hashes[i]) {
    const word = textOf(chars, list.from[i], list.to[i]);
    sounds[slot] = list.hashes[i];
    sounds[slot + 1] = hashText(doubleMetaphone(anyAscii(word))[0] || word);
  }
  return sounds[slot + 1];
}

function meanCredit(list: WordList, field: number): number {
  let sum = 0;
  for (let i = list.fieldStarts[field]; i < looseEnd(list, field); i++) sum += list.credits[i];
  return sum / (looseEnd(list, field) - list.fieldStarts[field]);
}

/** How well one name's parts are found in the other, in any order. */
const byParts = (likeness: Likeness) => (pair: RecordPair) => {
  if (pair.equal) return 1;
  alignLoosely(pair, likeness);
  return Math.max(meanCredit(pair.wordsA, pair.field), meanCredit(pair.wordsB, pair.field));
};

const spelling: Likeness = (chars, own, i, other, j) =>
  jaroWinkler(chars, own.from[i], own.to[i], other.from[j], other.to[j]);

const sound: Likeness = (chars, own, i, other, j) => (soundOf(chars, own, i) === soundOf(chars, other, j) ? 1 : 0);

/** An initial, or a short form such as "chris". */
const abbreviation: Likeness = (chars, own, i, other, j) => {
  const length = Math.min(own.to[i] - own.from[i], other.to[j] - other.from[j]);
  return Number(commonPrefix(chars, own.from[i], own.to[i], other.from[j], other.to[j]) === length);
};

const FULL_NAMES_BY_HASH = new Map([...FULL_NAMES].map(([name, full]) => [hashOfWord(name), full]));
const fullNamesAt = (chars: Uint16Array, from: number, to: number) =>
  FULL_NAMES_BY_HASH.get(hashWord(chars, from, wordEnd(chars, from, to)));

/** Whether the first words are two forms of one given name. */
function nickname({ chars, fromA, toA, fromB, toB }: RecordPair): number {
  const own = fullNamesAt(chars, fromA, toA);
  const other = own && fullNamesAt(chars, fromB, toB);
  return Number(own !== other && isNickname(own, other));
}

export const NAMES: Measure[] = [
  { id: "nickname", name: "by a nickname", flag: true, reads: "values", of: nickname },
  { id: "jaro-winkler", name: "Jaro-Winkler", reads: "spelling", of: byParts(spelling) },
  { id: "sounds-alike", name: "sounds alike", reads: "spelling", of: byParts(sound) },
  {
    id: "initials-or-short-forms-agree",
    name: "initials or short forms agree",
    reads: "spelling",
    of: byParts(abbreviation),
  },
];
