import { CONFLICTS, type Feature } from "../../src/features/features.ts";
import { probability } from "../../src/learn/calibration.ts";
import { FOLDS } from "../../src/learn/folds.ts";
import { importanceSample } from "../../src/learn/sample.ts";
import { type Classifier, decider } from "../../src/model/classifier.ts";
import { conflictsOf, type Prior } from "../../src/model/prior.ts";
import type { PriorScores } from "../../src/train/blocked.ts";
import { NEIGHBOURHOOD_FEATURES, neighbourhoodMaker, UNLIKE } from "../../src/train/neighbourhood.ts";
import { FIELD_TYPES } from "../../src/types/index.ts";
import { familyOf } from "./held-out.ts";
import { fitSigned, type Row } from "./svm.ts";
import { type MeasuredTable, MOST_RECORDS } from "./tables.ts";

/** For each kind of table: how many rows each SVM takes of one, and what it counts for beside a whole public task. */
const SHARES = {
  public: { pairRows: 1200, neighbourhoodRows: 500, weight: 1 },
  thinned: { pairRows: 300, neighbourhoodRows: 200, weight: 0.3 },
  "made-up": { pairRows: 100, neighbourhoodRows: 60, weight: 0.2 },
};
/** The pair SVM has seen tables like the made-up ones, so they say little of how far to trust it on others. */
const MADE_UP_IN_NEIGHBOURHOODS = 0.5;
const PAIR_PENALTY = 0.00003;
const NEIGHBOURHOOD_PENALTY = 0.002;

type FoldedTable = MeasuredTable & { fold: number };

/** What one pair of a table counts for: relative to the table's matches, as in an F1. */
function pairWeight({ kind, labels, records }: MeasuredTable): number {
  const matches = labels.reduce((sum, label) => sum + label, 0);
  return (500 * SHARES[kind].weight) / Math.max(matches, records.size / 8, kind === "made-up" ? 20 : 100);
}

const EVIDENCE = new Map(
  Object.entries(FIELD_TYPES).flatMap(([type, { evidence }]) =>
    (evidence?.measures ?? []).map(({ id, sign }) => [`${type}.${id}`, sign]),
  ),
);

function signOf({ id }: Feature): 1 | -1 | 0 {
  if (EVIDENCE.has(id)) return EVIDENCE.get(id) === "agreement" ? 1 : -1;
  if (CONFLICTS.has(id)) return -1;
  if (/nearly-agree|fields\.compared/.test(id)) return 0;
  return /conflict|of-its-own|lacks|differ|worst|apart|says-little/.test(id) ? -1 : 1;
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
function fitPairs(tables: FoldedTable[], rough: Float32Array[], share: number): Classifier[] {
  const features = [
    ...new Map(tables.flatMap((table) => table.features).map((feature) => [feature.id, feature])).values(),
  ];
  const columnOf = new Map(features.map(({ id }, column) => [id, column]));
  const rows = tables.flatMap((table, t) => {
    const interest = (pair: number) =>
      0.005 + probability(table.labels[pair] ? -rough[t][pair] : rough[t][pair]) ** 0.7;
    const { items, weights } = importanceSample(table.labels, interest, share * SHARES[table.kind].pairRows, t);
    const weight = pairWeight(table);
    return Array.from(items, (pair, i): Row => {
      const values = new Float32Array(features.length);
      for (const [own, { id }] of table.features.entries())
        values[columnOf.get(id) ?? 0] = table.values[pair * table.features.length + own];
      return { values, label: table.labels[pair], weight: weight * weights[i], fold: table.fold };
    });
  });
  return fitSigned(
    features.map((feature) => ({ ...feature, sign: signOf(feature) })),
    rows,
    PAIR_PENALTY,
  );
}

/** A public table stands three times, with its log-odds shifted, since on another table they will be off by as much. */
function fitNeighbourhoods(
  tables: FoldedTable[],
  heldOut: Omit<PriorScores, "rescore">[],
  within: boolean,
): Classifier[] {
  const rows = tables.flatMap((table, t) => {
    if (table.records.within[0] !== within) return [];
    const shifts = table.kind === "made-up" ? [0] : [0, -1, 1];
    const weight = pairWeight(table) * (table.kind === "made-up" ? MADE_UP_IN_NEIGHBOURHOODS : 1 / shifts.length);
    return shifts.flatMap((shift) => {
      const logOdds = heldOut[t].logOdds.map((value) => value + shift);
      const describe = neighbourhoodMaker(table.records, table.candidates, logOdds, heldOut[t].conflicts);
      const labels = table.labels.map((label, pair) => (logOdds[pair] > UNLIKE ? label : -1));
      const doubt = (pair: number) => 1 / (1 + ((logOdds[pair] + 1.5) / 3) ** 2);
      const { items, weights } = importanceSample(labels, doubt, SHARES[table.kind].neighbourhoodRows, 3 * t + shift);
      return Array.from(items, (pair, i) => ({
        values: describe(pair).slice(),
        label: labels[pair],
        weight: weight * weights[i],
        fold: table.fold,
      }));
    });
  });
  return fitSigned(
    NEIGHBOURHOOD_FEATURES.map((feature) => ({ ...feature, sign: 1 })),
    rows,
    NEIGHBOURHOOD_PENALTY,
  );
}

export function trainPrior(measured: MeasuredTable[]): Prior {
  // Folds keep a family of tasks, or a kind, together, and are dealt among those that are there.
  const groupOf = ({ kind, name }: MeasuredTable) => (kind === "made-up" ? name : String(familyOf(name)).padStart(2));
  const groups = [...new Set(measured.map(groupOf))].sort();
  const tables = measured.map((table) => ({ ...table, fold: groups.indexOf(groupOf(table)) % FOLDS }));
  const bySimilarity = tables.map(({ candidates }) => candidates.similarity.map((similarity) => 8 * similarity - 5));
  const heldOutBy = ([, ...folds]: Classifier[]) => tables.map((table) => scoresOf(table, folds[table.fold]));
  const pairs = fitPairs(tables, heldOutBy(fitPairs(tables, bySimilarity, 0.25)), 1);

  // These learn how far to trust the pair SVM on tables that it has not seen.
  const conflicts = heldOutBy(pairs.map(conflictsOf));
  const heldOut = heldOutBy(pairs).map((logOdds, t) => ({ logOdds, conflicts: conflicts[t] }));
  const [[across], [within]] = [false, true].map((kind) => fitNeighbourhoods(tables, heldOut, kind));
  return { population: MOST_RECORDS, pair: pairs[0], neighbourhood: { across, within } };
}
