import { findPair, type Pairs } from "../blocking/pairs.ts";
import { probability } from "../features/context.ts";
import { expandedWidth } from "../features/expansion.ts";
import { listFeatures } from "../features/features.ts";
import { joinRows, tokenColumns } from "../features/rows.ts";
import type { PairClassifier } from "../features/scorer.ts";
import { meanPlane, type Setting } from "../learn/cross-validation.ts";
import { assignFolds } from "../learn/folds.ts";
import { importanceSample } from "../learn/sample.ts";
import type { Weights } from "../learn/svm.ts";
import { pairWorkload } from "../runtime/threads/score.ts";
import { chance } from "../text/hash.ts";
import { fitLesson, rounded } from "./fit.ts";
import type { Known } from "./known.ts";
import type { Classroom } from "./learn.ts";

/** A pair to learn from. */
export interface Example {
  a: number;
  b: number;
  match: boolean;
  /** How many pairs it stands for. */
  weight: number;
}

export interface PairFit {
  classifier: PairClassifier;
  /** For each fold, the classifier that never saw its entities. */
  heldOut: PairClassifier[];
  foldOf: Uint8Array;
}

/** How much work a fit may take. */
export interface Budget {
  /** More numbers than this in the matrix cost time and add no accuracy. */
  cells: number;
  /** The regularisations to try, from the simplest. */
  settings: Setting[];
}

export const ALL_LABELS: Budget = {
  cells: 5_000_000,
  settings: [
    { cost: 0.001, sparseFreedom: 0 },
    { cost: 0.001, sparseFreedom: 4 },
    { cost: 0.001, sparseFreedom: 20 },
    { cost: 0.005, sparseFreedom: 10 },
  ],
};

/** Guessed labels cannot tell settings apart as real ones do, and labelling waits for the fit. */
export const FEW_LABELS: Budget = {
  cells: 2_000_000,
  settings: [
    { cost: 0.003, sparseFreedom: 0 },
    { cost: 0.003, sparseFreedom: 10 },
  ],
};

const SMALLEST_TOKEN_WEIGHT = 0.01;

/** Each candidate's label: 1, 0, or -1 where it is unknown. */
export function labelsOf({ a, b }: Pairs, known: Known): Int8Array {
  return new Int8Array(a.length).map((_, pair) => Number(known.labelOf(a[pair], b[pair]) ?? -1));
}

/**
 * The labelled candidates, and the listed pairs that blocking missed. Where they are plentiful, a weighted sample
 * that favours the pairs which `rough` log-odds get wrong or doubt: the rest would never be support vectors.
 */
export function chooseExamples(room: Classroom, known: Known, labels: Int8Array, rough: Float32Array, budget: Budget) {
  const { candidates } = room;
  const rows = budget.cells / expandedWidth(listFeatures(room.prepared.plan));
  const interest = (pair: number) => 0.005 + probability(labels[pair] ? -rough[pair] : rough[pair]) ** 0.7;
  const { items, weights } = importanceSample(labels, interest, rows, 1);
  const examples: Example[] = Array.from(items, (pair, i) => ({
    a: candidates.a[pair],
    b: candidates.b[pair],
    match: labels[pair] === 1,
    weight: weights[i],
  }));
  const missed = known.listed.filter((pair) => findPair(candidates, pair.a, pair.b) < 0);
  const kept = missed.filter((_, i) => chance(i, 2) * missed.length < rows / 20);
  return [...examples, ...kept.map((pair) => ({ ...pair, weight: 1 }))];
}

function withoutTokens(settings: Setting[]): Setting[] {
  return [...new Set(settings.map(({ cost }) => cost))].map((cost) => ({ cost, sparseFreedom: 0 }));
}

/** Trains the first SVM, with folds cut by entity. */
export async function fitPairs(
  { prepared, without, engine }: Classroom,
  examples: Example[],
  entityOf: Int32Array,
  { settings }: Budget,
): Promise<PairFit> {
  const { corpus, plan } = prepared;
  const matches = new Int32Array(corpus.size);
  for (const { a, match } of examples) if (match) matches[entityOf[a]]++;
  const entityFolds = assignFolds(matches);
  const foldOf = Uint8Array.from(entityOf, (entity) => entityFolds[entity]);

  const pairs: Pairs = { a: Int32Array.from(examples, ({ a }) => a), b: Int32Array.from(examples, ({ b }) => b) };
  const features = listFeatures(plan, without);
  const workload = pairWorkload(prepared, "measuring labelled pairs", pairs);
  const rows = joinRows(await engine.map("makeRows", { corpus, plan, pairs, features }, workload));
  const { tokens, ...columns } = tokenColumns(corpus, rows, entityOf);
  const { planes, classifierOf, tokenStart } = await fitLesson(
    {
      features,
      values: rows.values,
      tokens: columns,
      labels: Uint8Array.from(examples, ({ match }) => Number(match)),
      weights: Float32Array.from(examples, ({ weight }) => weight),
      folds: Uint8Array.from(pairs.a, (record) => foldOf[record]),
      otherFolds: Uint8Array.from(pairs.b, (record) => foldOf[record]),
      settings: without.includes("tokens") ? withoutTokens(settings) : settings,
    },
    engine,
  );
  const named = (plane: Weights): PairClassifier => ({
    ...classifierOf(plane),
    population: corpus.population,
    tokens: tokens
      .map((token, column) => ({ word: token.word, in: token.in, weight: rounded(plane[tokenStart + column]) }))
      .filter(({ weight }) => Math.abs(weight) >= SMALLEST_TOKEN_WEIGHT)
      .sort((x, y) => x.weight - y.weight),
  });
  return { classifier: named(meanPlane(planes)), heldOut: planes.map(named), foldOf };
}
