import type { Joins } from "../cluster/joins.ts";
import { replay } from "../cluster/replay.ts";
import { asScore, logOddsOf, scoreOf } from "../cluster/scores.ts";
import { InputError } from "../errors.ts";
import { type Calibration, calibrate, type Outcomes } from "../learn/calibration.ts";
import { bestCut, cutForPrecision } from "../learn/threshold.ts";
import { SVM } from "../parameters.ts";
import type { Dataset } from "../table/dataset.ts";
import { rounded } from "./fit.ts";

/** For each join, from the surest down: its score, and how many true and false pairs it adds. */
export interface JudgedJoins {
  scores: Float64Array;
  matches: Float64Array;
  nonMatches: Float64Array;
}

/** Counts the true and false pairs that each join of rows adds. `truthOf` may answer with a probability. */
export function judgeJoins(joins: Joins, dataset: Dataset, truthOf: (a: number, b: number, join: number) => number) {
  const matches = new Float64Array(joins.a.length);
  const nonMatches = new Float64Array(joins.a.length);
  for (const { join, firsts, seconds } of replay(joins, joins.a.length, dataset)) {
    const pairs = firsts.length * seconds.length;
    const stride = Math.max(1, pairs / SVM.judgedPerJoin);
    for (let i = 0; i < Math.min(pairs, SVM.judgedPerJoin); i++) {
      const pair = Math.floor(i * stride);
      const truth = truthOf(firsts[pair % firsts.length], seconds[Math.floor(pair / firsts.length)], join);
      matches[join] += stride * truth;
      nonMatches[join] += stride * (1 - truth);
    }
  }
  return { matches, nonMatches };
}

export interface ChosenThreshold {
  calibration: Calibration;
  threshold: number;
  judged: JudgedJoins;
}

/** Calibrates the levels of the final decisions, and picks the threshold: for the best F1, or for a precision. */
export function chooseThreshold(
  levels: Float32Array,
  { matches, nonMatches }: Omit<JudgedJoins, "scores">,
  truePairs: number,
  minPrecision?: number,
): ChosenThreshold {
  const values = Float64Array.from(levels, logOddsOf);
  // The pairs of one join stand or fall together, so they are less evidence than as many separate ones.
  const evidence = (counts: Float64Array) =>
    counts.map((count, join) => (levels[join] >= 1 ? 0 : count / (matches[join] + nonMatches[join] || 1) ** 0.5));
  const fitted = calibrate(
    { values, matches: evidence(matches), nonMatches: evidence(nonMatches) },
    { slope: 1, intercept: 0 },
    2,
  );
  const calibration = { slope: rounded(fitted.slope), intercept: rounded(fitted.intercept) };
  const scores = Float64Array.from(levels, (level) => scoreOf(calibration, level));
  const outcomes: Outcomes = { values: scores.map(logOddsOf), matches, nonMatches };
  const judged = { scores, matches, nonMatches };
  const threshold =
    minPrecision === undefined ? asScore(bestCut(outcomes, truePairs)) : thresholdForPrecision(judged, minPrecision);
  return { calibration, threshold, judged };
}

export function thresholdForPrecision({ scores, matches, nonMatches }: JudgedJoins, wanted: number): number {
  const threshold = cutForPrecision({ values: scores, matches, nonMatches }, wanted);
  if (threshold !== undefined) return threshold;
  throw new InputError(
    `No threshold can be shown to give a precision of ${wanted} on these labels.\n` +
      "Ask for less with --min-precision, or label more pairs.",
  );
}

/** Precision, recall and F1 of the joins at or above a threshold. */
export function accuracyAt({ scores, matches, nonMatches }: JudgedJoins, threshold: number, truePairs: number) {
  let hits = 0;
  let found = 0;
  for (let join = 0; join < scores.length && scores[join] >= threshold; join++) {
    hits += matches[join];
    found += matches[join] + nonMatches[join];
  }
  hits = Math.min(hits, truePairs);
  return {
    precision: rounded(hits / (found || 1)),
    recall: rounded(hits / truePairs),
    f1: rounded((2 * hits) / (found + truePairs)),
  };
}
