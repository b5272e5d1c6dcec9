import { findPair, type Pairs } from "../blocking/pairs.ts";
import { pairWorkload } from "../engine/score.ts";
import { expandedWidth } from "../features/expansion.ts";
import { listFeatures } from "../features/features.ts";
import { joinRows, tokenColumns } from "../features/rows.ts";
import type { PairClassifier } from "../features/scorer.ts";
import { meanPlane, type Setting } from "../learn/cross-validation.ts";
import { assignFolds } from "../learn/folds.ts";
import type { Weights } from "../learn/svm.ts";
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

const G = (name: string, d: string) =>
  JSON.parse(process.env[name] ?? d).map(([cost, sparseFreedom]: number[]) => ({ cost, sparseFreedom }));
export const ALL_LABELS: Budget = {
  cells: Number(process.env.CELLS ?? 5_000_000),
  settings: G("GRID", "[[0.001,0],[0.001,4],[0.001,20],[0.005,10]]"),
};

/** Guessed labels cannot tell settings apart as real ones do, and labelling waits for the fit. */
export const FEW_LABELS: Budget = {
  cells: 2_000_000,
  settings: G("FGRID", "[[0.003,0],[0.003,10]]"),
};

const SMALLEST_TOKEN_WEIGHT = 0.01;

/**
 * The labelled candidates, and the listed pairs that blocking missed. Where they are plentiful, a weighted sample
 * that favours the pairs near the other class: similar non-matches and dissimilar matches.
 */
export function chooseExamples({ prepared, candidates }: Classroom, known: Known, budget: Budget): Example[] {
  const { a, b, similarity } = candidates;
  const labels = new Int8Array(a.length).map((_, pair) => Number(known.labelOf(a[pair], b[pair]) ?? -1));
  const interest = (pair: number) => 0.02 + (labels[pair] ? 1 - similarity[pair] : similarity[pair]) ** 2;
  const counts = [0, 0];
  const totals = [0, 0];
  for (let pair = 0; pair < a.length; pair++) {
    if (labels[pair] < 0) continue;
    counts[labels[pair]]++;
    totals[labels[pair]] += interest(pair);
  }
  const room = budget.cells / expandedWidth(listFeatures(prepared.plan));
  const rates = [0, 1].map((label) => {
    const share = Math.max(room / 2, room - counts[1 - label]);
    return counts[label] <= share ? Infinity : share / totals[label];
  });

  const examples: Example[] = [];
  for (let pair = 0; pair < a.length; pair++) {
    const likelihood = labels[pair] < 0 ? 0 : Math.min(1, rates[labels[pair]] * interest(pair));
    if (chance(pair, 1) < likelihood)
      examples.push({ a: a[pair], b: b[pair], match: labels[pair] === 1, weight: 1 / likelihood });
  }
  const missed = known.listed.filter((pair) => findPair(candidates, pair.a, pair.b) < 0);
  const likelihood = Math.min(1, room / 20 / missed.length);
  for (const [i, pair] of missed.entries())
    if (chance(i, 2) < likelihood) examples.push({ ...pair, weight: Number(process.env.MISSW ?? 1) });
  if (process.env.ESZ) {
    const sizes = new Int32Array(known.entityOf.length);
    for (const e of known.entityOf) sizes[e]++;
    for (const x of examples)
      x.weight *=
        (Math.max(1, sizes[known.entityOf[x.a]] - 1) * Math.max(1, sizes[known.entityOf[x.b]] - 1)) **
        (-Number(process.env.ESZ) / 2);
  }
  return examples;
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
  const { tokens, ...columns } = tokenColumns(corpus, pairs, rows, entityOf);
  const { planes, classifierOf, tokenStart } = await fitLesson(
    {
      features,
      values: rows.values,
      tokens: columns,
      labels: Uint8Array.from(examples, ({ match }) => Number(match)),
      weights: Float32Array.from(examples, ({ weight }) => weight),
      folds: Uint8Array.from(pairs.a, (record) => foldOf[record]),
      otherFolds: Uint8Array.from(pairs.b, (record) => foldOf[record]),
      settings: without.includes("tokens") ? settings.filter((setting) => setting.sparseFreedom === 0) : settings,
    },
    engine,
  );
  const named = (plane: Weights): PairClassifier => ({
    ...classifierOf(plane),
    tokens: tokens
      .map((token, column) => ({ ...token, weight: rounded(plane[tokenStart + column]) }))
      .filter(({ weight }) => Math.abs(weight) >= SMALLEST_TOKEN_WEIGHT)
      .sort((x, y) => x.weight - y.weight),
  });
  return { classifier: named(meanPlane(planes)), heldOut: planes.map(named), foldOf };
}
