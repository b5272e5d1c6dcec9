import type { Growing } from "../collections/memory.ts";
import type { Plan } from "../schema/field.ts";
import { NO_VALUE, type Records, textEnd } from "../store/records.ts";
import { combine, hashText } from "../text/hash.ts";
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

/** A year, or enough of a name to be telling, and little enough to outlast most typos. */
const PART_CHARS = 4;
/** A key with several words' terms has every combination of them, so only the first few count. */
export const MOST_KEY_WORDS = 6;

function hashChars(chars: Uint16Array, from: number, to: number): number {
  let hash = 0;
  for (let at = from; at < to; at++) hash = (Math.imul(hash, 0x01000193) + chars[at]) | 0;
  return hash;
}

/** Writes the distinct hashes of a part of a value to `out`, from `first` on, and gives their number. */
export function partHashes(records: Records, value: number, part: KeyPart, out: Int32Array, first: number): number {
  if (value === NO_VALUE) return 0;
  if (part === "word" || part === "word-start") return wordHashes(records, value, part === "word", out, first);
  if (part === "value") out[first] = records.valueHashes[value];
  else if (part === "words") {
    out[first] = 0;
    for (let at = records.wordStarts[value]; at < records.wordStarts[value + 1]; at++) out[first] += records.wordHashes[at];
  } else {
    const from = records.textStarts[value];
    const to = textEnd(records, value);
    const length = Math.min(to - from, part === "initial" ? 1 : PART_CHARS);
    out[first] = part === "end" ? hashChars(records.chars, to - length, to) : hashChars(records.chars, from, from + length);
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
    out[next] = whole ? records.wordHashes[at] : hashChars(chars, from, Math.min(to, from + PART_CHARS));
    from = to + 1;
    let same = first;
    while (out[same] !== out[next]) same++;
    if (same === next) next++;
  }
  return next - first;
}

/** A record with less than this share of the keys, for want of values, would lose too many of its matches. */
const LEAST_SHARE = 0.15;

/** Makes a record's learned keys. */
export class LearnedKeyMaker {
  /** The distinct terms, and for each key its seed and the numbers of its terms. */
  private readonly terms: { field: number; part: KeyPart }[] = [];
  private readonly keys: { seed: number; terms: number[] }[];
  private readonly hashes: Int32Array;
  private readonly counts: Int32Array;
  private readonly least: number;

  constructor(
    private readonly records: Records,
    plan: Plan,
    keys: readonly LearnedKey[],
  ) {
    const numberOf = ({ field: name, part }: LearnedKey[number]) => {
      const field = plan.fields.findIndex((each) => each.name === name);
      const known = this.terms.findIndex((term) => term.field === field && term.part === part);
      return known >= 0 ? known : this.terms.push({ field, part }) - 1;
    };
    this.keys = keys.map((key) => ({ seed: hashText(describeKey(key)), terms: key.map(numberOf) }));
    this.hashes = new Int32Array(this.terms.length * MOST_KEY_WORDS);
    this.counts = new Int32Array(this.terms.length);
    this.least = Math.max(keys.length > 1 ? 2 : 1, Math.ceil(LEAST_SHARE * keys.length));
  }

  /** Whether the record has too few of the keys to be left to them. */
  leavesInDoubt(record: number): boolean {
    const { cells, fieldCount } = this.records;
    let had = 0;
    for (let k = 0; k < this.keys.length && had < this.least; k++) {
      const { terms } = this.keys[k];
      let t = 0;
      while (t < terms.length && cells[record * fieldCount + this.terms[terms[t]].field] !== NO_VALUE) t++;
      if (t === terms.length) had++;
    }
    return had < this.least;
  }

  addTo(list: Growing<Int32Array>, record: number): void {
    const { records, terms, keys, hashes, counts } = this;
    for (let t = 0; t < terms.length; t++) {
      const value = records.cells[record * records.fieldCount + terms[t].field];
      counts[t] = partHashes(records, value, terms[t].part, hashes, t * MOST_KEY_WORDS);
    }
    for (let k = 0; k < keys.length; k++) {
      const own = keys[k].terms;
      let combinations = 1;
      let hash = keys[k].seed;
      for (let t = 0; t < own.length; t++) {
        combinations *= counts[own[t]];
        hash = combine(hash, hashes[own[t] * MOST_KEY_WORDS]);
      }
      list.reserve(combinations + 1);
      // The first combination is nearly always the only one, and is written with no branch on missing values.
      list.items[list.length] = hash;
      for (let other = 1; other < combinations; other++) list.items[list.length + other] = this.hashOf(keys[k].seed, own, other);
      list.length += combinations;
    }
  }

  private hashOf(seed: number, terms: number[], combination: number): number {
    const { hashes, counts } = this;
    let hash = seed;
    for (let t = 0, rest = combination; t < terms.length; t++) {
      const count = counts[terms[t]];
      hash = combine(hash, hashes[terms[t] * MOST_KEY_WORDS + (rest % count)]);
      rest = (rest / count) | 0;
    }
    return hash;
  }
}
