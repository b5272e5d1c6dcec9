import { shared } from "../collections/memory.ts";
import { type Classifier, expandedWidth, expandInto, widthOf } from "../features/expansion.ts";
import type { Feature } from "../features/features.ts";
import { chooseFit, type Study } from "../learn/cross-validation.ts";
import { FOLDS } from "../learn/folds.ts";
import { denseMatrix, type Matrix, standardise } from "../learn/matrix.ts";
import type { Weights } from "../learn/svm.ts";
import type { Engine } from "../runtime/threads/engine.ts";

/** Rows of unexpanded feature values, with their labels and folds. */
export interface Lesson extends Omit<Study, "matrix"> {
  features: Feature[];
  values: Float32Array;
  tokens?: Pick<Matrix, "sparse" | "sparseStarts" | "sparseWidth">;
}

export interface Fitted {
  /** Each fold's hyperplane, in log-odds. */
  planes: Weights[];
  /** Names a hyperplane's dense weights. */
  classifierOf: (plane: Weights) => Classifier;
  /** Where its weights for the tokens start. */
  tokenStart: number;
}

/** Six digits keep a model short, and the same on processors that round the last one differently. */
export const rounded = (value: number): number => Number(value.toFixed(6)) + 0;

/** Drops constant features, expands and standardises the rest, and cross-validates the SVM on them. */
export async function fitLesson(lesson: Lesson, engine: Engine): Promise<Fitted> {
  const { features: offered, values, tokens, ...rest } = lesson;
  const rows = lesson.labels.length;
  const valueAt = (row: number, feature: number) => values[row * offered.length + feature];
  const kept = offered
    .map((_, i) => i)
    .filter((i) => lesson.labels.some((_, row) => valueAt(row, i) !== valueAt(0, i)));
  const features = kept.map((i) => offered[i]);
  const width = expandedWidth(features);

  const dense = shared(Float32Array, rows * width);
  const rowValues = new Float64Array(kept.length);
  for (let row = 0; row < rows; row++) {
    for (let i = 0; i < kept.length; i++) rowValues[i] = valueAt(row, kept[i]);
    expandInto(features, rowValues, dense, row * width);
  }
  const study = { ...rest, matrix: { ...denseMatrix(dense, rows, width), ...tokens } };
  const scaling = standardise(study.matrix);
  const micros = (rows * width * lesson.settings.length) / 30;
  const fits = await engine.map("fitFold", study, { stage: "fitting", items: FOLDS, batch: 1, micros });

  const classifierOf = (plane: Weights): Classifier => {
    let column = 0;
    return {
      bias: rounded(plane[plane.length - 1]),
      features: features.map((feature) => {
        const weights = Array.from(plane.subarray(column, column + widthOf(feature)), rounded);
        const typical = weights.reduce((sum, weight, i) => sum + weight * scaling.means[column + i], 0);
        column += weights.length;
        return { ...feature, weights, typical: rounded(typical) };
      }),
    };
  };
  return { planes: chooseFit(study, fits, scaling), classifierOf, tokenStart: width };
}
