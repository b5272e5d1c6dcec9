/**
 * The keys by which a row finds the names that it mentions. A record's usual keys would lose a short name among the
 * strangers that share the row's other words. Here each name stands only under its own most telling words.
 */
import { combine } from "../collections/hash.ts";
import { Growing } from "../collections/memory.ts";
import { mentionFields, Phrase } from "../mention/phrase.ts";
import { MENTIONS } from "../parameters.ts";
import type { CountedRecords } from "../records/counts.ts";
import type { Plan, Reference } from "../schema/field.ts";

/** In a pair, a word stands by so many of its first letters, which its short and foreign forms have too. */
const STEM = 4;
/** A name stands under the pairs of so many of its rarest words, so that one may be missing. */
const TELLING_WORDS = 3;
const [ALONE, PAIRED] = [2, 3];

const pairKey = (x: number, y: number) => combine(combine(PAIRED, Math.min(x, y)), Math.max(x, y));

export class NameKeys {
  /** Of the row last loaded, as a `Shortlist` reads them. */
  readonly keys = new Growing(Int32Array);
  readonly exactCount = 0;
  readonly learnedEnd = 0;
  private readonly phrase: Phrase;
  private readonly fields: ReturnType<typeof mentionFields>;

  constructor(
    private readonly records: CountedRecords,
    plan: Plan,
    reference: Reference,
  ) {
    this.phrase = new Phrase(records, MENTIONS.rowWords);
    this.fields = mentionFields(plan, reference);
  }

  /** Loads the keys that a row looks up: each of its words, and each pair of them. */
  load(record: number): void {
    const { phrase, keys } = this;
    phrase.readAll(record, this.fields.ofRow);
    const words = [...phrase.weights.subarray(0, phrase.length).keys()];
    const stems = [...new Set(words.map((i) => this.stemOf(i)))].slice(0, MENTIONS.pairedWords);
    keys.length = 0;
    for (const key of new Set(words.map((i) => combine(ALONE, phrase.hashes[i])))) keys.push(key);
    for (let i = 1; i < stems.length; i++) for (let j = 0; j < i; j++) keys.push(pairKey(stems[i], stems[j]));
  }

  /** The keys under which a record is indexed. Each name's rarest word is also paired with its town or the like, for namesakes. */
  indexKeys(record: number): Set<number> {
    const { phrase, fields } = this;
    const keys = new Set<number>();
    phrase.readAll(record, fields.details);
    const details = this.rarest(1).map((i) => this.stemOf(i));
    phrase.open(record, fields.name);
    for (phrase.clear(); phrase.read(); phrase.clear()) {
      const words = this.rarest(TELLING_WORDS);
      if (words.length === 0) continue;
      const stems = words.map((i) => this.stemOf(i));
      keys.add(combine(ALONE, phrase.hashes[words[0]]));
      for (const [i, stem] of stems.entries())
        for (const other of i === 0 ? details : stems.slice(0, i)) keys.add(pairKey(stem, other));
    }
    return keys;
  }

  private rarest(count: number): number[] {
    const { weights, length } = this.phrase;
    return [...weights.subarray(0, length).keys()].sort((x, y) => weights[y] - weights[x]).slice(0, count);
  }

  private stemOf(i: number): number {
    const { from, to, isLetters, hashes } = this.phrase;
    if (!isLetters[i]) return hashes[i];
    let stem = 0;
    for (let at = from[i]; at < Math.min(to[i], from[i] + STEM); at++) stem = combine(stem, this.records.chars[at]);
    return stem;
  }
}
