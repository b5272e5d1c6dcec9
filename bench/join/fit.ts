/** Fits the two classifiers of the join's prior. Both are conditional logits: a row takes one candidate, or none. */
import { chance } from "../../src/collections/hash.ts";
import { CONFLICTS } from "../../src/features/features.ts";
import { type Classifier, LinearSum } from "../../src/score/classifier.ts";
import { shares } from "../../src/score/query.ts";
import { sizePenalty } from "../../src/score/scorer.ts";
import { asPowers, rounded } from "../../src/train/fit.ts";
import { bestOfRows, LEVEL_FEATURES, levelFeatures } from "../../src/train/join-level.ts";
import { descend } from "./descent.ts";
import type { MeasuredJoin } from "./measure.ts";

/** The size of reference that the log-odds are meant for. */
export const POPULATION = 100;
/** A contradiction is seen in few pairs and must outweigh all their words, so it pays less. A table's own level pays most. */
const PENALTIES = { usual: 0.0003, conflict: 0.00003, level: 0.02 };
/** Log-odds that were fitted to some tasks are right at this share of their size on others. */
const SLOPE = 0.8;

/** A graded feature has two columns, x² and 2x - x², which both rise. Each task and kind has a level, which is then dropped. */
export function fitPair(joins: MeasuredJoin[]): Classifier {
  const features = [...new Map(joins.flatMap((join) => join.features).map((one) => [one.id, one])).values()];
  const columnOf = new Map(features.map(({ id }, at) => [id, 2 * at]));
  const names = [...new Set(joins.map(({ name }) => name))];
  const bias = 2 * features.length;
  const rows = joins.flatMap(({ name, weight, population, features: own, rows }) =>
    rows.map((candidates) => ({
      weight,
      offset: sizePenalty(POPULATION, population),
      hasMatch: candidates.some(({ isMatch }) => isMatch),
      candidates: candidates.map(({ values, isMatch }) => {
        const [columns, xs] = [
          [bias, bias + 1 + names.indexOf(name)],
          [1, 1],
        ];
        for (const [at, x] of values.entries()) {
          for (let bend = 0; x !== 0 && bend < (own[at].flag ? 1 : 2); bend++) {
            columns.push((columnOf.get(own[at].id) ?? 0) + bend);
            xs.push(bend ? 2 * x - x * x : x * x);
          }
        }
        return { columns: Uint16Array.from(columns), xs: Float32Array.from(xs), isMatch, odds: 0 };
      }),
    })),
  );
  const penaltyOf = (id: string) => (CONFLICTS.has(id) ? PENALTIES.conflict : PENALTIES.usual);
  const penalties = [...features.flatMap(({ id }) => [id, id].map(penaltyOf)), 0, ...names.map(() => PENALTIES.level)];
  const signs = penalties.map((_, column) => features[column >> 1]?.sign ?? 0);

  // Each row counts once without its match, as if the reference lacked that, and once with it.
  const slopesAt = (weights: Float64Array, slopes: Float64Array) => {
    for (const [i, penalty] of penalties.entries()) slopes[i] = 2 * penalty * weights[i];
    for (const { weight, offset, hasMatch, candidates } of rows) {
      let [wrong, right] = [1, 0];
      for (const one of candidates) {
        let sum = offset;
        for (let i = 0; i < one.xs.length; i++) sum += one.xs[i] * weights[one.columns[i]];
        one.odds = Math.exp(Math.max(-50, Math.min(50, sum)));
        if (one.isMatch) right += one.odds;
        else wrong += one.odds;
      }
      for (const { columns, xs, isMatch, odds } of candidates) {
        const slope = weight * odds * ((hasMatch ? 1 / (wrong + right) : 0) + (isMatch ? -1 / right : 1 / wrong));
        if (Math.abs(slope) > 1e-4 * weight) for (let i = 0; i < xs.length; i++) slopes[columns[i]] += slope * xs[i];
      }
    }
  };
  const weights = descend(signs, slopesAt, 250).map((weight) => SLOPE * weight);
  const weighted = features.map(({ id, flag }, at) => {
    const bends = [...weights.subarray(2 * at, 2 * at + (flag ? 1 : 2))];
    return { id, flag, weights: asPowers(bends).map(rounded), typical: 0 };
  });
  return {
    bias: rounded(weights[bias]),
    features: weighted.filter((one) => one.weights.some((w) => Math.abs(w) > 0.01)),
  };
}

/** The shares of its rows that keep their match in the copies of a table, and what each copy counts for. */
const COPIES = [
  [1, 2],
  [0.8, 1],
  [0.5, 1],
  [0.15, 0.5],
  [0, 0.3],
];

/** From tables as pair classifiers score them. Only whether a row's best candidate is right is judged. */
export function fitLevel(views: { join: MeasuredJoin; pair: Classifier }[]): Classifier {
  const tables = views.flatMap(({ join, pair }) => {
    const [sum, offset] = [new LinearSum(pair, join.features), sizePenalty(POPULATION, join.population)];
    const scored = join.rows.map((row) =>
      row.map(({ values, isMatch }) => ({ logOdds: sum.ofFeatures(values) + offset, isMatch })),
    );
    return COPIES.map(([matched, weight], copy) => {
      const rows = scored
        .map((row, at) =>
          row.filter(({ isMatch }) => !isMatch || chance(at, copy) < matched).sort((x, y) => y.logOdds - x.logOdds),
        )
        .filter(({ length }) => length > 0);
      const a = Int32Array.from(rows.flatMap((row, at) => row.map(() => at)));
      const best = bestOfRows(
        { a, b: a },
        Float32Array.from(rows.flat(), ({ logOdds }) => logOdds),
      );
      // The best one's share is 1 / (rivalry + e^-(its log-odds + the level)).
      const judged = rows.map((row) => ({
        ...row[0],
        rivalry: 1 / shares(row.map(({ logOdds }) => logOdds + 100))[0],
      }));
      return { values: [...levelFeatures(best), 1], weight: weight * join.weight, judged };
    });
  });
  const slopesAt = (weights: Float64Array, slopes: Float64Array) => {
    for (const [i, weight] of weights.entries()) slopes[i] = 0.006 * weight;
    for (const { values, weight, judged } of tables) {
      const level = values.reduce((sum, value, i) => sum + value * weights[i], 0);
      let slope = 0;
      for (const { logOdds, isMatch, rivalry } of judged) {
        const none = Math.exp(-logOdds - level);
        const share = 1 / (rivalry + none);
        slope += none * (isMatch ? -share : (share * share) / (1 - share + 1e-9));
      }
      for (const [i, value] of values.entries()) slopes[i] += weight * slope * value;
    }
  };
  const weights = descend(new Array(LEVEL_FEATURES.length + 1).fill(0), slopesAt, 400);
  const features = LEVEL_FEATURES.map((feature, at) => ({ ...feature, weights: [rounded(weights[at])], typical: 0 }));
  return { bias: rounded(weights[features.length]), features };
}
