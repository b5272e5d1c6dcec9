import type { Candidates } from "../blocking/pairs.ts";
import { chance } from "../collections/hash.ts";
import { Growing } from "../collections/memory.ts";
import { where } from "../collections/sorting.ts";
import type { Feature } from "../features/features.ts";
import { HOPELESS, rivalFeatureMaker, SIDED_MEASURES, SYMMETRIC_MEASURES } from "../features/rivals.ts";
import { importanceSample } from "../learn/sample.ts";
import type { RivalClassifier, RivalClassifiers } from "../model/rivals.ts";
import { findRivals } from "../predict/score.ts";
import type { Runner } from "../stage.ts";
import type { Records } from "../store/records.ts";
import type { Blocked } from "./blocked.ts";
import { fitClassifier, rounded } from "./fit.ts";

const SETTINGS = [0.001, 0.01].map((cost) => ({ cost, sparseFreedom: 0 }));
/** Some fifty weights are well settled by this many rows from each copy. */
const MOST_ROWS_PER_COPY = 3000;
/** With fewer matches or non-matches than weights, pairs keep their own scores. */
const FEWEST_OF_A_KIND = 30;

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

type PairKind = keyof RivalClassifiers;

/** Collects the rows that the rival SVM of one kind of pair learns from. */
class RivalRows {
  private readonly values = new Growing(Float32Array);
  private readonly rows: { label: number; weight: number; fold: number }[] = [];
  private readonly overlaps: number[] = [];

  constructor(
    private readonly kind: PairKind,
    private readonly features: Feature[],
  ) {}

  /** Adds a sample of the pairs among the records kept.  */
  add(
    {
      records,
      candidates,
      logOdds,
      labels,
    }: { records: Records; candidates: Candidates; logOdds: Float32Array; labels: Int8Array },
    keeps: Keeps,
    foldOf: Uint8Array,
  ): void {
    const { a, b } = candidates;
    const { sourceOf } = records;
    const kept = new Uint8Array(records.size).map((_, record) => Number(keeps(record)));
    const sizes = records.within.map(
      (_, source) => kept.filter((flag, record) => flag && sourceOf[record] === source).length,
    );
    const remaining = logOdds.map((value, pair) => (kept[a[pair]] && kept[b[pair]] ? value : HOPELESS));
    const isOfKind = (first: number, second: number) => (first === second) === (this.kind === "within");
    const live = where(
      a.length,
      (pair) => remaining[pair] > HOPELESS && isOfKind(sourceOf[a[pair]], sourceOf[b[pair]]),
    );
    if (live.length === 0) return;

    const { rivals, overlaps } = findRivals(records, candidates, remaining, sizes);
    this.overlaps.push(...overlaps.flatMap((shares, own) => shares.filter((_, other) => isOfKind(own, other))));
    const describe = rivalFeatureMaker(rivals, overlaps, this.features);
    // Pairs that the pair SVM is unsure of are where rivals can help.
    const doubt = (i: number) => 1 / (1 + (logOdds[live[i]] / 3) ** 2);
    const sample = importanceSample(
      Int8Array.from(live, (pair) => labels[pair]),
      doubt,
      MOST_ROWS_PER_COPY,
      this.overlaps.length,
    );
    for (const [i, item] of sample.items.entries()) {
      const pair = live[item];
      for (const value of describe(a[pair], b[pair], logOdds[pair])) this.values.push(value);
      this.rows.push({ label: labels[pair], weight: sample.weights[i], fold: foldOf[a[pair]] });
    }
  }

  async fit(runner: Runner): Promise<RivalClassifier | undefined> {
    const { rows, features, overlaps } = this;
    const matches = rows.filter((row) => row.label === 1).length;
    if (Math.min(matches, rows.length - matches) < FEWEST_OF_A_KIND) return undefined;

    const folds = Uint8Array.from(rows, ({ fold }) => fold);
    const labels = Uint8Array.from(rows, ({ label }) => label);
    const weights = Float32Array.from(rows, ({ weight }) => weight);
    const set = { features, values: this.values.view(), labels, weights, folds, otherFolds: folds };
    const { mean } = await fitClassifier({ ...set, settings: SETTINGS, calibrates: true }, runner);
    const overlapRange: [number, number] = [rounded(Math.min(...overlaps)), rounded(Math.max(...overlaps))];
    return { bias: mean.bias, features: mean.features, overlapRange };
  }
}

/** Trains the rival SVMs on scores that were made without the pairs' own entities. */
export async function fitRivals(
  { prepared: { records, dataset }, candidates }: Blocked,
  logOdds: Float32Array,
  { labels, entityOf }: { labels: Int8Array; entityOf: Int32Array },
  foldOf: Uint8Array,
  runner: Runner,
): Promise<RivalClassifiers> {
  const fit = (kind: PairKind) => {
    const rows = new RivalRows(kind, dataset.linking ? SIDED_MEASURES : SYMMETRIC_MEASURES);

    for (const keeps of thinnedCopies(records, entityOf))
      rows.add({ records, candidates, logOdds, labels }, keeps, foldOf);
    return rows.fit(runner);
  };
  return {
    across: records.within.length > 1 ? await fit("across") : undefined,
    within: records.within.includes(true) ? await fit("within") : undefined,
  };
}
