import { shared } from "../collections/memory.ts";
import { type Feature, featureKey } from "../features/features.ts";
import { chooseFit, fitFold, MARGIN_LOG_ODDS, type TrainingSet } from "../learn/cross-validation.ts";
import { FOLDS } from "../learn/folds.ts";
import { denseMatrix, type Matrix, standardise } from "../learn/matrix.ts";
import { Plane, type Weights } from "../learn/svm.ts";
import { type Classifier, contribution, expandInto, widthOf } from "../model/classifier.ts";
import { type Runner, stage } from "../stage.ts";

/** A training set whose rows are the values of named features, not yet expanded. */
export interface FeatureSet extends Omit<TrainingSet, "matrix" | "offsets"> {
  features: Feature[];
  values: Float32Array;
  tokens?: Pick<Matrix, "sparse" | "sparseStarts" | "sparseWidth">;
  /** The weights to start from, and to stay near where the rows give little evidence. */
  start?: Classifier;
}

/** A classifier, and its weight for each of the tokens' columns. */
export type Fit = Classifier & { tokenWeights: Float64Array };

/** Six digits keep a model short, and the same on processors that round the last one differently. */
export const rounded = (value: number): number => Number(value.toFixed(6)) + 0;

export const fitOneFold = stage("fitOneFold", (set: TrainingSet) => {
  const plane = new Plane(set.matrix);
  return (fold) => fitFold(set, fold, plane);
});

function columnVaries(values: Float32Array, width: number, column: number): boolean {
  for (let at = column + width; at < values.length; at += width) if (values[at] !== values[column]) return true;
  return false;
}

/** The SVM's columns for the features that vary, and each row's decision value by the weights that it starts from. */
function expand({ features, values, labels, start }: FeatureSet, varies: boolean[], started: (number[] | undefined)[]) {
  const columns = new Int32Array(features.length);
  let width = 0;
  for (const [i, feature] of features.entries()) {
    columns[i] = varies[i] ? width : -1;
    if (varies[i]) width += widthOf(feature);
  }
  const dense = shared(Float32Array, labels.length * width);
  const offsets = new Float32Array(labels.length);
  for (let row = 0, at = 0; row < labels.length; row++) {
    let logOdds = start?.bias ?? 0;
    for (let i = 0; i < columns.length; i++, at++) {
      if (values[at] === 0) continue;
      const weights = started[i];
      if (weights) logOdds += contribution(weights, values[at]);
      if (columns[i] >= 0) expandInto(features[i], values[at], dense, row * width + columns[i]);
    }
    offsets[row] = logOdds / MARGIN_LOG_ODDS;
  }
  return { dense, width, offsets };
}

/**
 * Expands and standardises the features that vary, and cross-validates the SVM on them. Gives each fold's fit, in
 * log-odds, and their mean, which has seen every row.
 */
export async function fitClassifier(set: FeatureSet, runner: Runner): Promise<{ mean: Fit; folds: Fit[] }> {
  const { features: offered, values, tokens, start, ...rest } = set;
  const rows = set.labels.length;
  const startWeights = new Map(start?.features.map((feature) => [featureKey(feature), feature.weights]));
  const started = offered.map((feature) => startWeights.get(featureKey(feature)));
  const varies = offered.map((_, i) => columnVaries(values, offered.length, i));
  const { dense, width, offsets } = expand(set, varies, started);
  const trainingSet = { ...rest, offsets, matrix: { ...denseMatrix(dense, rows, width), ...tokens } };
  const scaling = standardise(trainingSet.matrix);

  const micros = (rows * width * set.settings.length) / 100;
  const fits = await runner.map(fitOneFold, trainingSet, { doing: "fitting", items: FOLDS, batch: 1, micros });
  const { planes, slope } = chooseFit(trainingSet, fits, scaling);

  const startShare = slope / MARGIN_LOG_ODDS;
  const named = (plane: Weights): Fit => {
    let column = 0;
    const weighted = offered.flatMap(({ field, id, flag }, i) => {
      if (!varies[i] && !started[i]) return [];
      const learned = (power: number) => (varies[i] ? plane[column + power] : 0);
      const weights = Array.from({ length: widthOf(offered[i]) }, (_, power) =>
        rounded(learned(power) + startShare * (started[i]?.[power] ?? 0)),
      );
      const typical = varies[i]
        ? weights.reduce((sum, weight, power) => sum + weight * scaling.means[column + power], 0)
        : contribution(weights, values[i] ?? 0);
      if (varies[i]) column += weights.length;
      return { field, id, flag, weights, typical: rounded(typical) };
    });
    const bias = rounded(plane[plane.length - 1] + startShare * (start?.bias ?? 0));
    return { bias, features: weighted, tokenWeights: plane.subarray(width, -1) };
  };
  const mean = planes[0].map((_, column) => planes.reduce((sum, plane) => sum + plane[column], 0) / planes.length);
  return { mean: named(mean), folds: planes.map(named) };
}
