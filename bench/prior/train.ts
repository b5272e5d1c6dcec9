import { conflictsOf, type Prior } from "../../src/model/prior.ts";
import type { Classifier } from "../../src/score/classifier.ts";
import type { Runner } from "../../src/stage.ts";
import { fitGuess, priorScores, rescore } from "../../src/train/few-labels.ts";
import { guessDistinct, guessLabels } from "../../src/train/guess.ts";
import { FeatureCache } from "../../src/train/rows.ts";
import { contextRows, fitContext, type Sample } from "./context.ts";
import { FITTED, SHARES, scorer, trainPairs, type View } from "./pairs.ts";
import { type MeasuredTable, MOST_RECORDS } from "./tables.ts";

async function firstSample({ table, pair, byPrior, weight, seed }: View): Promise<Sample> {
  const scores = { byPrior, conflicts: scorer(conflictsOf(pair))(table) };
  return { ...(await contextRows(table, scores, SHARES[table.kind].context.rows, seed)), weight };
}

/** Guesses the table's labels and fits the pair SVM to them, as the product does, for the scores of a later round. */
async function adaptedSample(view: View, context: Classifier, cache: FeatureCache, runner: Runner): Promise<Sample> {
  const { table, pair, byPrior, seed } = view;
  const blocked = { ...table.blocked, cache, prior: { population: MOST_RECORDS, pair, context } };
  const scores = await priorScores(blocked, byPrior, runner);
  const distinct = guessDistinct(blocked, scores, []);
  const guess = await guessLabels(blocked, scores.weighed, { listed: [], distinct }, runner.run);
  const adapted = await rescore(blocked, byPrior, await fitGuess(blocked, guess, byPrior, [], 1, runner), runner);
  // A made-up table is adapted to in one view only, which stands for both.
  const weight = table.kind === "made-up" ? view.weight / (1 - FITTED) : view.weight;
  return { ...(await contextRows(table, { ...scores, adapted }, SHARES[table.kind].context.rows, seed)), weight };
}

/**
 * A prior for each set of tables. Its context classifier learns from the scores of the first round, and then from those
 * of the next too. The sets are taken together, so that a table is measured once for them all.
 */
export async function trainPriors(sets: MeasuredTable[][], seed: number, runner: Runner): Promise<Prior[]> {
  const priors = [];
  for (const tables of sets) {
    const { pair, views } = trainPairs(tables, seed);
    const samples: Sample[] = [];
    for (const view of views) samples.push(await firstSample(view));
    priors.push({ pair, views, samples, first: fitContext(samples) });
  }
  for (const table of new Set(sets.flat())) {
    // A made-up table that the pair SVM has seen leaves nothing to adapt to.
    const isAdapted = (view: View) => view.table === table && !(view.seen && table.kind === "made-up");
    const jobs = priors.flatMap((prior) => prior.views.filter(isAdapted).map((view) => ({ ...prior, view })));
    // A cache of its own, since the tables' features together would not fit in memory.
    const cache = new FeatureCache(table.blocked.prepared, table.blocked.cache.features);
    for (const { view, first, samples } of jobs) samples.push(await adaptedSample(view, first, cache, runner));
  }
  return priors.map(({ pair, samples }) => ({ population: MOST_RECORDS, pair, context: fitContext(samples) }));
}
