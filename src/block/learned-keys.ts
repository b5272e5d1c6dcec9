import { combine, hashText } from "../collections/hash.ts";
import { Growing } from "../collections/memory.ts";
import { KEYS } from "../parameters.ts";
import { NO_VALUE, type Records, textEnd } from "../records/records.ts";
import type { Plan } from "../schema/field.ts";
import { wordEnd } from "../text/words.ts";

/** What two values can agree in, and how a report says so. */
export const KEY_PARTS = {
  value: "",
  initial: "first character of ",
  start: "start of ",
  end: "end of ",
  words: "words, in any order, of ",
  word: "a word of ",
  "word-start": "start of a word of ",
};

export type KeyPart = keyof typeof KEY_PARTS;

/** Two records share a learned key if they agree in all its terms. */
export type LearnedKey = { field: string; part: KeyPart }[];

/** Three weak terms, such as a town, a surname and an initial, make a narrow key. */
export const MOST_TERMS_IN_A_KEY = 3;

export const describeKey = (key: LearnedKey): string =>
  key.map(({ field, part }) => KEY_PARTS[part] + field).join(" + ");

/** A key with several words' terms has every combination of them, so only the first few count. */
export const MOST_KEY_WORDS = 6;

function hashChars(chars: Uint16Array, from: number, to: number): number {
  let hash = 0;
  for (let at = from; at < to; at++) hash = (Math.imul(hash, 0x01000193) + chars[at]) | 0;
  return hash;
}

/** Parts go by number in hot loops, where comparing texts that were read from a file is slow. */
const numberOfPart = (part: KeyPart): number => Object.keys(KEY_PARTS).indexOf(part);
const [VALUE, INITIAL, , END, WORDS, WORD] = [0, 1, 2, 3, 4, 5];

/** Writes the distinct hashes of a part of a value to `out`, from `first` on, and gives their number. */
export function partHashes(records: Records, value: number, part: number, out: Int32Array, first: number): number {
  if (value === NO_VALUE) return 0;
  if (part >= WORD) return wordHashes(records, value, part === WORD, out, first);
  if (part === VALUE) out[first] = records.valueHashes[value];
  else if (part === WORDS) {
    const { wordStarts, wordHashes } = records;
    out[first] = 0;
    for (let at = wordStarts[value]; at < wordStarts[value + 1]; at++) out[first] += wordHashes[at];
  } else {
    const { textStarts } = records;
    const length = Math.min(textStarts[value + 1] - textStarts[value], part === INITIAL ? 1 : KEYS.partChars);
    const from = part === END ? textStarts[value + 1] - length : textStarts[value];
    out[first] = hashChars(records.chars, from, from + length);
  }
  return 1;
}

function wordHashes(records: Records, value: number, whole: boolean, out: Int32Array, first: number): number {
  const { wordStarts, chars } = records;
  const limit = textEnd(records, value);
  const end = Math.min(wordStarts[value + 1], wordStarts[value] + MOST_KEY_WORDS);
  let next = first;
  for (let at = wordStarts[value], from = records.textStarts[value]; at < end; at++) {
    const to = whole ? from : wordEnd(chars, from, limit);
    out[next] = whole ? records.wordHashes[at] : hashChars(chars, from, Math.min(to, from + KEYS.partChars));
    from = to + 1;
    let same = first;
    while (out[same] !== out[next]) same++;
    if (same === next) next++;
  }
  return next - first;
}

/** A key of the model's, from its seed and a hash of each of its terms. It is odd, as no key of words then is. */
export const keyOf = (seed: number, x: number, y: number, z: number): number => combine(combine(seed ^ x, y), z) | 1;

/** Makes a record's learned keys. */
export class LearnedKeyMaker {
  /** The distinct terms. The first stands for none, and has the hash 0 in every record. */
  readonly terms = [{ field: -1, part: -1, most: 1 }];
  /** For each key its seed, and the numbers of its three terms. */
  readonly keys: Int32Array;
  /** Of the record last read, by term. */
  private readonly hashes: Int32Array;
  private readonly counts: Int32Array;
  /** How many keys a record must have the values for. */
  private readonly least: number;
  /** For each key, where its hashes end in the list last added to. */
  private readonly ends: Int32Array;
  /** The same, and the lists, of the two records last given to `shareKey`. */
  private readonly ownEnds: Int32Array;
  private readonly own = new Growing(Int32Array);
  private readonly others = new Growing(Int32Array);
  private lastOwn = -1;

