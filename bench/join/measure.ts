/** The joins that the join's prior learns from, blocked and measured. No test half is read. */
import { groupBy, membersOf } from "../../src/collections/sorting.ts";
import { generalFeatures, type NamedFeature } from "../../src/features/features.ts";
import { resolveLabels } from "../../src/labels/row-labels.ts";
import { PRIOR, priorFor } from "../../src/model/prior.ts";
import { openTables } from "../../src/open.ts";
import { planFields } from "../../src/schema/plan.ts";
import type { Runner } from "../../src/stage.ts";
import { type Shape, shapeOf } from "../../src/train/join-level.ts";
import { candidateLabels, recordLabels } from "../../src/train/record-labels.ts";
import { FeatureCache } from "../../src/train/rows.ts";
import { blockForTraining } from "../../src/train/train.ts";
import { affiliations } from "../made-up/kinds/affiliations.ts";
import { KINDS } from "../made-up/kinds/index.ts";
import { FAMILIES, familyOf } from "../prior/held-out.ts";
import { readHalf, taskNames } from "../support/tasks.ts";
import { asJoin, cutJoin, type JoinHalf } from "./tables.ts";

export interface MeasuredJoin {
  /** That of its task or kind. */
  name: string;
  /** What each of its rows counts for. */
  weight: number;
  population: number;
  shape: Shape;
  features: NamedFeature[];
  /** For each row, its likeliest candidates. */
  rows: { values: Float32Array; isMatch: boolean }[][];
}

/** More rows of one task would teach little more. */
const MOST_ROWS = 600;
/** Of a row's candidates, so many are kept for being alike as a whole, and for their names. The rest add next to no loss. */
const KEPT = { alike: 4, named: 3 };
const SEEDS = { kind: 6, affiliations: 30 };

async function measure(name: string, half: JoinHalf, weight: number, runner: Runner): Promise<MeasuredJoin> {
  const { dataset } = await openTables({ left: half.left, right: half.right, id: "id" });
  const { prepared, candidates } = await blockForTraining(
    dataset,
    planFields(dataset, { isJoin: true }),
    undefined,
    { isJoin: true },
    runner,
  );
  const pairs = half.matches.map(([left, right]) => ({ left, right }));
  const truth = { ...resolveLabels(dataset, { labels: pairs }, runner.run), complete: true };
  const labels = candidateLabels(candidates, recordLabels(prepared, truth));
  const { population } = prepared.records.counts;
  const features = generalFeatures(prepared.plan);
  const cache = new FeatureCache(prepared, features);
  const { values } = await cache.rowsOf(candidates, runner);
  const alike = await cache.score(candidates, { classifiers: [priorFor(PRIOR, prepared.plan, population)] }, runner);
  const mention = features.findIndex(({ id }) => id === "mention.weight");
  const named = alike.map((_, pair) => (mention < 0 ? 0 : values[pair * features.length + mention]));
  const count = prepared.records.size - population;
  const byRow = groupBy(labels.length, count, (pair) => candidates.a[pair]);
  const rows = Array.from({ length: count }, (_, row) => {
    const own = [...membersOf(byRow, row)];
    const best = (by: Float32Array, most: number) => own.toSorted((x, y) => by[y] - by[x]).slice(0, most);
    const kept = new Set([
      ...best(alike, KEPT.alike),
      ...best(named, KEPT.named),
      ...own.filter((pair) => labels[pair]),
    ]);
    return Array.from(kept, (pair) => ({
      values: values.slice(pair * features.length, (pair + 1) * features.length),
      isMatch: labels[pair] === 1,
    }));
  }).filter(({ length }) => length > 0);
  // The few rows of a small table must not count as much as the many of a large one.
  return {
    name,
    weight: weight / Math.max(rows.length, familyOf(name) < 0 ? 25 : 200),
    population,
    shape: shapeOf(prepared),
    features,
    rows,
  };
}

/** A family of tasks counts as no more than this many, and each made-up kind as this share of one. */
const WEIGHTS = { family: 6, kind: 0.25, affiliations: 4 };

export async function measureJoins(runner: Runner): Promise<MeasuredJoin[]> {
  const joins: MeasuredJoin[] = [];
  const add = async (name: string, half: JoinHalf, weight: number) => {
    if (half.left.length > 0 && half.right.length > 0) joins.push(await measure(name, half, weight, runner));
  };
  for (const name of taskNames([])) {
    const share = Math.min(1, WEIGHTS.family / FAMILIES[familyOf(name)].length);
    await add(name, cutJoin(asJoin(readHalf(name, "train")), MOST_ROWS), share);
  }
  for (let seed = 0; seed < SEEDS.affiliations; seed++)
    await add("made-up affiliations", affiliations(seed), WEIGHTS.affiliations / SEEDS.affiliations);
  for (const [kind, make] of Object.entries(KINDS)) {
    for (let seed = 0; seed < SEEDS.kind; seed++)
      await add(`made-up ${kind}`, asJoin(make(seed)), WEIGHTS.kind / SEEDS.kind);
  }
  return joins;
}
