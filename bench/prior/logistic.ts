/** The context's classifier: logistic regression, since its log-odds are read as such. */
import type { Feature } from "../../src/features/features.ts";
import { probability } from "../../src/learn/calibration.ts";
import type { Classifier } from "../../src/score/classifier.ts";
import { rounded } from "../../src/train/fit.ts";

export interface LogisticFeature extends Feature {
  /** The sign that its weight keeps, if any. */
  sign?: number;
  /** Its values are multiplied by this, so that its weight pays less of the penalty. */
  freedom?: number;
}

/** Those of the columns that `expand` makes. */
export const signsOf = (features: LogisticFeature[]): number[] => [
  0,
  ...features.flatMap(({ flag, sign = 0 }) => (flag ? [sign] : [sign, sign])),
];

/** A graded x stands as x and x², and a flag as x. Zeros at the end are left out, and the bias comes first. */
export function expand(values: ArrayLike<number>, features: LogisticFeature[]): Float32Array {
  const columns = [BIAS_FREEDOM];
  for (const [i, { flag, freedom = 1 }] of features.entries()) {
    columns.push(freedom * values[i]);
    if (!flag) columns.push(freedom * values[i] ** 2);
  }
  return Float32Array.from(columns.slice(0, columns.findLastIndex(Boolean) + 1));
}

/** Lets the bias move with little penalty. */
const BIAS_FREEDOM = 5;

export function project(row: Float32Array, weights: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < row.length; i++) sum += row[i] * weights[i];
  return sum;
}

/** Solves a positive definite system by Cholesky's method, from the lower half of its matrix. Both are overwritten. */
function solve(matrix: Float64Array[], x: Float64Array): Float64Array {
  for (const [i, row] of matrix.entries()) {
    for (let j = 0; j <= i; j++) {
      for (let k = 0; k < j; k++) row[j] -= row[k] * matrix[j][k];
      row[j] = j < i ? row[j] / matrix[j][j] : Math.sqrt(row[j]);
      x[i] = j < i ? x[i] - row[j] * x[j] : x[i] / row[j];
    }
  }
  for (let i = x.length - 1; i >= 0; i--) {
    x[i] /= matrix[i][i];
    for (let j = 0; j < i; j++) x[j] -= matrix[i][j] * x[i];
  }
  return x;
}

interface Row {
  columns: Float32Array;
  label: number;
  cost: number;
}

function lossOf(weights: Float64Array, rows: Row[], penalty: number): number {
  let loss = weights.reduce((sum, weight) => sum + (penalty * weight * weight) / 2, 0);
  for (const { columns, label, cost } of rows) {
    const error = (label ? -1 : 1) * project(columns, weights);
    loss += cost * (Math.max(0, error) + Math.log1p(Math.exp(-Math.abs(error))));
  }
  return loss;
}

/** One step of Newton's method, shortened until it lowers the loss. */
export function improved(weights: Float64Array, rows: Row[], penalty: number, signs: number[]): Float64Array {
  const slopes = weights.map((weight) => penalty * weight);
  const curvatures = Array.from(weights, (_, i) => new Float64Array(i + 1).fill(penalty, i));
  const judged = rows.map(({ columns, label, cost }) => {
    const chance = probability(project(columns, weights));
    for (let i = 0; i < columns.length; i++) slopes[i] += cost * (chance - label) * columns[i];
    return cost * chance * (1 - chance);
  });
  // The curvature takes the time and need not be exact, so rows that add little are summed until they add enough.
  const enough = judged.reduce((sum, curvature) => sum + curvature, 0) / (60 * weights.length);
  let saved = 0;
  for (const [row, { columns }] of rows.entries()) {
    let curvature = judged[row];
    if (curvature < enough) {
      saved += curvature;
      if (saved < enough) continue;
      saved -= enough;
      curvature = enough;
    }
    for (let i = 0; i < columns.length; i++) {
      const [line, scaled] = [curvatures[i], curvature * columns[i]];
      for (let j = 0; j <= i; j++) line[j] += scaled * columns[j];
    }
  }
  // A weight that is pressed against its sign stays at 0, as if the loss were steep there.
  for (const [i, sign] of signs.entries())
    if (Math.abs(weights[i]) < 1e-6 && slopes[i] * sign > 0) curvatures[i][i] = 1e12;
  const steps = solve(curvatures, slopes);
  const before = lossOf(weights, rows, penalty);
  for (let size = 1; size > 1e-3; size /= 2) {
    const next = weights.map((weight, i) => weight - size * steps[i]).map((x, i) => (x * signs[i] < 0 ? 0 : x));
    if (lossOf(next, rows, penalty) < before) return next;
  }
  return weights;
}

export function named(weights: Float64Array, features: LogisticFeature[]): Classifier {
  let at = 1;
  const weighted = features.map(({ id, flag, freedom = 1 }) => {
    const own = flag ? [weights[at++]] : [weights[at++], weights[at++], 0];
    return { id, flag, weights: own.map((weight) => rounded(freedom * weight)), typical: 0 };
  });
  return { bias: rounded(BIAS_FREEDOM * weights[0]), features: weighted.filter((own) => own.weights.some(Boolean)) };
}
