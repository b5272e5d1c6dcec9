/** Scores the same candidates under one classifier after another, as learning from few labels does. */
import { type Candidates, pickCandidates } from "../blocking/pairs.ts";
import { Growing } from "../collections/memory.ts";
import { where } from "../collections/sorting.ts";
import { type Feature, featureKey, listFeatures } from "../features/features.ts";
import { contribution } from "../model/classifier.ts";
import type { PairClassifier } from "../model/scorer.ts";
import type { Prepared } from "../predict/prepare.ts";
import { pairWorkload, scoreCandidates } from "../predict/score.ts";
import { pace } from "../run.ts";
import { type Runner, stage } from "../stage.ts";

import { UNLIKE } from "./neighbourhood.ts";
import { type MeasureJob, measurePairs, type Rows, tokenKey } from "./rows.ts";

/** The features of this many pairs take about 300 MB. More are measured again each time. */
const MOST_KEPT = 500_000;

/** Rows without their zeros, which are most of them. */
interface SparseRows extends Rows {
  valueCounts: Int32Array;
  columns: Uint16Array;
}

export const measureSparsely = stage("measureSparsely", (job: MeasureJob, extensions) => {
  const measure = measurePairs.start(job, extensions);
  const width = job.features.length;
  const [values, columns] = [new Growing(Float32Array), new Growing(Uint16Array)];
  return (from, to): SparseRows => {
    const dense = measure(from, to);
    const valueCounts = new Int32Array(to - from);
    values.length = columns.length = 0;
    values.reserve(dense.values.length);
    columns.reserve(dense.values.length);
    for (let row = 0, at = 0; row < to - from; row++) {
      for (let column = 0; column < width; column++, at++) {
        if (dense.values[at] === 0) continue;
        values.items[values.length++] = dense.values[at];
        columns.items[columns.length++] = column;
        valueCounts[row]++;
      }
    }
    return { ...dense, values: values.toArray(), columns: columns.toArray(), valueCounts };
  };
});

interface Judges {
  /** With several, `foldOf` says which one scores a record's pairs. */
  heldOut: PairClassifier[];
  foldOf?: Uint8Array;
  /** Their words as terms of these records, by key. */
  terms?: Map<string, number>;
}

/** A classifier's weights, by column of the features and by term. */
function weightsOf(classifier: PairClassifier, features: Feature[], words: number, terms?: Judges["terms"]) {
  const known = new Map(classifier.features.map((feature) => [featureKey(feature), feature.weights]));
  const byTerm = new Float32Array(2 * words);
  for (const token of classifier.tokens) byTerm[terms?.get(tokenKey(token)) ?? -1] = token.weight;
  return { bias: classifier.bias, byColumn: features.map((feature) => known.get(featureKey(feature)) ?? [0]), byTerm };
}

function scoreRows(rows: SparseRows, weightsFor: (row: number) => ReturnType<typeof weightsOf>): Float32Array {
  const { values, columns, valueCounts, terms, termCounts } = rows;
  const logOdds = new Float32Array(valueCounts.length);
  for (let row = 0, value = 0, term = 0; row < logOdds.length; row++) {
    const { bias, byColumn, byTerm } = weightsFor(row);
    let sum = bias;
    for (const end = value + valueCounts[row]; value < end; value++)
      sum += contribution(byColumn[columns[value]], values[value]);
    for (const end = term + termCounts[row]; term < end; term++) sum += byTerm[terms[term]];
    logOdds[row] = sum;
  }
  return logOdds;
}

export type Rescore = (judges: Judges, runner: Runner) => Promise<Float32Array>;

/** Candidates that the prior finds wholly unlike keep its log-odds, which saves most of the work. */
export async function rescorer(
  prepared: Prepared,
  candidates: Candidates,
  byPrior: Float32Array,
  runner: Runner,
): Promise<Rescore> {
  const { records, plan } = prepared;
  const live = where(byPrior.length, (pair) => byPrior[pair] > UNLIKE);
  const pairs = pickCandidates(candidates, live);
  const job = { records, plan, pairs, features: listFeatures(plan) };
  const workload = pairWorkload(job, "measuring pairs", live.length);
  const kept = live.length <= MOST_KEPT ? await runner.map(measureSparsely, job, workload) : undefined;

  return async ({ heldOut, foldOf, terms }, runner) => {
    const logOdds = byPrior.slice();
    let done = 0;
    const take = (scores: Float32Array) => {
      for (const score of scores) logOdds[live[done++]] = score;
    };
    if (!kept) take(await scoreCandidates(prepared, pairs, heldOut, runner, foldOf));
    const weights = heldOut.map((each) => weightsOf(each, job.features, records.counts.words.length, terms));
    const step = pace(runner.run, "scoring pairs", live.length);
    for (const rows of kept ?? []) {
      take(scoreRows(rows, (row) => weights[foldOf?.[pairs.a[done + row]] ?? 0]));
      await step(done);
    }
    return logOdds;
  };
}
