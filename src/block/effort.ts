import { BLOCKING, KEYS, MENTIONS } from "../parameters.ts";
import type { Plan } from "../schema/field.ts";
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
  /** Then only a record's best neighbour may be less similar than this. */
  leastSimilarity: number;
  /** With these, only the records that they leave in doubt are sought by their words. */
  keys?: LearnedKey[];
  /** And then by their rare words alone, which few other records have to be indexed for. */
  rareWordsOnly?: boolean;
  /** Whether a query also seeks the records whose names it mentions, as it does with a join's model. */
  byName?: boolean;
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
  /** Pairs whose sketches are less similar are too seldom matches to be worth scoring. */
  leastSimilarity?: number;
  /** From the smallest tables to the largest. A size for which no keys were good enough is left out. */
  keySets?: KeySet[];
}

const clamp = (value: number, least: number, most: number) => Math.round(Math.min(most, Math.max(least, value)));

export function keysFor(population: number, { keySets }: Needs): LearnedKey[] | undefined {
  const size = Math.min(population, Math.max(...KEYS.setSizes));
  return size > BLOCKING.largeTable ? keySets?.find(({ records }) => size <= KEYS.setReach * records)?.keys : undefined;
}

/** What candidates are for. A model must learn from the look-alikes that are only spelt alike, which sketches miss. */
export type Use = "to score" | "to learn";

export function effortFor(population: number, needs: Needs, use: Use = "to score"): Effort {
  const { entitySize, lookAlikes, leastSimilarity = 0 } = needs;
  // Records from one source resemble each other more than their duplicates do, so a large entity needs spare places.
  const places = (entitySize - 1) * (1.3 + Math.min(2, 2000 / population));
  const neighbours = Math.max(clamp(300_000 / population, 3, 12), clamp(places, 0, 48), 2 + lookAlikes);
  const keys = keysFor(population, needs);
  const bySketch = use === "to score" && population > BLOCKING.largeTable && !keys;
  // The index ranks look-alikes badly, and sketches are cheap.
  const spare = bySketch ? clamp(4 * (1 + lookAlikes), 0, 40) : clamp(lookAlikes ** 2 / 2, 0, 20);
  return {
    neighbours,
    shortlist: neighbours + Math.max(clamp(600_000 / population, 1, 60), spare),
    bySketch,
    leastSimilarity: bySketch ? leastSimilarity : 0,
    budget: Math.max(bySketch ? 100 : clamp(40_000_000 / population, 150, 8000), 20 * neighbours),
    keys,
  };
}

/** The effort of a query that wants this many candidates at least. `keyedAmong` is the size that the index's keys are for. */
export function lookupEffort(
  { plan, blocking }: { plan: Plan; blocking: Needs },
  population: number,
  { neighbours = BLOCKING.queryNeighbours, keyedAmong = population } = {},
): Effort {
  const effort = effortFor(Math.max(1, population), blocking, plan.reference ? "to learn" : "to score");
  const byName = plan.reference?.name !== undefined;
  // Those that it mentions take some of the places.
  const more = Math.max(0, neighbours - (byName ? MENTIONS.search.neighbours : 0) - effort.neighbours);
  const keys = keysFor(keyedAmong, blocking);
  return { ...effort, keys, byName, neighbours: effort.neighbours + more, shortlist: effort.shortlist + more };
}

/** All who share a learned key with so few are candidates. Those in a larger group are ranked, as for any other key. */
export const smallGroup = ({ neighbours }: Effort): number => 2 * (neighbours + 1);

/** The effort of a batch, once it is known how many records its keys leave in doubt. */
export function withDoubts(effort: Effort, inDoubt: number, population: number): Effort {
  return effort.keys ? { ...effort, rareWordsOnly: inDoubt < BLOCKING.fewInDoubt * population } : effort;
}
