/** The tables that the prior learns from, blocked and measured. */
import type { Candidates } from "../../src/blocking/pairs.ts";
import { chance, hashText } from "../../src/collections/hash.ts";
import { type Feature, generalFeatures } from "../../src/features/features.ts";
import { resolveLabels } from "../../src/labels/row-labels.ts";
import { openTables } from "../../src/open.ts";
import { planFields } from "../../src/schema/plan.ts";
import type { Runner } from "../../src/stage.ts";
import type { Records } from "../../src/store/records.ts";
import { candidateLabels, recordLabels } from "../../src/train/record-labels.ts";
import { measureRows } from "../../src/train/rows.ts";
import { blockForTraining } from "../../src/train/train.ts";
import { KINDS } from "../made-up/kinds/index.ts";
import { type Half, readHalf, taskNames } from "../support/tasks.ts";
import { familyOf } from "./held-out.ts";

export interface MeasuredTable {
  name: string;
  /** A public task, the same with few matches or none, or a made-up table. */
  kind: "public" | "thinned" | "made-up";

  records: Records;
  candidates: Candidates;
  /** The features of each candidate, row after row. */
  features: Feature[];
  values: Float32Array;
  labels: Int8Array;
  entityOf: Int32Array;
}

const SEEDS_PER_KIND = 8;
/** More records of one task would teach little more. */
export const MOST_RECORDS = 3000;
const THINNED_RECORDS = 1200;

/** At most about `most` records, by whole entities. Only the share `matched` of those keep more than one record. */
export function thinned(half: Half, most: number, matched = 1): Half {
  const leaders = new Map<string, string>();
  const leaderOf = (id: string): string => (leaders.has(id) ? leaderOf(leaders.get(id) ?? id) : id);
  const draw = (id: string, seed: number) => chance(hashText(id), seed);
  for (const pair of half.matches) {
    const [first, second] = pair.map(leaderOf).sort((x, y) => draw(x, 1) - draw(y, 1));
    if (first !== second) leaders.set(second, first);
  }
  const stays = (id: string) => id === leaderOf(id) || draw(leaderOf(id), 2) < matched;
  const share = most / [...half.left, ...(half.right ?? [])].filter(({ id }) => stays(id)).length;
  const keeps = (id: string) => stays(id) && draw(leaderOf(id), 0) < share;
  const [left, right] = [half.left, half.right].map((rows) => rows?.filter(({ id }) => keeps(id)));
  return { left: left ?? [], right, matches: half.matches.filter((pair) => pair.every(keeps)) };
}

export async function measure(half: Half, runner: Runner) {
  const { dataset } = await openTables({ left: half.left, right: half.right, id: "id" });
  const blocked = await blockForTraining(dataset, planFields(dataset), undefined, {}, runner);
  const { candidates, prepared } = blocked;
  const pairs = half.matches.map(([left, right]) => ({ left, right }));
  // A user's empty list of matches says nothing. Here it says that no two records match.
  const truth = { ...resolveLabels(dataset, { labels: pairs }, runner.run), complete: true };
  const known = recordLabels(prepared, truth);
  const features = generalFeatures(prepared.plan);
  const { values } = await measureRows({ ...prepared, features, pairs: candidates }, runner);
  const { records } = prepared;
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
    if (familyOf(name) < 0) throw new Error(`The task ${name} has no family.`);
    const half = readHalf(name, "train");
    tables.push({ name, kind: "public", ...(await measure(thinned(half, MOST_RECORDS), runner)) });
    for (const matched of [0.25, 0]) {
      tables.push({ name, kind: "thinned", ...(await measure(thinned(half, THINNED_RECORDS, matched), runner)) });
    }
  }
  for (const [name, make] of Object.entries(KINDS)) {
    for (let seed = 0; seed < SEEDS_PER_KIND; seed++) {
      tables.push({ name, kind: "made-up", ...(await measure(make(seed), runner)) });
    }
  }
  return tables;
}
