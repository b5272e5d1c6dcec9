/**
 * The prior's SVM. It differs from the product's in two ways that matter on tables it has not seen: agreement can only
 * raise a score and conflict only lower it, and a badly wrong row, as public labels have many, costs in proportion to
 * its error and not to the square.
 */
import type { NamedFeature } from "../../src/features/features.ts";
import { calibrate } from "../../src/learn/calibration.ts";
import { FOLDS } from "../../src/learn/folds.ts";
import type { Classifier } from "../../src/score/classifier.ts";
import { asPowers, rounded } from "../../src/train/fit.ts";

export interface Row {
  /** By feature. */
  values: ArrayLike<number>;
  label: number;
  weight: number;
  fold: number;
}

interface SparseRow extends Omit<Row, "values"> {
  columns: number[];
  entries: number[];
}

/** A graded x stands as x² and 2x - x². Both rise from 0 to 1, so weights of one sign give any monotone bend. */
function expand({ values, ...row }: Row, features: NamedFeature[]): SparseRow {
  const [columns, entries] = [[0], [1]];
  for (const [i, { flag }] of features.entries()) {
    const x = values[i];
    if (x === 0) continue;
    columns.push(1 + 2 * i);
    entries.push(x * x);
    if (flag) continue;
    columns.push(2 + 2 * i);
    entries.push(2 * x - x * x);
  }
  return { ...row, columns, entries };
}

function project({ columns, entries }: SparseRow, weights: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < columns.length; i++) sum += weights[columns[i]] * entries[i];
  return sum;
}

/** Newton's method: each round fits the rows inside the margin by least squares, under the signs. */
function solve(
  rows: SparseRow[],
  signs: number[],
  penalties: number[],
  start: Float64Array,
  rounds: number,
): Float64Array {
  const width = signs.length;
  const weights = start.slice();
  const totals = [0, 0];
  for (const { label, weight } of rows) totals[label] += weight;
  // The rarer class weighs more, by the root of the imbalance.
  const classWeights = totals.map((total) => 1 / Math.sqrt(total) / (Math.sqrt(totals[0]) + Math.sqrt(totals[1])));

  for (let round = 0; round < rounds; round++) {
    const [products, targets] = [new Float64Array(width * width), new Float64Array(width)];
    for (const row of rows) {
      const { columns, entries, label } = row;
      const target = label ? 1 : -1;
      const error = 1 - target * project(row, weights);
      if (error <= 0) continue;
      const weight = row.weight * classWeights[label] * Math.min(1, HUBER / error);
      for (let i = 0; i < columns.length; i++) {
        const [scaled, first] = [weight * entries[i], columns[i] * width];
        targets[columns[i]] += scaled * target;
        for (let j = 0; j <= i; j++) products[first + columns[j]] += scaled * entries[j];
      }
    }
    for (let i = 0; i < width; i++) for (let j = 0; j < i; j++) products[j * width + i] = products[i * width + j];
    for (let i = 1; i < width; i++) products[i * width + i] += penalties[i];

    const slopes = targets.map((target, i) =>
      weights.reduce((sum, weight, j) => sum + products[i * width + j] * weight, -target),
    );
    for (let sweep = 0, moved = 1; sweep < 500 && moved > 1e-4; sweep++) {
      moved = 0;
      for (let i = 0; i < width; i++) {
        const free = weights[i] - slopes[i] / products[i * width + i];
        const step = (free * signs[i] < 0 ? 0 : free) - weights[i];
        if (step === 0) continue;
        weights[i] += step;
        moved = Math.max(moved, Math.abs(step));
        for (let j = 0; j < width; j++) slopes[j] += step * products[i * width + j];
      }
    }
  }
  return weights;
}

/** Errors beyond this many margins count linearly. */
const HUBER = 1.5;

/** The classifier of all the rows, and then that without each fold, in log-odds as calibrated on the folds left out. */
export function fitSigned(
  features: NamedFeature[],
  dense: Row[],
  penaltyOf: (feature: NamedFeature) => number,
): Classifier[] {
  const rows = dense.map((row) => expand(row, features));
  const signs = [0, ...features.flatMap(({ sign }) => [sign, sign])];
  const penalties = [0, ...features.map(penaltyOf).flatMap((penalty) => [penalty, penalty])];
  const whole = solve(rows, signs, penalties, new Float64Array(signs.length), 7);
  const folds = Array.from({ length: FOLDS }, (_, fold) =>
    solve(
      rows.filter((row) => row.fold !== fold),
      signs,
      penalties,
      whole,
      3,
    ),
  );

  const values = rows.map((row) => project(row, folds[row.fold]));
  const [matches, nonMatches] = [1, 0].map((label) => rows.map((row) => (row.label === label ? row.weight : 0)));
  const { slope, intercept } = calibrate({ values, matches, nonMatches }, { slope: 3, intercept: 0 });
  return [whole, ...folds].map((weights) => ({
    bias: rounded(slope * weights[0] + intercept),
    features: features.flatMap(({ id, flag }, i) => {
      const [convex, concave] = [slope * weights[1 + 2 * i], slope * weights[2 + 2 * i]];
      const own = asPowers(flag ? [convex] : [convex, concave]);
      return convex === 0 && concave === 0 ? [] : { id, flag, weights: own.map(rounded), typical: 0 };
    }),
  }));
}
