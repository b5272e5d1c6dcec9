import { scorePairs } from "../engine/score.ts";
import type { PairClassifier } from "../features/scorer.ts";
import { descending } from "../sorting.ts";
import { DisjointSets } from "../table/disjoint-sets.ts";
import { FEWEST_LABELS } from "./checks.ts";
import { chooseExamples, type Example, FEW_LABELS, fitPairs, labelsOf } from "./fit-pairs.ts";
import { fitScreen } from "./fit-screen.ts";
import type { Known } from "./known.ts";
import type { Classroom } from "./learn.ts";
import type { Seeds } from "./seeds.ts";

/** The seeds of each kind count for as much as this many labels, so that labels soon outvote them. */
const SEEDED_MATCHES = 20;
/** Seeds are the easiest matches, so an SVM that has seen only them is too strict by about this much log-odds. */
const SEED_STRICTNESS = 2;

/** Weights for words, learned from little but seeds, would only repeat the seeds' mistakes. */
const FEWEST_FOR_TOKENS = 50;

/** The log-odds of each candidate, from the labelled pairs and the seeds. Nothing, if they are too few to learn from. */
export async function guessFromPairs(room: Classroom, seeds: Seeds, known?: Known): Promise<Float32Array | undefined> {
  const { prepared, candidates, engine, without } = room;
  const { a, b } = candidates;
  const seeded = (pairs: Int32Array, match: boolean, total: number): Example[] =>
    Array.from(pairs, (pair) => ({ a: a[pair], b: b[pair], match, weight: Math.min(1, total / pairs.length) })).filter(
      (seed) => known?.labelOf(seed.a, seed.b) === undefined,
    );
  const labelled = (known?.listed ?? []).map((pair) => ({ ...pair, weight: 1 }));
  const examples = [
    ...labelled,
    ...(seeds.convincing ? seeded(seeds.matches, true, SEEDED_MATCHES) : []),
    ...seeded(seeds.nonMatches, false, 2 * SEEDED_MATCHES),
  ];
  const matches = examples.filter(({ match }) => match);
  if (Math.min(matches.length, examples.length - matches.length) < FEWEST_LABELS) return undefined;

  const entities = new DisjointSets(prepared.corpus.size);
  for (const pair of matches) entities.union(pair.a, pair.b);
  const entityOf = new Int32Array(prepared.corpus.size).map((_, record) => entities.find(record));
  const omitted = labelled.length < FEWEST_FOR_TOKENS ? [...without, "tokens"] : without;
  const { classifier } = await fitPairs({ ...room, without: omitted }, examples, entityOf, FEW_LABELS);
  const shift = (SEED_STRICTNESS * SEEDED_MATCHES) / (SEEDED_MATCHES + labelled.filter(({ match }) => match).length);
  return (await scorePairs(prepared, candidates, [classifier], engine)).map((value) => value + shift);
}

/** The share of the best-scored candidates that are listed as matches: near 1 if the list is complete. */
export function listedShare({ candidates }: Classroom, known: Known, logOdds: Float32Array): number {
  const listed = Array.from(
    descending(logOdds),
    (pair) => known.labelOf(candidates.a[pair], candidates.b[pair]) === true,
  );
  const top = listed.slice(0, Math.ceil(listed.filter(Boolean).length / 2));
  return top.filter(Boolean).length / (top.length || 1);
}

/**
 * The log-odds of each candidate, from a list of some of the matches. Learning the listed against all the rest ranks
 * pairs rightly, and even odds lie where listed pairs are half as dense as at the top (Elkan and Noto, 2008).
 */
export async function guessFromMatches(room: Classroom, known: Known): Promise<Float32Array> {
  const { prepared, candidates, engine } = room;
  const asIfComplete: Known = { ...known, labelOf: (a, b) => known.labelOf(a, b) === true };
  const labels = labelsOf(candidates, asIfComplete);
  const examples = chooseExamples(room, known, labels, (await fitScreen(room, labels)).logOdds, FEW_LABELS);
  const fit = await fitPairs({ ...room, without: [...room.without, "tokens"] }, examples, known.entityOf, FEW_LABELS);
  const logOdds = await scorePairs(prepared, candidates, fit.heldOut, engine, fit.foldOf);
  const half = listedShare(room, known, logOdds) / 2;
  let [surplus, most, cut] = [0, 0, 0];
  for (const pair of descending(logOdds)) {
    surplus += labels[pair] - half;
    if (surplus > most) [most, cut] = [surplus, logOdds[pair]];
  }
  // Unlisted matches flatten the fitted curve, so it is steepened again.
  return logOdds.map((value) => 2 * (value - cut));
}

/** A rule for when nothing can be learned: records match if their trigrams are this similar and nothing conflicts. */
export function similarityRule(least: number, population: number): PairClassifier {
  const slope = 30;
  return {
    bias: -slope * least,
    features: [
      { name: "trigram cosine", weights: [slope, 0, 0], typical: 0 },
      { name: "rare codes conflict", weights: [-5, 0, 0], typical: 0 },
      { name: "quantities conflict", flag: true, weights: [-5], typical: 0 },
    ],
    tokens: [],
    population,
  };
}
