/** The blocking keys that could be learned: which matches each covers, and how many other records it brings. */

import { similarityOf } from "../block/candidates.ts";
import {
  KEY_PARTS,
  type KeyPart,
  type LearnedKey,
  LearnedKeyMaker,
  MOST_TERMS_IN_A_KEY,
} from "../block/learned-keys.ts";
import type { Pairs } from "../block/pairs.ts";
import { bitCount } from "../collections/bits.ts";
import { chance } from "../collections/hash.ts";
import { HashTable } from "../collections/hash-table.ts";
import { Growing } from "../collections/memory.ts";
import { where } from "../collections/sorting.ts";
import { KEYS } from "../parameters.ts";
import type { CountedRecords } from "../records/counts.ts";
import type { Plan } from "../schema/field.ts";
import { BOOKKEEPING } from "../types/type.ts";

/** A key's term, with a bit for each match that agrees in it. */
type Term = LearnedKey[number] & { agrees: Int32Array };

export interface KeyOption {
  terms: Term[];
  /** How many entries a record makes in the index. */
  entries: number;
  /** How many keys two records would share, on average, if the terms were independent. */
  chance: number;
  /** How many other entities a record did meet in the sample, once that is measured. */
  met?: number;
}

/** Always three, of which a shorter key repeats some. */
const agreementsOf = (terms: Term[]) => [
  terms[0].agrees,
  terms[terms.length >> 1].agrees,
  terms[terms.length - 1].agrees,
];

export class KeyOptions {
  readonly all: KeyOption[];
  readonly matches: number;
  /** One record of each of some entities. */
  private readonly sample: Int32Array;
  private readonly similarity: (a: number, b: number) => number;

  constructor(
    private readonly records: CountedRecords,
    private readonly plan: Plan,
    matches: Pairs,
    isFirst: (record: number) => boolean,
  ) {
    this.similarity = similarityOf(records);
    this.matches = matches.a.length;
    this.sample = where(
      records.size,
      (each) => isFirst(each) && chance(each, 12) * records.size < KEYS.sampledEntities,
    );
    const everyMatch = this.matchesWhere(() => true);
    const shareOf = (option: KeyOption) => this.gain(option, everyMatch) / this.matches;
    const worth = (option: KeyOption) => (shareOf(option) * -Math.log(option.chance)) / Math.sqrt(option.entries);
    const singles = plan.fields
      .flatMap((field, index) => (field.part === BOOKKEEPING ? [] : this.singlesOf(index, matches)))
      .filter((option) => shareOf(option) >= KEYS.leastAgreeing)
      .sort((x, y) => worth(y) - worth(x))
      .slice(0, KEYS.mostTerms);

    this.all = [];
    const extend = (option: KeyOption, next: number) => {
      if (shareOf(option) < KEYS.leastAgreeing) return;
      this.all.push(option);
      if (option.terms.length === MOST_TERMS_IN_A_KEY || option.chance < KEYS.narrowEnough) return;
      for (let i = next; i < singles.length; i++) {
        const { terms, entries, chance } = singles[i];
        if (option.terms.some(({ field }) => field === terms[0].field)) continue;
        const both = { entries: Math.max(1, option.entries * entries), chance: option.chance * chance };
        extend({ terms: [...option.terms, ...terms], ...both }, i + 1);
      }
    };
    for (const [i, single] of singles.entries()) extend(single, i + 1);
  }

  /** A bit for each match that passes the test. */
  matchesWhere(test: (match: number) => boolean): Int32Array {
    const bits = new Int32Array((this.matches + 31) >> 5);
    for (let match = 0; match < this.matches; match++) if (test(match)) bits[match >> 5] |= 1 << match;
    return bits;
  }

  /** How many of these matches the key covers. */
  gain({ terms }: KeyOption, matches: Int32Array): number {
    const [x, y, z] = agreementsOf(terms);
    let count = 0;
    for (let i = 0; i < matches.length; i++) count += bitCount(matches[i] & x[i] & y[i] & z[i]);
    return count;
  }

  remove({ terms }: KeyOption, matches: Int32Array): void {
    const [x, y, z] = agreementsOf(terms);
    for (let i = 0; i < matches.length; i++) matches[i] &= ~(x[i] & y[i] & z[i]);
  }

  /** How many other entities the key would bring each record of a table of this size. Measuring can only raise it. */
  strangers({ chance, met = 0 }: KeyOption, size: number): number {
    const { length } = this.sample;
    const near = Math.min(met, (KEYS.nearOthers * length) / this.records.size);
    return Math.max(chance * size, (near * this.records.size) / length + ((met - near) * size) / length);
  }

  /** Counts whom the key does bring, since terms such as a town and a postcode are far from independent. Once. */
  measure(option: KeyOption): boolean {
    if (option.met !== undefined) return false;
    option.met = this.count(option.terms).met;
    return true;
  }

  private singlesOf(field: number, { a, b }: Pairs): KeyOption[] {
    const { cells, fieldCount, wordStarts } = this.records;
    const values = this.sample.map((record) => cells[record * fieldCount + field]);
    const hasWords = values.filter((value) => wordStarts[value + 1] - wordStarts[value] > 1).length > values.length / 4;
    const parts = (Object.keys(KEY_PARTS) as KeyPart[]).filter((part) => hasWords || !part.startsWith("word"));
    return parts.map((part) => {
      const term = { field: this.plan.fields[field].name, part };
      const maker = new LearnedKeyMaker(this.records, this.plan, [[term]]);
      const agrees = this.matchesWhere((match) => maker.shareKey(a[match], b[match]));
      const { entries, met, meetings } = this.count([term]);
      // Those who meet through a narrow term may be alike all over, as a household is, and so not grow with the table.
      const strangers =
        met < KEYS.nearOthers ? meetings.filter(([x, y]) => this.similarity(x, y) < KEYS.alike) : meetings;
      const byChance = (met * (strangers.length + 1)) / (meetings.length + 1);
      // One collision is added, since a sample that shows none does not show that there are none.
      const chance = (byChance + 1 / values.length) / values.length;
      return { terms: [{ ...term, agrees }], entries: Math.max(1, entries), chance };
    });
  }

  /** By record of the sample: how many keys it has, and how often it meets another through them. And some who met. */
  private count(key: LearnedKey) {
    const { sample } = this;
    const [maker, keys] = [new LearnedKeyMaker(this.records, this.plan, [key]), new Growing(Int32Array)];
    // A key's id is the place where it first stood.
    const [table, counts, records] = [new HashTable(sample.length), [] as number[], [] as number[]];
    const meetings: [number, number][] = [];
    let [pairs, read] = [0, 0];
    for (; read < sample.length && keys.length < KEYS.sampledKeys; read++) {
      maker.addTo(keys, sample[read]);
      for (let at = counts.length; at < keys.length; at++) {
        const first = table.add(keys.items[at], at);
        if (first < at && meetings.length < KEYS.judgedPairs) meetings.push([records[first], sample[read]]);
        counts.push(0);
        records[at] = records[first] = sample[read];
        pairs += counts[first]++;
      }
    }
    return { entries: keys.length / read, met: ((2 * pairs) / read) * (sample.length / read), meetings };
  }
}
