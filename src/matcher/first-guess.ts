import { DisjointSets } from "../collections/disjoint-sets.ts";
import { descending, where } from "../collections/sorting.ts";
import type { PairClassifier } from "../features/scorer.ts";
import { scorePairs } from "../runtime/threads/score.ts";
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

/** Of the matches that the density of a partial list implies, at least this share are taken. */
const LEAST_FOUND = 0.8;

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

/** The value below which listed pairs are less than half as dense as at the top (Elkan and Noto, 2008). */
function evenOdds(values: Float32Array, listed: Int8Array): number {
  const order = descending(values);
  const ranks = where(order.length, (rank) => listed[order[rank]] === 1);
  if (ranks.length === 0) return 0;
  // The top reaches down to the middle listed pair, so that even a short list has several pairs in it.
  const middle = ranks.length >> 1;
  const gap = (ranks[middle] + 1) / (middle + 1);
  const surplus = (i: number) => i - ranks[i] / gap / 2;
  let last = middle;
  for (let i = middle; i < ranks.length; i++) if (surplus(i) > surplus(last)) last = i;
  // True matches go on for a gap below the last listed one, and chance clumps in a short list must not end them early.
  const count = Math.max(ranks[last] + gap, LEAST_FOUND * gap * ranks.length);
  return values[order[Math.min(order.length, Math.floor(count)) - 1]];
}

/**
 * The log-odds of each candidate, from a list of some of the matches. Learning the listed against all the rest ranks
 * pairs rightly, but says nothing of where the matches end.
 */
async function guessFromMatches(room: Classroom, known: Known): Promise<Float32Array> {
  const { prepared, candidates, engine } = room;
  const asIfComplete: Known = { ...known, labelOf: (a, b) => known.labelOf(a, b) === true };
  const labels = labelsOf(candidates, asIfComplete);
  const examples = chooseExamples(room, known, labels, (await fitScreen(room, labels)).logOdds, FEW_LABELS);
  const fit = await fitPairs({ ...room, without: [...room.without, "tokens"] }, examples, known.entityOf, FEW_LABELS);
  const logOdds = await scorePairs(prepared, candidates, fit.heldOut, engine, fit.foldOf);
  const cut = evenOdds(logOdds, labels);
  // Unlisted matches flatten the fitted curve, so it is steepened again.
  return logOdds.map((value) => 2 * (value - cut));
}

/** Grows with a guess's precision times its recall, though only some matches are known (Lee and Liu, 2003). */
function meritOf(guess: Float32Array, listed: Int8Array): number {
  const taken = where(guess.length, (pair) => guess[pair] > 0);
  return taken.filter((pair) => listed[pair] === 1).length ** 2 / (taken.length || 1);
}

/**
 * The log-odds of each candidate, from a list of some of the matches. A short list says little alone, so the seeds fill
 * it out. They may take in look-alikes, which across two tables lose to rivals, and within one must be checked for.
 */
export async function guessFromList(room: Classroom, seeds: Seeds, known: Known): Promise<Float32Array> {
  const seeded = seeds.convincing ? await guessFromPairs(room, seeds, known) : undefined;
  if (seeded && room.prepared.corpus.linking) return seeded;
  const alone = await guessFromMatches(room, known);
  const listed = labelsOf(room.candidates, known);
  return seeded && meritOf(seeded, listed) > meritOf(alone, listed) ? seeded : alone;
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
