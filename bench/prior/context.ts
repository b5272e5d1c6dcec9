/** Trains the prior's context classifier. */
import { probability } from "../../src/learn/calibration.ts";
import { importanceSample } from "../../src/learn/sample.ts";
import type { Classifier } from "../../src/model/classifier.ts";
import { CONTEXT_FEATURES, contextMaker, UNLIKE } from "../../src/train/context.ts";
import { expand, improved, named, project } from "./logistic.ts";
import type { MeasuredTable } from "./tables.ts";

/** A table with its candidates' own log-odds, and what conflicts take off those. */
export interface ScoredTable extends Pick<MeasuredTable, "records" | "candidates" | "labels"> {
  logOdds: Float32Array;
  conflicts: Float32Array;
}

/** F1 is best where a pair is taken at less than even odds. */
const MATCH_COST = 1.5;
/** A table with fewer matches counts as if it had so many. */
const FEWEST_PAIRS = 10;
const PENALTY = 0.0001;
/** The first steps find too little to count what is found. */
const [FIRST_STEPS, STEPS] = [4, 16];

/** A sample of a table's pairs that favours the doubtful ones. */
export async function contextRows(table: ScoredTable, room: number, seed: number) {
  const { records, candidates, logOdds } = table;
  const describe = await contextMaker(records, candidates, table, {});
  const labels = table.labels.map((label, pair) => (logOdds[pair] > UNLIKE ? label : -1));
  const doubt = (pair: number) => 1 / (1 + ((logOdds[pair] + 1.5) / 3) ** 2);
  const { items, weights } = importanceSample(labels, doubt, room, seed);
  const rows = Array.from(items, (pair, i) => ({
    columns: expand(describe(pair), CONTEXT_FEATURES),
    label: labels[pair],
    pairs: weights[i],
    cost: 0,
  }));
  // A table without matches has no F1. Its false pairs count against its size.
  return { rows, fewest: labels.includes(1) ? FEWEST_PAIRS : Math.max(FEWEST_PAIRS / 2, records.size / 20) };
}

/** An error costs what it does in its table's F1: the less, the more pairs are true or found there. */
export function fitContext(tables: (Awaited<ReturnType<typeof contextRows>> & { weight: number })[]): Classifier {
  const all = tables.flatMap(({ rows }) => rows);
  let weights: Float64Array = new Float64Array(all.reduce((most, { columns }) => Math.max(most, columns.length), 0));
  const total = tables.reduce((sum, { weight }) => sum + weight, 0);
  for (let step = 0; step < STEPS; step++) {
    for (const { rows, weight, fewest } of tables) {
      const taken = ({ columns, label }: (typeof rows)[number]) =>
        step < FIRST_STEPS ? label : probability(project(columns, weights));
      const pairs = rows.reduce((sum, row) => sum + (row.pairs * (row.label + taken(row))) / 2, 0);
      const cost = weight / total / Math.max(pairs, fewest);
      for (const row of rows) row.cost = cost * row.pairs * (row.label ? MATCH_COST : 1);
    }
    weights = improved(weights, all, PENALTY);
  }
  return named(weights, CONTEXT_FEATURES);
}
