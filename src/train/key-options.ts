/** The blocking keys that could be learned: which matches each covers, and how many other records it brings. */
import { similarityOf } from "../blocking/candidates.ts";
import {
  KEY_PARTS,
  type KeyPart,
  type LearnedKey,
  MOST_KEY_WORDS,
  MOST_TERMS_IN_A_KEY,
  numberOfPart,
  partHashes,
} from "../blocking/learned-keys.ts";
import type { Pairs } from "../blocking/pairs.ts";
import { bitCount } from "../collections/bits.ts";
import { chance, combine } from "../collections/hash.ts";
import { where } from "../collections/sorting.ts";
import type { Plan } from "../schema/field.ts";
import type { CountedRecords } from "../store/counts.ts";
import type { Records } from "../store/records.ts";
import { BOOKKEEPING } from "../types/type.ts";

interface Term {
  field: number;
  part: KeyPart;
  /** A bit for each match that agrees in it. */
  agrees: Int32Array;
  /** The hashes of the sample's record `i` are `hashes[starts[i] .. starts[i + 1]]`. */
  hashes: Int32Array;
  starts: Int32Array;
}

export interface KeyOption {
  terms: Term[];
  /** How many entries a record makes in the index. */
  entries: number;
  /** How many keys two records would share, on average, if the terms were independent. */
  chance: number;
  /** How many other entities a record did meet in the sample, once that is measured. */
  met?: number;
}

/** Enough entities to see a key that brings one stranger in a million records. */
const SAMPLED_ENTITIES = 20_000;
/** Conjunctions grow with the cube of this, so a wide table offers only its best terms. */
const MOST_TERMS = 40;
/** A key that seldom holds is not worth its entry, and one this narrow needs no further term. */
const LEAST_AGREEING = 0.05;
const NARROW_ENOUGH = 1e-9;
/** Up to so many others of a record's own kind, such as its household, do not grow with the table. */
const NEAR_OTHERS = 0.5;

/** One shared value seldom makes two records this similar. So many pairs settle how often they are. */
const ALIKE = 0.4;
const JUDGED_PAIRS = 200;

