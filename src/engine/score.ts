import { type Candidates, type Pairs, pickPairs } from "../blocking/pairs.ts";
import { HOPELESS } from "../features/context.ts";
import type { PairClassifier } from "../features/scorer.ts";
import { joined } from "../memory.ts";
import { where } from "../sorting.ts";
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

/** Scores the candidates, but for those less similar than any match was in training. */
export async function scoreCandidates(
  prepared: Scored,
  candidates: Candidates,
  classifier: PairClassifier,
  leastSimilarity: number,
  engine: Engine,
): Promise<Float32Array> {
  const worthIt = where(candidates.a.length, (pair) => candidates.similarity[pair] >= leastSimilarity);
  const scores = await scorePairs(prepared, pickPairs(candidates, worthIt), [classifier], engine);
  const logOdds = new Float32Array(candidates.a.length).fill(HOPELESS);
  for (let i = 0; i < worthIt.length; i++) logOdds[worthIt[i]] = scores[i];
  return logOdds;
}
