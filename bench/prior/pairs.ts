/** Trains the prior's pair SVM. */
import { CONFLICTS, type Feature, type NamedFeature } from "../../src/features/features.ts";
import { probability } from "../../src/learn/calibration.ts";
import { FOLDS } from "../../src/learn/folds.ts";
import { importanceSample } from "../../src/learn/sample.ts";
import { type Classifier, LinearSum } from "../../src/score/classifier.ts";
import { sizePenalty } from "../../src/score/scorer.ts";
import { FAMILIES, familyOf } from "./held-out.ts";
import { fitSigned, type Row } from "./svm.ts";
import { type MeasuredTable, MOST_RECORDS, STEPS } from "./tables.ts";

/** For each kind of table and each classifier: how many rows it takes, and what it counts for beside a whole public task. */
export const SHARES = {
  public: { pair: { rows: 900, weight: 1 }, context: { rows: 1200, weight: 1 } },
  resampled: { pair: { rows: 80, weight: 0.08 }, context: { rows: 130, weight: 0.2 } },
  inflated: { pair: { rows: 40, weight: 0.02 }, context: { rows: 200, weight: 0.2 } },
  rewritten: { pair: { rows: 0, weight: 0 }, context: { rows: 200, weight: 0.6 } },
  "made-up": { pair: { rows: 80, weight: 0.1 }, context: { rows: 50, weight: 0.35 } },
};
/** A family of tasks counts for no more than this many. */
const MOST_PER_FAMILY = 4;
/** The context learns mostly from tables that the pair SVM has not seen, and for this share from those that it has. */
export const FITTED = 0.4;
/** A plain contradiction, or an acronym, is seen in few pairs and must outweigh all their words, so it pays less penalty. */
const penaltyOf = ({ id }: Feature) => (CONFLICTS.has(id) || id.endsWith(".acronym") ? 0.00001 : 0.0002);

type FoldedTable = MeasuredTable & { fold: number };

const familyShare = ({ name }: MeasuredTable) => Math.min(1, MOST_PER_FAMILY / (FAMILIES[familyOf(name)]?.length ?? 1));

/** What one pair of a table counts for: relative to the table's matches, as in an F1. */
function pairWeight({ kind, labels, records }: MeasuredTable): number {
  const matches = labels.reduce((sum, label) => sum + label, 0);
  return (500 * SHARES[kind].pair.weight) / Math.max(matches, records.size / 8, kind === "made-up" ? 20 : 100);
}

/** Gives the function from a table to its candidates' log-odds. A feature has so few values that each is looked up. */
export function scorer({ bias, features: weighted }: Classifier) {
  const linear = new LinearSum({ bias, features: weighted });
  const curves = new Map(
    weighted.map(({ id }, at) => [id, new Float64Array(STEPS + 1).map((_, step) => linear.of(at, step / STEPS))]),
  );
  return ({ features, values, labels }: MeasuredTable): Float32Array => {
    const columns = [...features.keys()].filter((column) => curves.has(features[column].id));
    const own = columns.map((column) => curves.get(features[column].id) as Float64Array);
    return new Float32Array(labels.length).map((_, pair) => {
      let sum = bias;
      for (let i = 0, first = pair * features.length; i < own.length; i++) sum += own[i][values[first + columns[i]]];
      return sum;
    });
  };
}

/**
 * Fits the pair SVM on a sample of each table that favours the pairs which `rough` log-odds get wrong or doubt. Each
 * task and kind has a level of its own, which is then dropped: the weights are to rank a table's pairs, and the context finds
 * its level.
 */
function fitPairs(tables: FoldedTable[], rough: Float32Array[], share: number, seed: number): Classifier[] {
  const levelOf = ({ name }: MeasuredTable): NamedFeature => ({
    id: `level of ${name}`,
    name,
    flag: true,
    sign: 0,
    ofText: false,
  });
  const all = [...tables.flatMap((table) => table.features), ...tables.map(levelOf)];
  const features = [...new Map(all.map((feature) => [feature.id, feature])).values()];
  const columnOf = new Map(features.map(({ id }, column) => [id, column]));
  const rows = tables.flatMap((table, t) => {
    const interest = (pair: number) =>
      0.005 + probability(table.labels[pair] ? -rough[t][pair] : rough[t][pair]) ** 0.7;
    const { items, weights } = importanceSample(table.labels, interest, share * SHARES[table.kind].pair.rows, t + seed);
    const weight = pairWeight(table);
    return Array.from(items, (pair, i): Row => {
      const values = new Float32Array(features.length);
      for (const [own, { id }] of table.features.entries())
        values[columnOf.get(id) ?? 0] = table.values[pair * table.features.length + own] / STEPS;
      values[columnOf.get(levelOf(table).id) ?? 0] = 1;
      return { values, label: table.labels[pair], weight: weight * weights[i], fold: table.fold };
    });
  });
  const isGeneral = ({ id }: Feature) => !id.startsWith("level of");
  return fitSigned(features, rows, penaltyOf).map((fit) => ({ ...fit, features: fit.features.filter(isGeneral) }));
}

/** A table as one pair SVM scores it. */
export interface View {
  table: MeasuredTable;
  pair: Classifier;
  byPrior: Float32Array;
  weight: number;
  seed: number;
  /** Whether that SVM was trained on it. */
  seen: boolean;
}

/** The pair SVM, and each table as it and the SVM of the other folds score it. */
export function trainPairs(measured: MeasuredTable[], seed: number): { pair: Classifier; views: View[] } {
  // Folds keep a family of tasks, or a kind, together, and are dealt among those that are there.
  const groupOf = ({ name }: MeasuredTable) => (familyOf(name) < 0 ? name : String(familyOf(name)).padStart(2));
  const groups = [...new Set(measured.map(groupOf))].sort();
  const foldOf = (table: MeasuredTable) => groups.indexOf(groupOf(table)) % FOLDS;
  const tables = measured
    .filter(({ kind }) => SHARES[kind].pair.rows)
    .map((table) => ({ ...table, fold: foldOf(table) }));
  const bySimilarity = tables.map(({ candidates }) => candidates.similarity.map((similarity) => 8 * similarity - 5));
  const rough = fitPairs(tables, bySimilarity, 0.25, seed).map(scorer);
  const heldOut = tables.map((table) => rough[1 + table.fold](table));
  const pairs = fitPairs(tables, heldOut, 1, seed);

  const scorers = pairs.map(scorer);
  const views = measured.flatMap((table, t) =>
    [1 + foldOf(table), 0].map((fit) => ({
      table,
      pair: pairs[fit],
      byPrior: scorers[fit](table).map((value) => value + sizePenalty(MOST_RECORDS, table.records.size)),
      weight: SHARES[table.kind].context.weight * familyShare(table) * (fit === 0 ? FITTED : 1 - FITTED),
      seed: 2 * t + fit + seed,
      seen: fit === 0,
    })),
  );
  return { pair: pairs[0], views };
}
