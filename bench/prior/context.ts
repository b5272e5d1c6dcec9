/** Trains the prior's context classifier. */
import { CONFLICTS } from "../../src/features/features.ts";
import { probability } from "../../src/learn/calibration.ts";
import { importanceSample } from "../../src/learn/sample.ts";
import type { Classifier } from "../../src/score/classifier.ts";
import { CONTEXT_FEATURES, contextMaker, type OwnScores, UNLIKE } from "../../src/train/context.ts";
import { expand, improved, type LogisticFeature, named, project, signsOf } from "./logistic.ts";
import { type MeasuredTable, STEPS } from "./tables.ts";

/** Each conflict has a weight of its own here too, which can only lower the log-odds, and moves twice as freely. */
const FEATURES: LogisticFeature[] = [
  ...[...CONFLICTS].map((id) => ({ id, flag: true, sign: -1, freedom: 2 })),
  ...CONTEXT_FEATURES,
];

/** F1 is best where a pair is taken at less than even odds. */
const MATCH_COST = 1.5;
/** A table with fewer matches counts as if it had so many. */
const FEWEST_PAIRS = 10;
/** With less, the weights follow the draw of made-up tables, and kinds that it has not seen fare worse. */
const PENALTY = 0.0004;
/** The first rounds find too little to count what is found. */
const [FIRST_ROUNDS, ROUNDS] = [4, 16];

/** A sample of a table's pairs that favours the doubtful ones. */
export async function contextRows(table: MeasuredTable, scores: OwnScores, room: number, seed: number) {
  const { records, candidates, features, values } = table;
  const logOdds = scores.adapted ?? scores.byPrior;
  const describe = await contextMaker(records, candidates, scores, {});
  const columns = [...CONFLICTS].map((id) => features.findIndex((feature) => feature.id === id));
  const conflictsIn = (pair: number) => columns.map((at) => (at < 0 ? 0 : values[pair * features.length + at] / STEPS));
  const labels = table.labels.map((label, pair) => (logOdds[pair] > UNLIKE ? label : -1));
  const doubt = (pair: number) => 1 / (1 + ((logOdds[pair] + 1.5) / 3) ** 2);
  const { items, weights } = importanceSample(labels, doubt, room, seed);
  const rows = Array.from(items, (pair, i) => ({
    columns: expand([...conflictsIn(pair), ...describe(pair)], FEATURES),
    label: labels[pair],
    pairs: weights[i],
    cost: 0,
  }));
  // A table without matches has no F1. Its false pairs count against its size.
  return { rows, fewest: labels.includes(1) ? FEWEST_PAIRS : Math.max(FEWEST_PAIRS / 2, records.size / 20) };
}

export type Sample = Awaited<ReturnType<typeof contextRows>> & { weight: number };

/** An error costs what it does in its table's F1: the less, the more pairs are true or found there. */
export function fitContext(tables: Sample[]): Classifier {
  const all = tables.flatMap(({ rows }) => rows);
  const signs = signsOf(FEATURES);
  let weights: Float64Array = new Float64Array(signs.length);
  const total = tables.reduce((sum, { weight }) => sum + weight, 0);
  for (let round = 0; round < ROUNDS; round++) {
    for (const { rows, weight, fewest } of tables) {
      const taken = ({ columns, label }: (typeof rows)[number]) =>
        round < FIRST_ROUNDS ? label : probability(project(columns, weights));
      const pairs = rows.reduce((sum, row) => sum + (row.pairs * (row.label + taken(row))) / 2, 0);
      const cost = weight / total / Math.max(pairs, fewest);
      for (const row of rows) row.cost = cost * row.pairs * (row.label ? MATCH_COST : 1);
    }
    weights = improved(weights, all, PENALTY, signs);
  }
  return named(weights, FEATURES);
}
