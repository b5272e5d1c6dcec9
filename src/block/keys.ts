import { combine, hashText, scramble } from "../collections/hash.ts";
import { Growing } from "../collections/memory.ts";
import { BLOCKING } from "../parameters.ts";
import { type CountedRecords, rarity, rarityOf } from "../records/counts.ts";
import { loadGrams, MOST_WORDS, NO_VALUE, valueText } from "../records/records.ts";
import { exactKeys, type Plan } from "../schema/field.ts";
import { GramSet } from "../text/grams.ts";
import { OR } from "../text/lists.ts";
import { FIELD_TYPES } from "../types/index.ts";
import type { TypeDefinition } from "../types/type.ts";
import type { Effort } from "./effort.ts";
import { keyIn } from "./key-index.ts";
import { LearnedKeyMaker } from "./learned-keys.ts";
import { NameKeys } from "./name-keys.ts";

const NO_KEYS: number[] = [];

/** Keeps those of `keys[from .. to]` whose bit is set, and gives their end. */
function keepWanted(keys: Int32Array, from: number, to: number, wanted: Int32Array): number {
  let end = from;
  for (let i = from; i < to; i++) {
    const key = keys[i];
    keys[end] = key;
    end += (wanted[(key >>> 5) & (wanted.length - 1)] >>> key) & 1;
  }
  return end;
}

/**
 * Makes one record's blocking keys at a time: its words, its rarer trigrams, its types' own keys, and pairs of its
 * common words. Pairs are what finds "john" born in "1970" among a million people, where each word alone is hopeless.
 * Where there are learned keys they come first, and take the place of the types' own.
 */
export class KeyMaker {
  /** The keys of the record last loaded, each once. Those of the config end at `exactCount`, the learned at `learnedEnd`. */
  readonly keys = new Growing(Int32Array);
  exactCount = 0;
  learnedEnd = 0;
  readonly learned?: LearnedKeyMaker;
  /** Only with a join's plan. */
  readonly names?: NameKeys;

  private readonly isLarge: boolean;
  private readonly rareWordsOnly: boolean;
  private readonly exactKeys: number[][];
  private readonly grams: GramSet;
  /** By field, how many words are keys. The last of a list count as much as the first. */
  private readonly headWords: number[];
  private readonly typeKeys: { field: number; keysOf: (text: string) => string[] }[];
  /** The least rarity at which each kind of key is worth making. */
  private readonly least: Record<"aloneWord" | "readableWord" | "usableWord" | "gram" | "pair", number>;
  /** The hashes and rarities of the record's rarest common words, from the rarest. */
  private readonly common = new Int32Array(BLOCKING.pairedWords + 1);
  private readonly commonRarity = new Int32Array(BLOCKING.pairedWords + 1);
  private commonCount = 0;

  constructor(
    private readonly records: CountedRecords,
    plan: Plan,
    { budget, keys: learned, rareWordsOnly = false }: Effort,
  ) {
    const { population } = records.counts;
    this.isLarge = population > BLOCKING.largeTable;
    this.rareWordsOnly = rareWordsOnly;
    this.exactKeys = exactKeys(plan).map((names) => names.map((name) => plan.fields.findIndex((f) => f.name === name)));
    this.learned = learned && new LearnedKeyMaker(records, plan, learned);
    if (plan.reference?.name !== undefined) this.names = new NameKeys(records, plan, plan.reference);
    this.grams = new GramSet(records.gramRarity);
    this.headWords = plan.fields.map(({ alternatives }) => (alternatives?.length ? MOST_WORDS : BLOCKING.headWords));
    this.typeKeys = plan.fields.flatMap(({ type, part, alternatives }, field) => {
      const { keys }: TypeDefinition = FIELD_TYPES[type];
      const ofOne = (text: string) => keys?.(text, part) ?? [];
      return keys && !learned ? { field, keysOf: alternatives ? (text) => text.split(OR).flatMap(ofOne) : ofOne } : [];
    });
    // Each is the share of a record's budget that reading one such key may take.
    this.least = {
      aloneWord: rarity(budget / 8, population),
      readableWord: rarity(budget / 2, population),
      usableWord: rarity(BLOCKING.largestGroup, population),
      gram: rarity(budget / 4, population),
      pair: this.isLarge ? rarity(budget / 75, population) : 0,
    };
  }

  /** Whether the record's candidates are sought by its words. */
  goesByWords(record: number): boolean {
    return this.learned?.leavesInDoubt(record) ?? true;
  }

  /** Loads the keys that a record looks up. */
  load(record: number): void {
    this.loadFieldKeys(record);
    if (this.goesByWords(record)) this.addWordKeys(record);
  }

  /** The keys under which a record is indexed: all, so that a record in doubt can find any other. The array is reused. */
  indexKeys(record: number): Int32Array {
    this.loadForIndex(record);
    return this.keys.view();
  }

