import { shared } from "../collections/memory.ts";
import { type Feature, featureKey } from "../features/features.ts";
import { chooseFit, fitFold, type TrainingSet } from "../learn/cross-validation.ts";
import { FOLDS } from "../learn/folds.ts";
import { denseMatrix, type Matrix, type Scaling, standardise } from "../learn/matrix.ts";
import { Plane } from "../learn/plane.ts";
import type { Weights } from "../learn/svm.ts";
import { SVM } from "../parameters.ts";
import { type Classifier, expandInto, LinearSum, widthOf } from "../score/classifier.ts";
import { type Runner, stage } from "../stage.ts";

/** With a sign of 1 it can only raise a score, and with -1 only lower it. A held one keeps any weights that it starts with. */
type SignedFeature = Feature & { sign?: number; isHeld?: boolean };

/** A training set whose rows are the values of named features, not yet expanded. */
export interface FeatureSet extends Omit<TrainingSet, "matrix" | "offsets"> {
  features: SignedFeature[];
  values: Float32Array;
  tokens?: Pick<Matrix, "sparse" | "sparseStarts" | "sparseWidth">;
  /** The weights to start from, and to stay near where the rows give little evidence. */
  start?: Classifier;
  /** The share of its weight in `start` that a feature with a sign keeps at least. */
  floor?: number;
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

const columnCount = (feature: SignedFeature) => Math.min(widthOf(feature), feature.sign === undefined ? 3 : 2);
export const asPowers = (weights: number[]): number[] =>
  weights.length === 2 ? [2 * weights[1], weights[0] - weights[1], 0] : weights;
const asBends = ([x, square]: number[], { flag }: Feature) => (flag ? [x] : [square + x / 2, x / 2]);

/** How far each column's weight may move from where it starts. */
function boundsOf(
  features: FeatureSet["features"],
  started: (number[] | undefined)[],
  floor: number,
  { scales }: Scaling,
) {
  const bounds = { least: [] as number[], most: [] as number[] };
  for (const [i, feature] of features.entries()) {
    const [{ sign = 0 }, weights] = [feature, asBends(started[i] ?? [0, 0], feature)];
    for (let column = 0; column < columnCount(feature); column++) {
      const room = ((1 - floor) * Math.abs(weights[column])) / SVM.marginLogOdds / scales[bounds.least.length];
      const isHeld = feature.isHeld && started[i];
      bounds.least.push(isHeld ? 0 : sign > 0 ? -room : -Infinity);
      bounds.most.push(isHeld ? 0 : sign < 0 ? room : Infinity);
    }
  }
  return bounds;
}

/** The SVM's columns for the features that vary, and each row's decision value by the weights that it starts from. */
function expand({ features, values, labels, start = { bias: 0, features: [] } }: FeatureSet, varies: boolean[]) {
  const counts = features.map((feature, i) => (varies[i] ? columnCount(feature) : 0));
  const width = counts.reduce((sum, count) => sum + count, 0);
  const [dense, offsets] = [shared(Float32Array, labels.length * width), new Float32Array(labels.length)];
  const sum = new LinearSum(start, features);
  for (let row = 0, at = 0; row < labels.length; row++) {
    const own = values.subarray(row * features.length, (row + 1) * features.length);
    offsets[row] = sum.ofFeatures(own) / SVM.marginLogOdds;
    for (let i = 0; i < own.length; at += counts[i++]) {
      if (own[i] !== 0 && counts[i] > 0) expandInto(counts[i], own[i], dense, at);
    }
  }
  return { dense, width, offsets };
}

/**
 * Expands and standardises the features that vary, and cross-validates the SVM on them. Gives each fold's fit, in
 * log-odds, and their mean, which has seen every row.
 */
export async function fitClassifier(set: FeatureSet, runner: Runner): Promise<{ mean: Fit; folds: Fit[] }> {
  const { features: offered, values, tokens, start, floor = 0, ...rest } = set;
  const rows = set.labels.length;
  const startWeights = new Map(start?.features.map((feature) => [featureKey(feature), feature.weights]));
  const started = offered.map((feature) => startWeights.get(featureKey(feature)));
  const varies = offered.map((_, i) => columnVaries(values, offered.length, i));
  const { dense, width, offsets } = expand(set, varies);
  const trainingSet: TrainingSet = { ...rest, offsets, matrix: { ...denseMatrix(dense, rows, width), ...tokens } };
  const scaling = standardise(trainingSet.matrix);
  const varying = <T>(list: T[]) => list.filter((_, i) => varies[i]);
  trainingSet.matrix.bounds = boundsOf(varying(offered), varying(started), floor, scaling);

  const micros = (rows * width * set.settings.length) / 100;
  const fits = await runner.map(fitOneFold, trainingSet, { doing: "fitting", items: FOLDS, batch: 1, micros });
  const { planes, slope } = chooseFit(trainingSet, fits, scaling);

  const startShare = slope / SVM.marginLogOdds;
  const named = (plane: Weights): Fit => {
    let column = 0;
    const weighted = offered.flatMap(({ field, id, flag, cheap }, i) => {
      if (!varies[i] && !started[i]) return [];
      const count = varies[i] ? columnCount(offered[i]) : 0;
      const learned = asPowers([...plane.subarray(column, column + count)]);
      const weights = Array.from({ length: widthOf(offered[i]) }, (_, power) =>
        rounded((learned[power] ?? 0) + startShare * (started[i]?.[power] ?? 0)),
      );
      const [first, second] = scaling.means.subarray(column);
      const means = count === 2 ? [(first + second) / 2, first, 0] : [...scaling.means.subarray(column, column + 3)];
      if (!varies[i]) expandInto(weights.length, values[i] ?? 0, means, 0);
      const typical = weights.reduce((sum, weight, power) => sum + weight * means[power], 0);
      column += count;
      return { field, id, flag, cheap, weights, typical: rounded(typical) };
    });
    const bias = rounded(plane[plane.length - 1] + startShare * (start?.bias ?? 0));
    return { bias, features: weighted, tokenWeights: plane.subarray(width, -1) };
  };
  const mean = planes[0].map((_, column) => planes.reduce((sum, plane) => sum + plane[column], 0) / planes.length);
  return { mean: named(mean), folds: planes.map(named) };
}
