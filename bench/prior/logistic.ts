/** The context's classifier: logistic regression, since its log-odds are read as such. */
import type { Feature } from "../../src/features/features.ts";
import { probability } from "../../src/learn/calibration.ts";
import type { Classifier } from "../../src/model/classifier.ts";
import { rounded } from "../../src/train/fit.ts";

/** A graded x stands as x and x², and a flag as x. Zeros at the end are left out, and the bias comes first. */
export function expand(values: ArrayLike<number>, features: Feature[]): Float32Array {
  const columns = [BIAS_FREEDOM];
  for (const [i, { flag }] of features.entries()) columns.push(...(flag ? [values[i]] : [values[i], values[i] ** 2]));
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
export function improved(weights: Float64Array, rows: Row[], penalty: number): Float64Array {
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
  const steps = solve(curvatures, slopes);
  const before = lossOf(weights, rows, penalty);
  for (let size = 1; size > 1e-3; size /= 2) {
    const next = weights.map((weight, i) => weight - size * steps[i]);
    if (lossOf(next, rows, penalty) < before) return next;
  }
  return weights;
}

export function named(weights: Float64Array, features: Feature[]): Classifier {
  let at = 1;
  return {
    bias: rounded(BIAS_FREEDOM * weights[0]),
    features: features.map(({ id, flag }) => {
      const own = flag ? [weights[at++]] : [weights[at++], weights[at++], 0];
      return { id, flag, weights: own.map(rounded), typical: 0 };
    }),
  };
}
