import type { LearnedKey } from "./learned-keys.ts";

/** How hard blocking looks. Small tables can afford nearly everything; large ones get fixed work per record. */
export interface Effort {
  /** Every record keeps this many neighbours, and more if they are very close. */
  neighbours: number;
  /** How many of the records found through the index are compared in full. */
  shortlist: number;
  /** How many index entries a record may read, rarest keys first. */
  budget: number;
  /** Whether those are ranked by their sketches, and not by their trigrams. */
  bySketch: boolean;
  /** With these, only the records that they leave in doubt are sought by their words. */
  keys?: LearnedKey[];
  /** And then by their rare words alone, which few other records have to be indexed for. */
  rareWordsOnly?: boolean;
}

/** The keys that were learned for tables of about this many records. */
export interface KeySet {
  records: number;
  keys: LearnedKey[];
}

/** What the training tables showed that blocking needs, however large the next ones are. */
export interface Needs {
  /** How many records the larger entities have. */
  entitySize: number;
  /** How many other things can resemble a record more than its match does, as the variants of a product do. */
  lookAlikes: number;
  /** From the smallest tables to the largest. A size for which no keys were good enough is left out. */
  keySets?: KeySet[];
}

/** Up to this size, a table can afford every key and every feature. */
export const LARGE_TABLE = 50_000;

/** Training allows for this many look-alikes, and so can see no more. */
export const MOST_LOOK_ALIKES = 8;

/** A key in more records than this tells too little on its own to be indexed. */
export const LARGEST_GROUP = 2000;
/** No record keeps more neighbours. A larger entity is still joined, through chains of them. */
export const MOST_NEIGHBOURS = 64;
/** Neighbours this similar are kept beyond the usual number. */
export const VERY_CLOSE = 0.8;
/** Blocking reads this much of each field, so that a long description cannot drown a title. */
export const HEAD_CHARS = 120;
export const HEAD_WORDS = 24;
/** Even in a large table, a record with no more words than this needs every key that it can get, and its trigrams. */
export const FEW_WORDS = 4;

const clamp = (value: number, least: number, most: number) => Math.round(Math.min(most, Math.max(least, value)));

/** A set of keys serves tables up to this many times its size: about halfway, by ratio, to the next. */
const KEY_SET_REACH = 3;
/** A set is learned for each of these sizes, since larger tables need narrower keys. The last serves all beyond. */
export const KEY_SET_SIZES = [100_000, 1_000_000, 10_000_000];

export function keysFor(population: number, { keySets }: Needs): LearnedKey[] | undefined {
  const size = Math.min(population, Math.max(...KEY_SET_SIZES));
  return size > LARGE_TABLE ? keySets?.find(({ records }) => size <= KEY_SET_REACH * records)?.keys : undefined;
}

/** What candidates are for. A model must learn from the look-alikes that are only spelt alike, which sketches miss. */
export type Use = "to score" | "to learn";

export function effortFor(population: number, needs: Needs, use: Use = "to score"): Effort {
  const { entitySize, lookAlikes } = needs;
  // Records from one source resemble each other more than their duplicates do, so a large entity needs spare places.
  const places = (entitySize - 1) * (1.3 + Math.min(2, 2000 / population));
  const neighbours = Math.max(clamp(300_000 / population, 3, 12), clamp(places, 0, 48), 2 + lookAlikes);
  const keys = keysFor(population, needs);
  const bySketch = use === "to score" && population > LARGE_TABLE && !keys;
  // The index ranks look-alikes badly, and sketches are cheap.
  const spare = bySketch ? clamp(6 * (1 + lookAlikes), 0, 40) : clamp(lookAlikes ** 2 / 2, 0, 20);
  return {
    neighbours,
    shortlist: neighbours + Math.max(clamp(600_000 / population, 1, 60), spare),
    bySketch,
    budget: Math.max(clamp(40_000_000 / population, 150, 8000), 20 * neighbours),
    keys,
  };
}

/** All who share a learned key with so few are candidates. Those in a larger group are ranked, as for any other key. */
export const smallGroup = ({ neighbours }: Effort): number => 2 * (neighbours + 1);

/** For fewer of its records than this, the pairs of a table's common words cost more to index than they find. */
const FEW_IN_DOUBT = 0.01;

/** The effort of a batch, once it is known how many records its keys leave in doubt. */
export function withDoubts(effort: Effort, inDoubt: number, population: number): Effort {
  return effort.keys ? { ...effort, rareWordsOnly: inDoubt < FEW_IN_DOUBT * population } : effort;
}
