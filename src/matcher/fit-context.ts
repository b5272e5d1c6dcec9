import type { Pairs } from "../blocking/pairs.ts";
import { Growing } from "../collections/memory.ts";
import { where } from "../collections/sorting.ts";
import { ContextMaker, contextFeatures, HOPELESS, overlapOf, partnered, standingsOf } from "../features/context.ts";
import { meanPlane } from "../learn/cross-validation.ts";
import { importanceSample } from "../learn/sample.ts";
import type { Engine } from "../runtime/threads/engine.ts";
import type { Corpus } from "../store/counts.ts";
import { chance } from "../text/hash.ts";
import type { ContextClassifier } from "./context.ts";
import { fitLesson, rounded } from "./fit.ts";

const SETTINGS = [0.001, 0.01].map((cost) => ({ cost, sparseFreedom: 0 }));
const MOST_ROWS_PER_COPY = 3000;
const FEWEST_OF_A_KIND = 30;

type Keeps = (record: number) => boolean;

/**
 * Copies of the training tables with records taken out. From the tables alone the SVM would learn that a record's
 * best candidate is its match, which fails where most records have none.
 */
function thinnedCopies({ linking, leftSize }: Corpus, entityOf: Int32Array): Keeps[] {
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
  if (!linking) return [...copies, (record) => chance(record, 8) < 0.4];
  // A handful of records against a whole catalogue, either way round, with and without their matches.
  const handful =
    (left: boolean, keeps: Keeps, seed: number): Keeps =>
    (record) =>
      keeps(record) && (record < leftSize !== left || chance(record, seed) < 0.15);
  return [...copies, ...[true, false].flatMap((left) => [handful(left, copies[0], 9), handful(left, copies[3], 10)])];
}

/** Trains the second SVM on scores that were made without the pairs' own entities, if there are enough to learn from. */
export async function fitContext(
  corpus: Corpus,
  pairs: Pairs,
  logOdds: Float32Array,
  { labels, entityOf }: { labels: Int8Array; entityOf: Int32Array },
  foldOf: Uint8Array,
  engine: Engine,
): Promise<ContextClassifier | undefined> {
  const { size, leftSize, linking } = corpus;
  const features = contextFeatures(linking);
  const values = new Growing(Float32Array);
  const rows: { pair: number; label: number; weight: number }[] = [];
  const seenOverlaps: number[] = [];

  for (const [copy, keeps] of thinnedCopies(corpus, entityOf).entries()) {
    const kept = new Uint8Array(size).map((_, record) => Number(keeps(record)));
    const remaining = logOdds.map((value, pair) => (kept[pairs.a[pair]] && kept[pairs.b[pair]] ? value : HOPELESS));
    const standings = standingsOf(pairs, remaining, size);
    const overlap = (from: number, to: number) =>
      overlapOf(
        partnered(standings, from, to),
        kept.subarray(from, to).reduce((sum, flag) => sum + flag, 0),
      );
    const overlaps = [overlap(0, leftSize), overlap(linking ? leftSize : 0, size)];
    seenOverlaps.push(...overlaps);
    const context = new ContextMaker(standings, linking, overlaps, features);
    const live = where(remaining.length, (pair) => remaining[pair] > HOPELESS);
    const liveLabels = Int8Array.from(live, (pair) => labels[pair]);
    // Pairs that the first SVM is unsure of are where the second can help.
    const sample = importanceSample(
      liveLabels,
      (i) => 1 / (1 + (logOdds[live[i]] / 3) ** 2),
      MOST_ROWS_PER_COPY,
      11 + copy,
    );
    for (const [i, item] of sample.items.entries()) {
      const pair = live[item];
      for (const value of context.describe(pairs.a[pair], pairs.b[pair], logOdds[pair])) values.push(value);
      rows.push({ pair, label: labels[pair], weight: sample.weights[i] });
    }
  }
  const matches = rows.filter((row) => row.label === 1).length;
  if (Math.min(matches, rows.length - matches) < FEWEST_OF_A_KIND) return undefined;

  const folds = Uint8Array.from(rows, ({ pair }) => foldOf[pairs.a[pair]]);
  const weights = Float32Array.from(rows, ({ weight }) => weight);
  const lesson = {
    features,
    values: values.toArray(),
    labels: Uint8Array.from(rows, ({ label }) => label),
    weights,
    folds,
    otherFolds: folds,
    settings: SETTINGS,
  };
  const { planes, classifierOf } = await fitLesson(lesson, engine);
  const overlapRange: [number, number] = [rounded(Math.min(...seenOverlaps)), rounded(Math.max(...seenOverlaps))];
  return { ...classifierOf(meanPlane(planes)), overlapRange };
}
