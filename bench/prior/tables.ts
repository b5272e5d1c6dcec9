/** The tables that the prior learns from, blocked and measured. */
import type { Candidates } from "../../src/blocking/pairs.ts";
import { type Feature, generalFeatures } from "../../src/features/features.ts";
import { resolveLabels } from "../../src/labels/row-labels.ts";
import { openTables } from "../../src/open.ts";
import { planFields } from "../../src/schema/plan.ts";
import type { Runner } from "../../src/stage.ts";
import type { Records } from "../../src/store/records.ts";
import { chance, hashText } from "../../src/text/hash.ts";
import { candidateLabels, recordLabels } from "../../src/train/record-labels.ts";
import { measureRows } from "../../src/train/rows.ts";
import { blockForTraining } from "../../src/train/train.ts";
import { KINDS } from "../made-up/kinds/index.ts";
import { type Half, readHalf, taskNames } from "../support/tasks.ts";

/** Tasks that share a source, a kind of record or a way of labelling. Each family is left out as a whole. */
export const FAMILIES: string[][] = [
  ["abt-buy", "amazon-google", "walmart-amazon"],
  ["altosight-x4", "notebooks-x2", "notebooks-x3", "cameras"],
  ["names-agencies", "names-buildings", "names-devices", "names-politicians"],
  ["shop-titles"],
  ["febrl3", "historical-people"],
  ["dblp-acm"],
  ["chicago-sites"],
  ["places-pittsburgh"],
  ["payments"],
  ["imdb-tmdb"],
  ["musicbrainz"],
];

export interface MeasuredTable {
  name: string;
  /** The place of its family, or nothing for a made-up table. */
  family?: number;
  fold: number;
  records: Records;
  candidates: Candidates;
  /** The features of each candidate, row after row. */
  features: Feature[];
  values: Float32Array;
  labels: Int8Array;
  entityOf: Int32Array;
}

const SEEDS_PER_KIND = 12;
/** More records of one task would teach little more. */
const MOST_RECORDS = 4000;

/** Whole entities, drawn by a hash. */
function thinned(half: Half): Half {
  const share = MOST_RECORDS / (half.left.length + (half.right?.length ?? 0));
  const leaders = new Map<string, string>();
  const leaderOf = (id: string): string => (leaders.has(id) ? leaderOf(leaders.get(id) ?? id) : id);
  for (const pair of half.matches) {
    const [first, second] = pair.map(leaderOf).sort();
    if (first !== second) leaders.set(second, first);
  }
  const keeps = (id: string) => chance(hashText(leaderOf(id)), 0) < share;
  const [left, right] = [half.left, half.right].map((rows) => rows?.filter(({ id }) => keeps(id)));
  return { left: left ?? [], right, matches: half.matches.filter(([id]) => keeps(id)) };
}

async function measure(half: Half, runner: Runner) {
  const { dataset } = await openTables({ left: half.left, right: half.right, id: "id" });
  const blocked = await blockForTraining(dataset, planFields(dataset), undefined, {}, runner);
  const { candidates, prepared } = blocked;
  const pairs = half.matches.map(([left, right]) => ({ left, right }));
  const known = recordLabels(prepared, resolveLabels(dataset, { labels: pairs }, runner.run));
  const features = generalFeatures(prepared.plan);
  const { values } = await measureRows({ ...prepared, features, pairs: candidates }, runner);
  const { counts: _counts, gramRarity: _grams, ...records } = prepared.records;
  return {
    records,
    candidates,
    features,
    values,
    labels: candidateLabels(candidates, known),
    entityOf: known.entityOf,
  };
}

/** The training halves of the public tasks, and made-up tables of every kind. No test half is read. */
export async function measureTables(runner: Runner): Promise<MeasuredTable[]> {
  const tables: MeasuredTable[] = [];
  for (const name of taskNames([])) {
    const family = FAMILIES.findIndex((names) => names.includes(name));
    if (family < 0) throw new Error(`The task ${name} has no family.`);
    tables.push({ name, family, fold: family % 4, ...(await measure(thinned(readHalf(name, "train")), runner)) });
  }
  for (const [name, make] of Object.entries(KINDS)) {
    for (let seed = 0; seed < SEEDS_PER_KIND; seed++) {
      tables.push({ name, fold: seed % 4, ...(await measure(make(seed), runner)) });
    }
  }
  return tables;
}
