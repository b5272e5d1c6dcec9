import { scramble } from "../collections/hash.ts";
import { SVM } from "../parameters.ts";
import type { Plane } from "./plane.ts";

/** A hyperplane: weights for the dense columns, then the sparse ones, and last the bias. */
export type Weights = Float64Array;

export interface SvmProblem {
  /** Holds the rows, and is left at the answer. */
  plane: Plane;
  /** 1 or 0 for each row. */
  labels: Uint8Array;
  /** What an error on each row costs. A row that costs 0 is left out. */
  costs: Float64Array;
  /** What is added to each row's decision value before any weight is, so that weights of 0 mean those of a prior. */
  offsets?: Float32Array;
  /** The square of what a one in a sparse column stands for: the larger, the freer their weights. */
  sparseFreedom: number;
}

/**
 * Fits a linear SVM with squared hinge loss, by coordinate descent on its dual with shrinking (Hsieh and others, 2008).
 * A pass is linear in the rows and their number is bounded. `alphas` are the dual values: pass those of a similar
 * problem to start near the answer.
 */
export function solveSvm(
  problem: SvmProblem,
  alphas = new Float64Array(problem.costs.length),
  tolerance = 0.2,
): Weights {
  descend(problem, alphas, tolerance);
  return problem.plane.weights();
}

/** Ends with its loop, since the compiler would throw its work away each time that it met a line after it. */
function descend(problem: SvmProblem, alphas: Float64Array, tolerance: number): void {
  const { plane, labels, costs, sparseFreedom, offsets = new Float32Array(costs.length) } = problem;
  const order = new Int32Array(costs.length);
  const lengths = new Float64Array(costs.length);
  let count = 0;
  plane.clear();
  for (let row = 0; row < costs.length; row++) {
    if (!(costs[row] > 0)) continue;
    order[count++] = row;
    if (alphas[row] > 0) plane.add(row, labels[row] ? alphas[row] : -alphas[row], sparseFreedom);
  }

  let active = count;
  let lastViolation = Infinity;
  let draws = 0;
  for (let work = 0; work < (SVM.effort / tolerance) * count; work += active + 1) {
    let violation = 0;
    const everyRow = active === count;
    for (let i = 0; i < active; i++) {
      const drawn = i + ((scramble(++draws) >>> 1) % (active - i));
      const row = order[drawn];
      order[drawn] = order[i];
      order[i] = row;

      const sign = labels[row] ? 1 : -1;
      const softness = 0.5 / costs[row];
      const gradient = sign * (plane.valueAt(row) + offsets[row]) - 1 + softness * alphas[row];
      if (alphas[row] === 0 && gradient >= 0) {
        // Well clear of the margin: set aside until the rest has settled.
        if (gradient <= lastViolation) continue;
        order[i--] = order[--active];
        order[active] = row;
        continue;
      }
      violation = Math.max(violation, Math.abs(gradient));
      lengths[row] ||= plane.squaredLength(row, sparseFreedom);
      const alpha = Math.max(0, alphas[row] - gradient / (lengths[row] + softness));
      plane.add(row, sign * (alpha - alphas[row]), sparseFreedom);
      alphas[row] = alpha;
    }
    lastViolation = Math.min(violation, 0.5);
    if (violation > tolerance) continue;
    if (everyRow) break;
    active = count;
  }
}
