/** The tables that the prior learns from, blocked and measured. */

import type { Candidates } from "../../src/block/pairs.ts";
import { generalFeatures, type NamedFeature } from "../../src/features/features.ts";
import { resolveLabels } from "../../src/labels/row-labels.ts";
import { openTables } from "../../src/open.ts";
import type { Records } from "../../src/records/records.ts";
import { planFields } from "../../src/schema/plan.ts";
import type { Runner } from "../../src/stage.ts";
import type { Blocked } from "../../src/train/blocked.ts";
import { candidateLabels, recordLabels } from "../../src/train/record-labels.ts";
import { FeatureCache } from "../../src/train/rows.ts";
import { blockForTraining } from "../../src/train/train.ts";
import { KINDS } from "../made-up/kinds/index.ts";
import { type Half, readHalf, taskNames } from "../support/tasks.ts";
import { familyOf } from "./held-out.ts";
import { excerpt, inflated, narrowed, reshaped, rewritten, thinned } from "./resample.ts";

export interface MeasuredTable {
  name: string;
  /** A public task as it is; the same in another size or shape; a made-up table; or either with huge or noisy entities. */
  kind: "public" | "resampled" | "made-up" | "inflated" | "rewritten";
  blocked: Blocked;
  records: Pick<Records, "size" | "sourceOf" | "within">;
  /** Where each record's identical rows start, among all the rows. */
  rowStarts: Int32Array;
  candidates: Candidates;
  /** The features of each candidate, row after row, in steps of 1 / `STEPS`, since all the tables must fit in memory. */
  features: NamedFeature[];
  values: Uint8Array;
  labels: Int8Array;
  entityOf: Int32Array;
}

export const STEPS = 255;
const SEEDS_PER_KIND = 8;
/** More records of one task would teach little more. */
export const MOST_RECORDS = 3000;
/** The sizes that a task is cut to, each with the share of its entities that keep their matches. */
const CUTS = [
  ...[0.3, 0.08, 0].map((matched) => [1200, matched]),
  [500, 1],
  ...[1, 0.3, 0].map((matched) => [150, matched]),
  ...[1, 0.3].map((matched) => [30, matched]),
  [10, 1],
];

export async function measure(half: Half, runner: Runner) {
  const { dataset } = await openTables({ left: half.left, right: half.right, id: "id" });
  const blocked = await blockForTraining(dataset, planFields(dataset), undefined, {}, runner);
  const { candidates, prepared } = blocked;
  const pairs = half.matches.map(([left, right]) => ({ left, right }));
  // A user's empty list of matches says nothing. Here it says that no two records match.
  const truth = { ...resolveLabels(dataset, { labels: pairs }, runner.run), complete: true };
  const known = recordLabels(prepared, truth);
  const features = generalFeatures(prepared.plan);
  const { values } = await new FeatureCache(prepared, features).rowsOf(candidates, runner);
  const { size, sourceOf, within } = prepared.records;
  const steps = new Uint8Array(values.length);
  for (let at = 0; at < values.length; at++) steps[at] = Math.round(STEPS * values[at]);
  return {
    blocked,
    records: { size, sourceOf, within },
    rowStarts: prepared.copies.rowStarts,
    candidates,
    features,
    values: steps,
    labels: candidateLabels(candidates, known),
    entityOf: known.entityOf,
  };
}

type Source = [name: string, kind: MeasuredTable["kind"], half: Half | undefined];

/** The training halves of the public tasks, and made-up tables of every kind. No test half is read. */
function* sources(seed: number): Generator<Source> {
  for (const name of taskNames([])) {
    if (familyOf(name) < 0) throw new Error(`The task ${name} has no family.`);
    const half = readHalf(name, "train");
    const cut = (most: number, matched: number, draw: number) => thinned(half, most, matched, 20 * seed + draw);
    yield [name, "public", cut(MOST_RECORDS, 1, 0)];
    for (const [i, [most, matched]] of CUTS.entries()) yield [name, "resampled", cut(most, matched, i + 1)];
    for (const i of half.right ? [0] : [0, 1, 2]) yield [name, "resampled", reshaped(cut(800 - 250 * i, 1, 15 + i), i)];
    yield [name, "resampled", narrowed(cut(800, 1, 19), seed)];
    yield [name, "inflated", inflated(half, 600, seed + name.length)];
    for (const i of [0, 1]) yield [name, "rewritten", rewritten(half, 500, seed + name.length + 50 * i)];
  }
  for (const [kind, make] of Object.entries(KINDS)) {
    const name = `made-up ${kind}`;
    for (let i = 0; i < SEEDS_PER_KIND; i++) yield [name, "made-up", make(1000 * seed + i)];
    yield [name, "inflated", inflated(make(1000 * seed + SEEDS_PER_KIND), 300, seed + name.length)];
    yield [name, "rewritten", rewritten(make(1000 * seed + SEEDS_PER_KIND), 300, seed + name.length)];
  }
}

/** Made-up tables once more: with no duplicates, where look-alikes stand out, and a handful of rows. */
function* hardSources(seed: number): Generator<Source> {
  for (const [kind, make] of Object.entries(KINDS)) {
    for (let i = 1; i <= 4; i++) {
      const half = make(1000 * seed + SEEDS_PER_KIND + i);
      if (i <= 2) yield [`made-up ${kind}`, "made-up", thinned(half, Infinity, 0)];
      yield [`made-up ${kind}`, "made-up", excerpt(half, 2 + i, seed)];
    }
  }
}

export async function measureTables(seed: number, runner: Runner): Promise<MeasuredTable[]> {
  const tables: MeasuredTable[] = [];
  for (const [name, kind, half] of [...sources(seed), ...hardSources(seed)]) {
    if (half && half.left.length > 1 && half.right?.length !== 0)
      tables.push({ name, kind, ...(await measure(half, runner)) });
  }
  return tables;
}
