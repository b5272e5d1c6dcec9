/** Fits the two classifiers of the join's prior. Both are conditional logits: a row takes one candidate, or none. */
import { chance } from "../../src/collections/hash.ts";
import { CONFLICTS } from "../../src/features/features.ts";
import type { Prior } from "../../src/model/prior.ts";
import { between, type Classifier, LinearSum } from "../../src/score/classifier.ts";
import { shares } from "../../src/score/query.ts";
import { sizePenalty } from "../../src/score/scorer.ts";
import { asPowers, rounded } from "../../src/train/fit.ts";
import { bestOfRows, LEVEL_FEATURES, levelFeatures } from "../../src/train/join-level.ts";
import { descend } from "./descent.ts";
import type { MeasuredJoin } from "./measure.ts";

/** The size of reference that the log-odds are meant for. */
export const POPULATION = 100;
/** A contradiction is seen in few pairs and must outweigh all their words, so it pays less. A table's own level pays most. */
const PENALTIES = { usual: 0.0003, conflict: 0.00003, level: 0.02, apart: 0.5 };
/** Log-odds that were fitted to some tasks are right at this share of their size on others. */
const SLOPE = 0.9;

export type PairWeights = Required<Pick<Prior, "pair" | "mentions">>;

/**
 * A graded feature has two columns, x² and 2x - x², which both rise. All the columns stand once more for rows that are
 * longer than the names, and the two weights are drawn together. Each task and kind has a level, which is then dropped.
 */
export function fitPair(joins: MeasuredJoin[]): PairWeights {
  const features = [...new Map(joins.flatMap((join) => join.features).map((one) => [one.id, one])).values()];
  const columnOf = new Map(features.map(({ id }, at) => [id, 2 * at]));
  const names = [...new Set(joins.map(({ name }) => name))];
  const bias = 2 * features.length;
  const width = bias + 1;
  const rows = joins.flatMap(({ name, weight, population, shape, features: own, rows }) =>
    rows.map((candidates) => ({
      weight,
      offset: sizePenalty(POPULATION, population),
      hasMatch: candidates.some(({ isMatch }) => isMatch),
      candidates: candidates.map(({ values, isMatch }) => {
        const [columns, xs] = [[2 * width + names.indexOf(name)], [1]];
        const add = (column: number, x: number) => {
          for (const [set, share] of [1 - shape.longer, shape.longer].entries()) {
            if (share * x === 0) continue;
            columns.push(set * width + column);
            xs.push(share * x);
          }
        };
        add(bias, 1);
        for (const [at, x] of values.entries()) {
          if (x === 0) continue;
          add(columnOf.get(own[at].id) ?? 0, x * x);
          if (!own[at].flag) add((columnOf.get(own[at].id) ?? 0) + 1, 2 * x - x * x);
        }
        return { columns: Uint16Array.from(columns), xs: Float32Array.from(xs), isMatch, odds: 0 };
      }),
    })),
  );
  const penaltyOf = (id: string) => (CONFLICTS.has(id) ? PENALTIES.conflict : PENALTIES.usual);
  const ofSet = [...features.flatMap(({ id }) => [id, id].map(penaltyOf)), 0];
  const signs = [...ofSet, ...ofSet, ...names].map(
    (_, column) => (column < 2 * width && features[(column % width) >> 1]?.sign) || 0,
  );

  // Each row counts once without its match, as if the reference lacked that, and once with it.
  const slopesAt = (weights: Float64Array, slopes: Float64Array) => {
    for (const [i, penalty] of ofSet.entries()) {
      const pull = 2 * PENALTIES.apart * penalty * (weights[width + i] - weights[i]);
      [slopes[i], slopes[width + i]] = [2 * penalty * weights[i] - pull, pull];
    }
    for (let i = 2 * width; i < weights.length; i++) slopes[i] = 2 * PENALTIES.level * weights[i];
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
  const [pair, mentions] = [0, width].map((first) => {
    const weighted = features.map(({ id, flag }, at) => {
      const bends = [...weights.subarray(first + 2 * at, first + 2 * at + (flag ? 1 : 2))];
      return { id, flag, weights: asPowers(bends).map(rounded), typical: 0 };
    });
    const counts = ({ weights }: (typeof weighted)[number]) => weights.some((weight) => Math.abs(weight) > 0.01);
    return { bias: rounded(weights[first + bias]), features: weighted.filter(counts) };
  });
  return { pair, mentions };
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
export function fitLevel(views: { join: MeasuredJoin; weights: PairWeights }[]): Classifier {
  const tables = views.flatMap(({ join, weights: { pair, mentions } }) => {
    const [sum, offset] = [
      new LinearSum(between(pair, mentions, join.shape.longer), join.features),
      sizePenalty(POPULATION, join.population),
    ];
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
      return { values: [...levelFeatures(best, join.shape), 1], weight: weight * join.weight, judged };
    });
  });
  const slopesAt = (weights: Float64Array, slopes: Float64Array) => {
    for (const [i, weight] of weights.entries()) slopes[i] = 0.002 * weight;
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
  const weights = descend(new Array(LEVEL_FEATURES.length + 1).fill(0), slopesAt, 250);
  const features = LEVEL_FEATURES.map((feature, at) => ({ ...feature, weights: [rounded(weights[at])], typical: 0 }));
  return { bias: rounded(weights[features.length]), features };
}
