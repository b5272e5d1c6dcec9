import { scramble } from "../text/hash.ts";
import type { Matrix } from "./matrix.ts";

/** A hyperplane: weights for the dense columns, then the sparse ones, and last the bias. */
export type Weights = Float64Array;

export interface SvmProblem {
  matrix: Matrix;
  /** 1 or 0 for each row. */
  labels: Uint8Array;
  /** What an error on each row costs. A row that costs 0 is left out. */
  costs: Float64Array;
  /** What is added to each row's decision value before any weight is, so that weights of 0 mean those of a prior. */
  offsets?: Float32Array;
  /** The square of what a one in a sparse column stands for: the larger, the freer their weights. */
  sparseFreedom: number;
}

/** Lets the bias move with little penalty, though the solver treats it as one more weight. */
const BIAS_FREEDOM = 16;
/** It stops after this many passes over the rows, divided by the tolerance. */
const EFFORT = 12;

// Training spends most of its time in the two dense loops below. V8 does not unroll them, and four columns to a turn
// take about half the time.

export function project({ width, dense, sparse, sparseStarts }: Matrix, weights: Weights, row: number): number {
  let first = weights[weights.length - 1];
  let second = 0;
  let third = 0;
  let fourth = 0;
  let column = 0;
  let at = row * width;
  for (; column + 3 < width; column += 4, at += 4) {
    first += weights[column] * dense[at];
    second += weights[column + 1] * dense[at + 1];
    third += weights[column + 2] * dense[at + 2];
    fourth += weights[column + 3] * dense[at + 3];
  }
  for (; column < width; column++, at++) first += weights[column] * dense[at];
  for (let one = sparseStarts[row], end = sparseStarts[row + 1]; one < end; one++) {
    second += weights[width + sparse[one]];
  }
  return first + second + third + fourth;
}

function addRow({ matrix, sparseFreedom }: SvmProblem, weights: Weights, row: number, amount: number): void {
  const { width, dense, sparse, sparseStarts } = matrix;
  let column = 0;
  let at = row * width;
  for (; column + 3 < width; column += 4, at += 4) {
    weights[column] += amount * dense[at];
    weights[column + 1] += amount * dense[at + 1];
    weights[column + 2] += amount * dense[at + 2];
    weights[column + 3] += amount * dense[at + 3];
  }
  for (; column < width; column++, at++) weights[column] += amount * dense[at];
  for (let one = sparseStarts[row], end = sparseStarts[row + 1]; one < end; one++) {
    weights[width + sparse[one]] += amount * sparseFreedom;
  }
  weights[weights.length - 1] += amount * BIAS_FREEDOM;
}

function squaredLength({ matrix, sparseFreedom }: SvmProblem, row: number): number {
  const { width, dense, sparseStarts } = matrix;
  let sum = BIAS_FREEDOM + sparseFreedom * (sparseStarts[row + 1] - sparseStarts[row]);
  for (let at = row * width, end = at + width; at < end; at++) sum += dense[at] * dense[at];
  return sum;
}

/**
 * Fits a linear SVM with squared hinge loss, by coordinate descent on its dual with shrinking (Hsieh and others, 2008).
 * A pass is linear in the rows and their number is bounded. `alphas` are the dual values: pass those of a similar
 * problem to start near the answer.
 */
export function solveSvm(
  problem: SvmProblem,
  alphas = new Float64Array(problem.matrix.rows),
  tolerance = 0.2,
): Weights {
  const { matrix, labels, costs, offsets = new Float32Array(matrix.rows) } = problem;
  const weights = new Float64Array(matrix.width + matrix.sparseWidth + 1);
  const order = new Int32Array(matrix.rows).map((_, row) => row).filter((row) => costs[row] > 0);
  const lengths = new Float64Array(matrix.rows);
  for (const row of order) if (alphas[row] > 0) addRow(problem, weights, row, labels[row] ? alphas[row] : -alphas[row]);

  let active = order.length;
  let lastViolation = Infinity;
  let draws = 0;
  for (let work = 0; work < (EFFORT / tolerance) * order.length; work += active + 1) {
    let violation = 0;
    const everyRow = active === order.length;
    for (let i = 0; i < active; i++) {
      const drawn = i + ((scramble(++draws) >>> 1) % (active - i));
      const row = order[drawn];
      order[drawn] = order[i];
      order[i] = row;

      const sign = labels[row] ? 1 : -1;
      const softness = 0.5 / costs[row];
      const gradient = sign * (project(matrix, weights, row) + offsets[row]) - 1 + softness * alphas[row];
      if (alphas[row] === 0 && gradient >= 0) {
        // Well clear of the margin: set aside until the rest has settled.
        if (gradient <= lastViolation) continue;
        order[i--] = order[--active];
        order[active] = row;
        continue;
      }
      violation = Math.max(violation, Math.abs(gradient));
      lengths[row] ||= squaredLength(problem, row);
      const alpha = Math.max(0, alphas[row] - gradient / (lengths[row] + softness));
      addRow(problem, weights, row, sign * (alpha - alphas[row]));
      alphas[row] = alpha;
    }
    lastViolation = Math.min(violation, 0.5);
    if (violation > tolerance) continue;
    if (everyRow) break;
    active = order.length;
  }
  return weights;
}
