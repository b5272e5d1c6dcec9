import { replay } from "../cluster/replay.ts";
import { LEAST_DOUBTFUL, logOddsOf, MOST_DOUBTFUL, scoreOf } from "../cluster/scores.ts";
import { probability } from "../learn/calibration.ts";
import type { Outcome } from "../predict/predict.ts";

/** Halfway between a pair's log-odds alone and among its rivals, which often go too far, and leave a hopeless pair none. */
export const blendedLogOdds = (alone: number, amongRivals: number): number => (alone + logOddsOf(amongRivals)) / 2;

/** How much an answer is worth at these log-odds. It falls slowly, since models are surer than they should be. */
export const doubtAt = (logOdds: number): number => probability(-Math.abs(logOdds) / 2);

/** How many pairs have a score that could well be on the wrong side of the threshold. */
export function doubtfulPairs({ joins, dataset, model }: Pick<Outcome, "joins" | "dataset" | "model">): number {
  const scoreAt = (join: number) => scoreOf(model.calibration, joins.levels[join]);
  let [end, pairs] = [0, 0];
  while (end < joins.levels.length && scoreAt(end) >= LEAST_DOUBTFUL) end++;
  for (const { join, firsts, seconds } of replay(joins, end, dataset)) {
    if (scoreAt(join) < MOST_DOUBTFUL) pairs += firsts.length * seconds.length;
  }
  return pairs;
}
