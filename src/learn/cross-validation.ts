import { SVM } from "../parameters.ts";
import { calibrate } from "./calibration.ts";
import type { Matrix, Scaling } from "./matrix.ts";
import { Plane } from "./plane.ts";
import { solveSvm, type Weights } from "./svm.ts";

/** How freely an SVM may fit. */
export interface Setting {
  cost: number;
  sparseFreedom: number;
}

/** Labelled rows, standardised, and the settings to try on them from the simplest on. */
export interface TrainingSet {
  matrix: Matrix;
  labels: Uint8Array;
  /** How many cases each row stands for. */
  weights: Float32Array;
  /** The fold in which each row is judged. */
  folds: Uint8Array;
  /** A second fold that must not learn from the row, since a pair touches two entities. */
  otherFolds: Uint8Array;
  /** Each row's decision value before anything is learned. */
  offsets?: Float32Array;
  settings: Setting[];
  /** Whether the held-out rows set the scale of the log-odds. If not, it is the usual one. */
  calibrates: boolean;
}

/** For each setting, what was learned without one fold, and the decision values of that fold's rows. */
export type FoldFit = { weights: Weights; heldOut: Float32Array }[];

export function fitFold(
  { matrix, labels, weights, folds, otherFolds, offsets, settings }: TrainingSet,
  fold: number,
  plane = new Plane(matrix),
): FoldFit {
  const learns = (row: number) => folds[row] !== fold && otherFolds[row] !== fold;
  const totals = [0, 0];
  let count = 0;
  for (let row = 0; row < matrix.rows; row++) {
    if (!learns(row)) continue;
    totals[labels[row]] += weights[row];
    count++;
  }
  // The rarer class weighs more, by the root of the imbalance: full balance buys recall with too much precision.
  const classWeights = totals.map((total) => 1 / Math.sqrt(total || 1));
  const scale = count / (totals[0] * classWeights[0] + totals[1] * classWeights[1] || 1);
  const alphas = new Float64Array(matrix.rows);
  return settings.map(({ cost, sparseFreedom }) => {
    const costs = new Float64Array(matrix.rows);
    for (let row = 0; row < matrix.rows; row++) {
      if (learns(row)) costs[row] = cost * scale * weights[row] * classWeights[labels[row]];
    }
    const fitted = solveSvm({ plane, labels, costs, offsets, sparseFreedom }, alphas);
    const heldOut = new Float32Array(matrix.rows);
    for (let row = 0; row < matrix.rows; row++) {
      if (folds[row] === fold) heldOut[row] = plane.valueAt(row) + (offsets?.[row] ?? 0);
    }
    return { weights: fitted, heldOut };
  });
}

const USUAL_CALIBRATION = { slope: SVM.marginLogOdds, intercept: 0 };

/**
 * Picks the setting whose held-out predictions are best. Gives each fold's hyperplane over the columns
 * as they were before scaling, calibrated so that its decision value is the log-odds of a match.
 */
export function chooseFit(
  set: TrainingSet,
  fits: FoldFit[],
  { means, scales }: Scaling,
): { planes: Weights[]; slope: number } {
  const { labels, weights, folds, settings } = set;
  const matches = weights.map((weight, row) => weight * labels[row]);
  const nonMatches = weights.map((weight, row) => weight - matches[row]);
  const judged = settings.map((_, setting) => {
    const values = weights.map((_, row) => fits[folds[row]][setting].heldOut[row]);
    return { setting, ...calibrate({ values, matches, nonMatches }, USUAL_CALIBRATION) };
  });
  const best = judged.reduce((best, next) => (next.loss < best.loss * (1 - SVM.clearGain) ? next : best));
  const { slope, intercept } = set.calibrates ? best : USUAL_CALIBRATION;
  const planes = fits.map((fit) => {
    const plane = fit[best.setting].weights.map((weight) => weight * slope);
    const bias = plane.length - 1;
    plane[bias] += intercept;
    for (let column = 0; column < means.length; column++) {
      plane[column] *= scales[column];
      plane[bias] -= plane[column] * means[column];
    }
    return plane;
  });
  return { planes, slope };
}
