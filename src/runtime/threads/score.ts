import { type Candidates, type Pairs, pickPairs } from "../../blocking/pairs.ts";
import { joined } from "../../collections/memory.ts";
import { where } from "../../collections/sorting.ts";
import { HOPELESS } from "../../features/context.ts";
import type { Classifier } from "../../features/expansion.ts";
import { growth, type PairClassifier } from "../../features/scorer.ts";
import { HIGHEST_CUT } from "../../features/screen.ts";
import type { Engine, Workload } from "./engine.ts";
import { charsPerRecord, type Prepared } from "./prepare.ts";

/** All that scoring reads, so that it can be given a batch of records. */
type Scored = Pick<Prepared, "corpus" | "plan">;

export function pairWorkload({ corpus }: Scored, stage: string, pairs: Pairs): Workload {
  const micros = corpus.fieldCount / 2 + charsPerRecord(corpus) / 20;
  return { stage, items: pairs.a.length, micros, callsExtensions: true };
}

/** The log-odds of each pair. With several classifiers, `foldOf` says which one scores a record's pairs. */
export async function scorePairs(
  prepared: Scored,
  { a, b }: Pairs,
  classifiers: PairClassifier[],
  engine: Engine,
  foldOf?: Uint8Array,
): Promise<Float32Array> {
  const job = { corpus: prepared.corpus, plan: prepared.plan, pairs: { a, b }, classifiers, foldOf };
  return joined(Float32Array, await engine.map("scorePairs", job, pairWorkload(prepared, "scoring pairs", job.pairs)));
}

export async function screenPairs(
  { corpus, plan }: Scored,
  candidates: Candidates,
  screen: Classifier,
  engine: Engine,
) {
  const workload = { stage: "screening pairs", items: candidates.a.length, micros: corpus.fieldCount / 20 };
  return joined(Float32Array, await engine.map("screenPairs", { corpus, plan, candidates, screen }, workload));
}

/** As `scorePairs` for the pairs that are worth it. The rest are hopeless. */
export async function scoreWhere(
  prepared: Scored,
  pairs: Pairs,
  isWorthIt: (pair: number) => boolean,
  classifiers: PairClassifier[],
  engine: Engine,
  foldOf?: Uint8Array,
): Promise<Float32Array> {
  const worthIt = where(pairs.a.length, isWorthIt);
  const scores = await scorePairs(prepared, pickPairs(pairs, worthIt), classifiers, engine, foldOf);
  const logOdds = new Float32Array(pairs.a.length).fill(HOPELESS);
  for (let i = 0; i < worthIt.length; i++) logOdds[worthIt[i]] = scores[i];
  return logOdds;
}

/** Scores the candidates that pass the classifier's screen. */
export async function scoreCandidates(
  prepared: Scored,
  candidates: Candidates,
  classifier: PairClassifier,
  engine: Engine,
): Promise<Float32Array> {
  const { screen } = classifier;
  if (!screen) return scorePairs(prepared, candidates, [classifier], engine);
  const rough = await screenPairs(prepared, candidates, screen, engine);
  // In larger tables, more of the doubtful pairs are chance look-alikes.
  const cut = Math.min(HIGHEST_CUT, screen.cut + growth(classifier.population, prepared.corpus.population));
  return scoreWhere(prepared, candidates, (pair) => rough[pair] >= cut, [classifier], engine);
}
