/** Whether an audit's answers show that another threshold would serve better. */
import { pairsByJoin } from "../cluster/replay.ts";
import { scoreOf } from "../cluster/scores.ts";
import { joinFinder } from "../explain/joins.ts";
import { AUDIT, CLUSTERING } from "../parameters.ts";
import type { Outcome } from "../predict/predict.ts";
import { leastShare, mostShare } from "./precision.ts";

/** An answered pair, and how many pairs it stands for. */
export interface Weighted {
  rows: [number, number];
  match: boolean;
  weight: number;
}

const THRESHOLDS = [0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98];

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

/** Judges each threshold by the answers among the pairs that it would add or drop, and takes the best by a cautious reading. */
export function betterThreshold(
  outcome: Outcome,
  answers: Weighted[],
  precision: number,
  recall: number,
): number | null {
  const { joins, dataset, model, threshold, matchCount } = outcome;
  const scores = Array.from(joins.levels, (level) => scoreOf(model.calibration, level));
  const [made, joinOf] = [pairsByJoin(joins, dataset), joinFinder(joins, dataset.size)];
  const hits = precision * matchCount;
  const truePairs = recall > 0 ? hits / recall : sum(answers.map(({ match, weight }) => (match ? weight : 0)));
  const f1 = (moreHits: number, moreMatches: number) =>
    (2 * (hits + moreHits)) / (matchCount + moreMatches + truePairs);

  // No joins were worked out below this.
  const lowest = Math.min(threshold, scoreOf(model.calibration, CLUSTERING.leastLevel));
  const options = THRESHOLDS.filter((other) => other >= lowest).flatMap((other) => {
    const changes = (join: number) => join >= 0 && scores[join] >= other !== scores[join] >= threshold;
    const pairs = made.reduce((total, count, join) => total + (changes(join) ? count : 0), 0);
    const among = answers.filter(({ rows }) => changes(joinOf(...rows)));
    if (among.length === 0) return [];
    const weights = among.map(({ weight }) => weight);
    const share = sum(among.map(({ match, weight }) => (match ? weight : 0))) / sum(weights);
    // Answers of unequal weight tell as much as fewer of equal weight would.
    const answered = Math.round(sum(weights) ** 2 / sum(weights.map((weight) => weight ** 2)));
    const tally = { pairs, answered, yes: Math.round(share * answered) };
    const change = other < threshold ? pairs : -pairs;
    const gainAt = (trueShare: number) => f1(trueShare * change, change) - f1(0, 0);
    const cautious = gainAt((change > 0 ? leastShare : mostShare)(tally, AUDIT.adviceRisk));
    return cautious > 0 && gainAt(share) >= AUDIT.worthChanging ? { other, cautious } : [];
  });
  return options.sort((x, y) => y.cautious - x.cautious).at(0)?.other ?? null;
}