  /**
   * Loads `indexKeys`, and gives their number. A batch that makes its learned keys another way says which word keys are
   * `wanted`, by a bit for each, and gets only those and the exact ones.
   */
  loadForIndex(record: number, wanted?: Int32Array): number {
    const { keys } = this;
    this.loadFieldKeys(record, !wanted);
    const first = keys.length;
    this.addWordKeys(record);
    for (const key of this.names?.indexKeys(record) ?? NO_KEYS) this.addOnce(key);
    const { items, length } = keys;
    const mark = keyIn(this.records.sourceOf[record], 0);
    for (let i = 0; i < length; i++) items[i] += mark;
    if (wanted) keys.length = keepWanted(items, first, length, wanted);
    return keys.length;
  }

  private loadFieldKeys(record: number, withLearned = true): void {
    this.keys.length = this.learnedEnd = 0;
    if (this.exactKeys.length > 0) this.addExact(record);
    this.exactCount = this.keys.length;
    if (!this.learned) return;
    // These are odd and the word keys even, so that leaving word keys out of a batch's index changes no group of these.
    for (let i = 0; i < this.exactCount; i++) this.keys.items[i] |= 1;
    if (withLearned) this.learned.addTo(this.keys, record);
    this.learnedEnd = this.keys.length;
  }

  private addWordKeys(record: number): void {
    const { fieldCount, cells, wordStarts } = this.records;
    let words = 0;
    for (let cell = record * fieldCount; cell < (record + 1) * fieldCount; cell++) {
      words += wordStarts[cells[cell] + 1] - wordStarts[cells[cell]];
    }
    // In a large table most keys would never be read, or would only meet strangers, so fewer are made.
    const all = !this.isLarge || (words <= BLOCKING.fewWords && !this.rareWordsOnly);
    this.addWords(record, this.least[all ? "usableWord" : this.rareWordsOnly ? "aloneWord" : "readableWord"]);
    if (!this.rareWordsOnly) this.addPairs();
    if (all) this.addTypeKeys(record);
    if (all) this.addGrams(record);
    const { items, length } = this.keys;
    if (this.learned) for (let i = this.learnedEnd; i < length; i++) items[i] <<= 1;
  }

  private add(key: number): void {
    const { keys } = this;
    keys.reserve(1);
    keys.items[keys.length++] = key;
  }

  private addOnce(key: number): void {
    const { items, length } = this.keys;
    for (let i = this.learnedEnd; i < length; i++) if (items[i] === key) return;
    this.add(key);
  }

  private addExact(record: number): void {
    const { cells, fieldCount, valueHashes } = this.records;
    for (const fields of this.exactKeys) {
      const values = fields.map((field) => cells[record * fieldCount + field]);
      if (!values.includes(NO_VALUE)) this.addOnce(values.reduce((key, value) => combine(key, valueHashes[value]), 1));
    }
  }

  private addWords(record: number, leastRarity: number): void {
    const { records } = this;
    const { fieldCount, cells, wordStarts, words, wordHashes, counts } = records;
    this.commonCount = 0;
    for (let field = 0, cell = record * fieldCount; field < fieldCount; field++, cell++) {
      const first = wordStarts[cells[cell]];
      for (let at = first, end = Math.min(wordStarts[cells[cell] + 1], first + this.headWords[field]); at < end; at++) {
        const rarity = rarityOf(records, counts.words[words[at]]);
        if (rarity >= leastRarity) this.addOnce(wordHashes[at]);
        if (rarity < this.least.aloneWord) this.keepCommon(wordHashes[at], rarity);
      }
    }
  }

  private keepCommon(word: number, rarity: number): void {
    const { common, commonRarity, commonCount } = this;
    for (let i = 0; i < commonCount; i++) if (common[i] === word) return;
    let slot = commonCount;
    for (; slot > 0 && commonRarity[slot - 1] < rarity; slot--) {
      common[slot] = common[slot - 1];
      commonRarity[slot] = commonRarity[slot - 1];
    }
    common[slot] = word;
    commonRarity[slot] = rarity;
    this.commonCount = Math.min(commonCount + 1, BLOCKING.pairedWords);
  }

  private addPairs(): void {
    const { common, commonRarity } = this;
    for (let i = 1; i < this.commonCount; i++) {
      for (let j = 0; j < i; j++) {
        if (i >= BLOCKING.alwaysPaired && commonRarity[i] + commonRarity[j] < this.least.pair) break;
        this.add(combine(Math.min(common[i], common[j]), Math.max(common[i], common[j])));
      }
    }
  }

  private addTypeKeys(record: number): void {
    const { records } = this;
    for (const { field, keysOf } of this.typeKeys) {
      const value = records.cells[record * records.fieldCount + field];
      if (value !== NO_VALUE) for (const key of keysOf(valueText(records, value))) this.addOnce(hashText(key));
    }
  }

  private addGrams(record: number): void {
    const { grams, records } = this;
    loadGrams(grams, records, record, BLOCKING.headChars);
    for (let i = 0; i < grams.size; i++) {
      if (records.gramRarity[grams.grams[i]] >= this.least.gram) this.add(scramble(grams.grams[i] + 1));
    }
  }
}
