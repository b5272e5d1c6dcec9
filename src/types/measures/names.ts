import anyAscii from "any-ascii";
import { doubleMetaphone } from "double-metaphone";
import { hashText } from "../../collections/hash.ts";
import { SAME_FIELD } from "../../comparison/alignment.ts";
import type { RecordPair } from "../../comparison/record-pair.ts";
import type { WordList } from "../../comparison/word-list.ts";
import { jaroWinkler } from "../../text/distance.ts";
import { textOf } from "../../text/words.ts";
import type { Measure } from "../measure.ts";

const MOST_PARTS = 16;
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

type PartScore = (chars: Uint16Array, own: WordList, i: number, other: WordList, j: number) => number;

/** The mean over one name's parts of the best score that each gets in the other name, in any order. */
function meanBest(chars: Uint16Array, own: WordList, other: WordList, field: number, score: PartScore): number {
  const first = own.fieldStarts[field];
  const end = Math.min(own.fieldStarts[field + 1], first + MOST_PARTS);
  const otherEnd = Math.min(other.fieldStarts[field + 1], other.fieldStarts[field] + MOST_PARTS);
  let sum = 0;
  for (let i = first; i < end; i++) {
    let best = own.found[i] === SAME_FIELD ? 1 : 0;
    for (let j = other.fieldStarts[field]; j < otherEnd && best < 1; j++) {
      if (other.found[j] !== SAME_FIELD) best = Math.max(best, score(chars, own, i, other, j));
    }
    sum += best;
  }
  return sum / (end - first);
}

const byParts =
  (score: PartScore) =>
  ({ equal, chars, wordsA, wordsB, field }: RecordPair): number =>
    equal ? 1 : Math.max(meanBest(chars, wordsA, wordsB, field, score), meanBest(chars, wordsB, wordsA, field, score));

const spelling: PartScore = (chars, own, i, other, j) =>
  jaroWinkler(chars, own.from[i], own.to[i], other.from[j], other.to[j]);

const sound: PartScore = (chars, own, i, other, j) => (soundOf(chars, own, i) === soundOf(chars, other, j) ? 1 : 0);

/** An initial, or a short form such as "chris". */
const abbreviation: PartScore = (chars, own, i, other, j) => {
  const length = Math.min(own.to[i] - own.from[i], other.to[j] - other.from[j]);
  for (let k = 0; k < length; k++) if (chars[own.from[i] + k] !== chars[other.from[j] + k]) return 0;
  return 1;
};

export const NAMES: Measure[] = [
  { id: "jaro-winkler", name: "Jaro-Winkler", of: byParts(spelling) },
  { id: "sounds-alike", name: "sounds alike", of: byParts(sound) },
  { id: "initials-or-short-forms-agree", name: "initials or short forms agree", of: byParts(abbreviation) },
];
