import type { Feature } from "../../src/features/features.ts";
import { SYMMETRIC_MEASURES } from "../../src/features/rivals.ts";
import { probability } from "../../src/learn/calibration.ts";
import { importanceSample } from "../../src/learn/sample.ts";
import { type Classifier, decider } from "../../src/model/classifier.ts";
import type { Prior } from "../../src/model/prior.ts";
import type { Runner } from "../../src/stage.ts";
import { fitClassifier } from "../../src/train/fit.ts";
import { type PairKind, RivalRows, thinnedCopies } from "../../src/train/fit-rivals.ts";
import type { MeasuredTable } from "./tables.ts";

const env = (name: string, value: number) => Number(process.env[name] ?? value);
const PUBLIC_ROWS = env("PR", 1200);
const MADE_UP_ROWS = env("MR", 100);
/** All the made-up tables together count for this many times the public ones. */
const MADE_UP_SHARE = env("MS", 1);
const SETTINGS = [{ cost: env("PC", 0.003), sparseFreedom: 0 }];

/** What one pair of a table counts for. Each table counts the same, relative to its matches as an F1 is. */
function pairWeight(table: MeasuredTable, all: MeasuredTable[]): number {
  const madeUp = all.filter(({ family }) => family === undefined).length;
  const share = table.family === undefined ? (MADE_UP_SHARE * (all.length - madeUp)) / madeUp : 1;
  const matches = table.labels.reduce((sum, label) => sum + label, 0);
  return (500 * share) / Math.max(matches, table.records.size / 8, 20);
}

function scoresOf({ features, values, labels }: MeasuredTable, classifier: Classifier): Float32Array {
  const weights = new Map(classifier.features.map((feature) => [feature.id, feature]));
  const own = features.map((feature) => weights.get(feature.id) ?? { ...feature, weights: [0], typical: 0 });
  const decide = decider({ bias: classifier.bias, features: own });
  const row = new Float64Array(features.length);
  return new Float32Array(labels.length).map((_, pair) => {
    for (let i = 0; i < row.length; i++) row[i] = values[pair * row.length + i];
    return decide(row);
  });
}

/** Fits the pair SVM on a sample of each table that favours the pairs which `rough` log-odds get wrong or doubt. */
function fitPairs(tables: MeasuredTable[], rough: Float32Array[], size: number, runner: Runner) {
  const features = [
    ...new Map(tables.flatMap((table) => table.features.map((f) => [f.id, f] as [string, Feature]))).values(),
  ];
  const columnOf = new Map(features.map(({ id }, column) => [id, column]));
  const rows = tables.flatMap((table, t) => {
    const interest = (pair: number) =>
      0.005 + probability(table.labels[pair] ? -rough[t][pair] : rough[t][pair]) ** 0.7;
    const room = size * (table.family === undefined ? MADE_UP_ROWS : PUBLIC_ROWS);
    const { items, weights } = importanceSample(table.labels, interest, room, t);
    const weight = pairWeight(table, tables);
    return Array.from(items, (pair, i) => ({ table, pair, weight: weight * weights[i] }));
  });
  const values = new Float32Array(rows.length * features.length);
  rows.forEach(({ table, pair }, row) => {
    table.features.forEach(({ id }, i) => {
      values[row * features.length + (columnOf.get(id) ?? 0)] = table.values[pair * table.features.length + i];
    });
  });
  const folds = Uint8Array.from(rows, ({ table }) => table.fold);
  const labels = Uint8Array.from(rows, ({ table, pair }) => table.labels[pair]);
  const weights = Float32Array.from(rows, ({ weight }) => weight);
  return fitClassifier(
    { features, values, labels, weights, folds, otherFolds: folds, settings: SETTINGS, calibrates: true },
    runner,
  );
}

function fitRivals(kind: PairKind, tables: MeasuredTable[], logOdds: Float32Array[], runner: Runner) {
  const rows = new RivalRows(kind, SYMMETRIC_MEASURES);
  for (const [t, table] of tables.entries()) {
    const room = (table.family === undefined ? MADE_UP_ROWS : PUBLIC_ROWS) / 3;
    for (const keeps of thinnedCopies(table.records, table.entityOf)) {
      rows.add({ ...table, logOdds: logOdds[t] }, keeps, {
        room,
        foldOf: () => table.fold,
        weight: pairWeight(table, tables),
      });
    }
  }
  return rows.fit(runner);
}

/** The prior, and then the one that each fold of the tables was left out of. */
export async function trainPriors(tables: MeasuredTable[], runner: Runner): Promise<Prior[]> {
  const bySimilarity = tables.map(({ candidates }) => candidates.similarity.map((similarity) => 8 * similarity - 5));
  const first = await fitPairs(tables, bySimilarity, 0.25, runner);
  const { mean, folds } = await fitPairs(
    tables,
    tables.map((table) => scoresOf(table, first.folds[table.fold])),
    1,
    runner,
  );

  // The rival SVMs learn how far to trust the pair SVM on tables that it has not seen.
  const heldOut = tables.map((table) => scoresOf(table, folds[table.fold]));
  const [across, within] = [
    await fitRivals("across", tables, heldOut, runner),
    await fitRivals("within", tables, heldOut, runner),
  ];
  const population = Math.max(...tables.map(({ records }) => records.size));
  return [mean, ...folds].map(({ bias, features }, i) => ({
    population,
    pair: { bias, features },
    rivals: { across: across[i], within: within[i] },
  }));
}
