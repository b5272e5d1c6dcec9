import { SVM } from "../parameters.ts";
import type { Outcomes } from "./calibration.ts";

/**
 * The log-odds at which to cut for the best F1. `truePairs` includes those that never got a score.
 * The curve is blurred first, since its sharp peak is mostly luck and would not be there on new data.
 */
export function bestCut({ values, matches, nonMatches }: Outcomes, truePairs: number): number {
  const bins = new Map<number, [number, number]>();
  for (let i = 0; i < values.length; i++) {
    const bin = Math.round(20 * Math.max(-15, Math.min(15, values[i]))) / 20;
    const [hits, all] = bins.get(bin) ?? [0, 0];
    bins.set(bin, [hits + matches[i], all + matches[i] + nonMatches[i]]);
  }
  let best = { cut: 0, merit: -Infinity };
  for (let tenths = -25; tenths <= 25; tenths++) {
    const cut = tenths / 10;
    let [hits, found] = [0, 0];
    for (const [value, [binHits, binAll]] of bins) {
      const kept = 1 / (1 + Math.exp((cut - value) / SVM.blur));
      hits += kept * binHits;
      found += kept * binAll;
    }
    const f1 = (2 * hits) / (found + truePairs || 1);
    // Calibrated scores are best cut near even odds. A cut far from there has to earn it, since what is free on
    // tables where every record has a match is costly on those where few do.
    const merit = f1 - cut ** 2 * (0.01 + 0.02 * (1 - f1));
    if (merit > best.merit) best = { cut, merit };
  }
  return best.cut;
}

/**
 * The lowest cut above which the precision is at least `wanted`, if there is one. Values must fall.
 * One error more than was seen is allowed for, since a cut picked on its own sample flatters.
 */
export function cutForPrecision({ values, matches, nonMatches }: Outcomes, wanted: number): number | undefined {
  let cut: number | undefined;
  for (let i = 0, hits = 0, found = 1; i < values.length; i++) {
    hits += matches[i];
    found += matches[i] + nonMatches[i];
    if (values[i + 1] !== values[i] && hits / found >= wanted) cut = values[i];
  }
  return cut;
}
