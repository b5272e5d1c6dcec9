import { chance } from "../collections/hash.ts";
import { where } from "../collections/sorting.ts";
import type { Feature } from "../features/features.ts";
import { HOPELESS, rivalFeatureMaker, SIDED_MEASURES, SYMMETRIC_MEASURES } from "../features/rivals.ts";
import { importanceSample } from "../learn/sample.ts";
import { SVM } from "../parameters.ts";
import type { Records } from "../records/records.ts";
import { pace } from "../run.ts";
import type { RivalClassifier } from "../score/rivals.ts";
import { findRivals, sourceSizes } from "../score/score.ts";
import type { Runner } from "../stage.ts";
import type { Blocked } from "./blocked.ts";
import { fitClassifier, rounded } from "./fit.ts";
import type { KnownPairs } from "./fit-pairs.ts";

type Keeps = (record: number) => boolean;

/**
 * Copies of the training tables with records taken out. From the tables alone the SVM would learn that a record's
 * best candidate is its match, which fails where most records have none. The shares spread the overlaps from nearly
 * all to nearly none.
 */
function thinnedCopies({ sourceOf, within }: Records, entityOf: Int32Array): Keeps[] {
  const survivors = new Int32Array(entityOf.length).map((_, entity) => entity);
  const matched = new Uint8Array(entityOf.length);
  entityOf.forEach((entity, record) => {
    if (entity !== record) matched[entity] = 1;
    if (chance(record, 3) < chance(survivors[entity], 3)) survivors[entity] = record;
  });
  const fewerMatches =
    (share: number, seed: number): Keeps =>
    (record) =>
      chance(entityOf[record], seed) < share || survivors[entityOf[record]] === record;

  const copies: Keeps[] = [
    () => true,
    (record) => matched[entityOf[record]] === 1 || chance(record, 4) < 0.25,
    fewerMatches(0.5, 5),
    fewerMatches(0.25, 6),
    fewerMatches(0.08, 7),
  ];
  if (within.length === 1) return [...copies, (record) => chance(record, 8) < 0.4];

  // A handful of records against a whole catalogue, either way round, with and without their matches.
  const handful =
    (source: number, keeps: Keeps, seed: number): Keeps =>
    (record) =>
      keeps(record) && (sourceOf[record] !== source || chance(record, seed) < 0.15);
  return [...copies, ...[0, 1].flatMap((source) => [handful(source, copies[0], 9), handful(source, copies[3], 10)])];
}

/** A sample of the pairs among the records kept, each with its features there, and how much the sources overlap. */
function rowsAmong({ prepared: { records }, candidates }: Blocked, scored: Scored, keeps: Keeps, seed: number) {
  const { logOdds, labels, features } = scored;
  const { a, b } = candidates;
  const kept = new Uint8Array(records.size).map((_, record) => Number(keeps(record)));
  const remaining = logOdds.map((value, pair) => (kept[a[pair]] && kept[b[pair]] ? value : HOPELESS));
  const live = where(a.length, (pair) => remaining[pair] > HOPELESS);
  const sizes = sourceSizes({ ...records, sourceOf: records.sourceOf.filter((_, record) => kept[record]) });
  const { rivals, overlaps } = findRivals(records, candidates, remaining, sizes);
  const describe = rivalFeatureMaker(rivals, overlaps, features);
  // Pairs that the pair SVM is unsure of are where rivals can help.
  const doubt = (i: number) => 1 / (1 + (logOdds[live[i]] / 3) ** 2);
  const known = Int8Array.from(live, (pair) => labels[pair]);
  const { items, weights } = importanceSample(known, doubt, SVM.rivalRows, seed);
  const rows = Array.from(items, (item, i) => {
    const pair = live[item];
    return { pair, weight: weights[i], values: Float32Array.from(describe(a[pair], b[pair], logOdds[pair])) };
  });
  const mayMatch = (shares: number[], own: number) => shares.filter((_, other) => own !== other || records.within[own]);
  return { rows, overlaps: rows.length > 0 ? overlaps.flatMap(mayMatch) : [] };
}

type Scored = KnownPairs & { logOdds: Float32Array; features: Feature[] };

/** Trains the rival SVM on scores that were made without the pairs' own entities. */
export async function fitRivals(
  blocked: Blocked,
  logOdds: Float32Array,
  { labels, entityOf }: KnownPairs,
  foldOf: Uint8Array,
  runner: Runner,
): Promise<RivalClassifier | undefined> {
  const { records, dataset } = blocked.prepared;
  const features = dataset.linking ? SIDED_MEASURES : SYMMETRIC_MEASURES;
  const thinned = thinnedCopies(records, entityOf);
  const step = pace(runner.run, "fitting", thinned.length);
  const copies = [];
  for (const [copy, keeps] of thinned.entries()) {
    copies.push(rowsAmong(blocked, { logOdds, labels, entityOf, features }, keeps, (copy + 1) * records.within.length));
    await step(copy);
  }
  const [rows, overlaps] = [copies.flatMap((copy) => copy.rows), copies.flatMap((copy) => copy.overlaps)];
  const matches = rows.filter(({ pair }) => labels[pair] === 1).length;
  if (Math.min(matches, rows.length - matches) < SVM.fewestForRivals) return undefined;

  const folds = Uint8Array.from(rows, ({ pair }) => foldOf[blocked.candidates.a[pair]]);
  const set = {
    values: Float32Array.from(rows.flatMap(({ values }) => [...values])),
    labels: Uint8Array.from(rows, ({ pair }) => labels[pair]),
    weights: Float32Array.from(rows, ({ weight }) => weight),
  };
  const fitting = { ...set, features, folds, otherFolds: folds, settings: SVM.rivalSettings, calibrates: true };
  const { mean } = await fitClassifier(fitting, runner);
  return {
    bias: mean.bias,
    features: mean.features,
    overlapRange: [rounded(Math.min(...overlaps)), rounded(Math.max(...overlaps))],
    pairs: records.within.length === 1 ? "within" : records.within.includes(true) ? "all" : "across",
  };
}
