import { SVM } from "../parameters.ts";

/** Rows of numbers: `width` dense columns, and then sparse columns that are each 0 or 1. */
export interface Matrix {
  rows: number;
  width: number;
  dense: Float32Array;
  sparseWidth: number;
  /** A row's ones are in the sparse columns `sparse[sparseStarts[row] .. sparseStarts[row + 1]]`. */
  sparseStarts: Int32Array;
  sparse: Int32Array;
  /** For each dense column, the range that its weight must stay in. It includes 0. */
  bounds?: { least: number[]; most: number[] };
}

export function denseMatrix(dense: Float32Array, rows: number, width: number): Matrix {
  return { rows, width, dense, sparseWidth: 0, sparseStarts: new Int32Array(rows + 1), sparse: new Int32Array(0) };
}

export interface Scaling {
  means: Float64Array;
  scales: Float64Array;
}

/** Centres and scales the dense columns in place. */
export function standardise({ rows, width, dense }: Matrix): Scaling {
  const means = new Float64Array(width);
  const squares = new Float64Array(width);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < width; column++, at++) {
      means[column] += dense[at];
      squares[column] += dense[at] * dense[at];
    }
  }
  for (let column = 0; column < width; column++) means[column] /= rows;
  const scales = squares.map(
    (sum, column) => 1 / (Math.sqrt(Math.max(0, sum / rows - means[column] ** 2)) + SVM.leastDeviation),
  );
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < width; column++, at++) dense[at] = (dense[at] - means[column]) * scales[column];
  }
  return { means, scales };
}
