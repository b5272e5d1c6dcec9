import { leastLevel, scoreOf } from "../../cluster/scores.ts";
import type { Accuracy } from "../../evaluate/accuracy.ts";
import type { Tally } from "../../evaluate/curve.ts";
import type { Workings } from "../../explain/explanation.ts";
import { type JudgedJoins, judgeJoins } from "../../train/threshold.ts";
import type { Cut } from "./chart.ts";

/** How pairs scored, counted by hundredths from 0 to 1. */
export interface Scores {
  pairs: number[];
  /** The true ones among them, and all that there are to find. Only labels can tell. */
  truth?: { hits: number[]; truePairs: number };
  /** The exact counts at the threshold in use, which may lie within a hundredth. */
  chosen: Cut;
  /** Lower scores were not worked out. */
  floor: number;
}

export function scoresOfTally({ matches, nonMatches }: Tally, threshold: number, accuracy: Accuracy): Scores {
  const { truePositives: hits, falsePositives, falseNegatives } = accuracy;
  return {
    pairs: Array.from(matches.counts, (count, i) => count + nonMatches.counts[i]),
    truth: { hits: [...matches.counts], truePairs: hits + falseNegatives },
    chosen: { threshold, found: hits + falsePositives, hits },
    floor: 0.01,
  };
}

export function scoresOfJoins(
  { model, threshold }: Workings,
  judged: JudgedJoins,
  truePairs: number,
): Required<Scores> {
  const [pairs, hits] = [new Float64Array(101), new Float64Array(101)];
  const chosen = { found: 0, hits: 0 };
  judged.scores.forEach((score, join) => {
    const bin = Math.floor(Math.round(10_000 * score) / 100);
    pairs[bin] += judged.matches[join] + judged.nonMatches[join];
    hits[bin] += judged.matches[join];
    if (score < threshold) return;
    chosen.found += judged.matches[join] + judged.nonMatches[join];
    chosen.hits += judged.matches[join];
  });
  return {
    pairs: Array.from(pairs, Math.round),
    truth: { hits: Array.from(hits, Math.round), truePairs },
    // Very large joins are judged on a sample, which can overshoot.
    chosen: { threshold, found: Math.round(chosen.found), hits: Math.min(truePairs, Math.round(chosen.hits)) },
    floor: scoreOf(model.calibration, leastLevel(model.calibration, threshold)),
  };
}

export function unjudgedScores(workings: Workings): Scores {
  const { joins, dataset, model } = workings;
  const scores = Float64Array.from(joins.levels, (level) => scoreOf(model.calibration, level));
  const { pairs, chosen, floor } = scoresOfJoins(workings, { scores, ...judgeJoins(joins, dataset, () => 0) }, 0);
  return { pairs, chosen: { threshold: chosen.threshold, found: chosen.found }, floor };
}

/** The counts at every hundredth from the floor up, and at the threshold in use. */
export function cutsOf({ pairs, truth, chosen, floor }: Scores): Cut[] {
  const from = (counts: number[], step: number) => counts.slice(step).reduce((sum, count) => sum + count, 0);
  const cuts = pairs.map((_, step) => ({
    threshold: step / 100,
    found: from(pairs, step),
    hits: truth && Math.min(truth.truePairs, from(truth.hits, step)),
  }));
  const others = cuts.filter(({ threshold }) => threshold >= floor && threshold !== chosen.threshold);
  return [...others, chosen].sort((x, y) => x.threshold - y.threshold);
}