  constructor(
    private readonly records: Records,
    plan: Plan,
    keys: readonly LearnedKey[],
  ) {
    const { terms } = this;
    const numberOf = (term?: LearnedKey[number]) => {
      if (!term) return 0;
      const [field, part] = [plan.fields.findIndex(({ name }) => name === term.field), numberOfPart(term.part)];
      const known = terms.findIndex((other) => other.field === field && other.part === part);
      return known >= 0 ? known : terms.push({ field, part, most: part >= WORD ? MOST_KEY_WORDS : 1 }) - 1;
    };
    this.keys = Int32Array.from(
      keys.flatMap((key) => [hashText(describeKey(key)), ...[0, 1, 2].map((i) => numberOf(key[i]))]),
    );
    this.hashes = new Int32Array(terms.length * MOST_KEY_WORDS);
    this.counts = new Int32Array(terms.length).fill(1);
    this.ends = new Int32Array(keys.length);
    this.ownEnds = new Int32Array(keys.length);
    this.least = Math.max(keys.length > 1 ? 2 : 1, Math.ceil(KEYS.leastShare * keys.length));
  }

  /** Whether the record has too few of the keys to be left to them. */
  leavesInDoubt(record: number): boolean {
    const { keys, terms, counts } = this;
    const { cells, fieldCount } = this.records;
    // NO_VALUE is 0, and every other value is above it.
    for (let t = 1; t < terms.length; t++) counts[t] = -cells[record * fieldCount + terms[t].field] >>> 31;
    let had = 0;
    for (let k = 0; k < keys.length && had < this.least; k += 4) {
      had += counts[keys[k + 1]] & counts[keys[k + 2]] & counts[keys[k + 3]];
    }
    return had < this.least;
  }

  addTo(list: Growing<Int32Array>, record: number): void {
    const { records, terms, keys, hashes, counts } = this;
    for (let t = 1; t < terms.length; t++) {
      const value = records.cells[record * records.fieldCount + terms[t].field];
      counts[t] = partHashes(records, value, terms[t].part, hashes, t * MOST_KEY_WORDS);
    }
    let total = 0;
    for (let k = 0; k < keys.length; k += 4) total += counts[keys[k + 1]] * counts[keys[k + 2]] * counts[keys[k + 3]];
    list.reserve(total);
    const { items } = list;
    let at = list.length;
    for (let k = 0; k < keys.length; k += 4) {
      for (let x = keys[k + 1] * MOST_KEY_WORDS, endX = x + counts[keys[k + 1]]; x < endX; x++) {
        for (let y = keys[k + 2] * MOST_KEY_WORDS, endY = y + counts[keys[k + 2]]; y < endY; y++) {
          for (let z = keys[k + 3] * MOST_KEY_WORDS, endZ = z + counts[keys[k + 3]]; z < endZ; z++) {
            items[at++] = keyOf(keys[k], hashes[x], hashes[y], hashes[z]);
          }
        }
      }
      this.ends[k >> 2] = at;
    }
    list.length = at;
  }

  /** An index holds all the keys together, so records can meet there whose hashes are equal but of different keys. */
  shareKey(record: number, other: number): boolean {
    const { own, others, ownEnds, ends } = this;
    if (record !== this.lastOwn) {
      own.length = 0;
      this.addTo(own, record);
      ownEnds.set(ends);
      this.lastOwn = record;
    }
    others.length = 0;
    this.addTo(others, other);
    for (let key = 0, i = 0, first = 0; key < ends.length; first = ends[key++]) {
      for (; i < ownEnds[key]; i++) {
        for (let j = first; j < ends[key]; j++) if (own.items[i] === others.items[j]) return true;
      }
    }
    return false;
  }
}