function agreement(records: Records, { a, b }: Pairs, field: number, part: number): Int32Array {
  const { cells, fieldCount } = records;
  const [agrees, hashes] = [new Int32Array((a.length + 31) >> 5), new Int32Array(2 * MOST_KEY_WORDS)];
  for (let match = 0; match < a.length; match++) {
    const own = partHashes(records, cells[a[match] * fieldCount + field], part, hashes, 0);
    const all = own + partHashes(records, cells[b[match] * fieldCount + field], part, hashes, own);
    for (let i = 0; i < own; i++) {
      for (let j = own; j < all; j++) if (hashes[i] === hashes[j]) agrees[match >> 5] |= 1 << match;
    }
  }
  return agrees;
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
  private readonly tally = new Int32Array(2 * TALLY_SLOTS);

  constructor(
    private readonly records: CountedRecords,
    private readonly plan: Plan,
    matches: Pairs,
    isFirst: (record: number) => boolean,
  ) {
    this.similarity = similarityOf(records);
    this.matches = matches.a.length;
    this.sample = where(records.size, (each) => isFirst(each) && chance(each, 12) * records.size < SAMPLED_ENTITIES);
    const everyMatch = this.matchesWhere(() => true);
    const shareOf = (option: KeyOption) => this.gain(option, everyMatch) / this.matches;
    const worth = (option: KeyOption) => (shareOf(option) * -Math.log(option.chance)) / Math.sqrt(option.entries);
    const singles = plan.fields
      .flatMap((field, index) => (field.part === BOOKKEEPING ? [] : this.singlesOf(index, matches)))
      .filter((option) => shareOf(option) >= LEAST_AGREEING)
      .sort((x, y) => worth(y) - worth(x))
      .slice(0, MOST_TERMS);

    this.all = [];
    const extend = (option: KeyOption, next: number) => {
      if (shareOf(option) < LEAST_AGREEING) return;
      this.all.push(option);
      if (option.terms.length === MOST_TERMS_IN_A_KEY || option.chance < NARROW_ENOUGH) return;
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
    const near = Math.min(met, (NEAR_OTHERS * length) / this.records.size);
    return Math.max(chance * size, (near * this.records.size) / length + ((met - near) * size) / length);
  }

  /** Counts whom the key does bring, since terms such as a town and a postcode are far from independent. Once. */
  measure(option: KeyOption): boolean {
    if (option.met !== undefined) return false;
    option.met = this.count(option.terms).met;
    return true;
  }

  keyOf({ terms }: KeyOption): LearnedKey {
    return terms.map(({ field, part }) => ({ field: this.plan.fields[field].name, part }));
  }

  private singlesOf(field: number, matches: Pairs): KeyOption[] {
    const { cells, fieldCount, wordStarts } = this.records;
    const values = this.sample.map((record) => cells[record * fieldCount + field]);
    const hasWords = values.filter((value) => wordStarts[value + 1] - wordStarts[value] > 1).length > values.length / 4;
    const parts = (Object.keys(KEY_PARTS) as KeyPart[]).filter((part) => hasWords || !part.startsWith("word"));
    return parts.map((part) => {
      const terms = [
        {
          field,
          part,
          agrees: agreement(this.records, matches, field, numberOfPart(part)),
          ...hashesOf(this.records, values, numberOfPart(part)),
        },
      ];
      const { entries, met } = this.count(terms);
      const byChance = met < NEAR_OTHERS ? met * this.shareOfStrangers(terms[0]) : met;
      // One collision is added, since a sample that shows none does not show that there are none.
      return { terms, entries: Math.max(1, entries), chance: (byChance + 1 / values.length) / values.length };
    });
  }

  /** Of the records that a narrow term brings together, the share that are otherwise unlike, as a household is not. */
  private shareOfStrangers({ hashes, starts }: Term): number {
    const holders = new Map<number, number>();
    let [pairs, strangers] = [1, 1];
    for (let i = 0; i < this.sample.length && pairs < JUDGED_PAIRS; i++) {
      if (starts[i] === starts[i + 1]) continue;
      const other = holders.get(hashes[starts[i]]);
      holders.set(hashes[starts[i]], this.sample[i]);
      if (other === undefined) continue;
      pairs++;
      if (this.similarity(other, this.sample[i]) < ALIKE) strangers++;
    }
    return strangers / pairs;
  }

  /** By record of the sample: how many keys it has, and how often it meets another through them. */
  private count(terms: Term[]): { entries: number; met: number } {
    const { tally } = this;
    // A shorter key repeats a term, of which only the first hash is taken again.
    const [x, y, z] = [terms[0], terms[1] ?? terms[0], terms[2] ?? terms[0]];
    let [entries, pairs, i] = [0, 0, 0];
    tally.fill(0);
    for (; i < this.sample.length && entries < TALLY_SLOTS / 2; i++) {
      const endY = y === x ? y.starts[i] + 1 : y.starts[i + 1];
      const endZ = z === x ? z.starts[i] + 1 : z.starts[i + 1];
      for (let p = x.starts[i]; p < x.starts[i + 1]; p++) {
        for (let q = y.starts[i]; q < endY; q++) {
          const two = combine(x.hashes[p], y === x ? 0 : y.hashes[q]);
          for (let r = z.starts[i]; r < endZ; r++, entries++)
            pairs += countIn(tally, combine(two, z === x ? 0 : z.hashes[r]));
        }
      }
    }
    return { entries: entries / i, met: ((2 * pairs) / i) * (this.sample.length / i) };
  }
}

const TALLY_SLOTS = 1 << 16;

/** Counts a key in an open-addressed table of keys and counts, and gives its count before. */
function countIn(tally: Int32Array, key: number): number {
  let slot = (key << 1) & (tally.length - 1);
  while (tally[slot + 1] > 0 && tally[slot] !== key) slot = (slot + 2) & (tally.length - 1);
  tally[slot] = key;
  return tally[slot + 1]++;
}

function hashesOf(records: Records, values: Int32Array, part: number) {
  const [hashes, starts] = [new Int32Array(values.length * MOST_KEY_WORDS), new Int32Array(values.length + 1)];
  for (let i = 0; i < values.length; i++)
    starts[i + 1] = starts[i] + partHashes(records, values[i], part, hashes, starts[i]);
  return { hashes, starts };
}
