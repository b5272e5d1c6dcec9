import { type Calibration, probability } from "../learn/calibration.ts";
import { CLUSTERING } from "../parameters.ts";

const SUREST = 12;

/** A pair is doubtful between odds of 1 to 4 and of 4 to 1. */
export const LEAST_DOUBTFUL = 0.2;
export const MOST_DOUBTFUL = 0.8;

/** The log-odds of the level at which two groups join. */
export function logOddsOf(level: number): number {
  return level >= 1 ? SUREST : Math.max(-SUREST, Math.min(SUREST, Math.log(level / (1 - level))));
}

/** Scores have four decimals, so that a threshold cuts a written file just as it cut the run. */
export const asScore = (logOdds: number): number => Math.round(10_000 * probability(logOdds)) / 10_000;

/** The score that users see for a level. Identical records and labelled matches get 1. */
export function scoreOf({ slope, intercept }: Calibration, level: number): number {
  return level >= 1 ? 1 : asScore(slope * logOddsOf(level) + intercept);
}

/** The lowest level worth clustering at, for a threshold on scores. */
export function leastLevel({ slope, intercept }: Calibration, threshold: number, most = CLUSTERING.leastLevel): number {
  const level = probability((logOddsOf(Math.max(0, threshold - 0.0001)) - intercept) / slope);
  return Math.max(1e-6, Math.min(most, level));
}
