import type { Candidates } from "../blocking/pairs.ts";
import { joined } from "../collections/memory.ts";
import { HOPELESS, overlapsOf, Rivals } from "../features/rivals.ts";
import { screenMaker } from "../features/screen.ts";
import { type Classifier, decider } from "../model/classifier.ts";
import { edgeProbability, type RivalClassifiers, rivalWeigher } from "../model/rivals.ts";
import { type PairClassifier, Scorer } from "../model/scorer.ts";
import { pace, type RunOptions } from "../run.ts";
import { type Runner, stage, type Workload } from "../stage.ts";
import { touchRecords } from "../store/counts.ts";
import { identical, type Records } from "../store/records.ts";
import { charsPerRecord } from "./count.ts";
import type { Prepared } from "./prepare.ts";

type Scored = Pick<Prepared, "records" | "plan">;

export function pairWorkload({ records }: Scored, doing: string, items: number): Workload {
  return { doing, items, micros: 2 + records.fieldCount / 2 + charsPerRecord(records) / 20, callsExtensions: true };
}

/** Enough for the waits to overlap, and few enough to stay in the cache while they are scored. */
const PAIRS_TOUCHED = 8;

interface ScoreJob extends Scored {
  candidates: Candidates;
  /** With several, which have the same features, `foldOf` says which one scores a record's pairs. */
  classifiers: PairClassifier[];
  foldOf?: Uint8Array;
  /** 1 for each candidate that a screen has dropped already. */
  dropped?: Uint8Array;
}

export const scoreBatch = stage(
  "scoreBatch",
  ({ records, plan, candidates, classifiers, foldOf, dropped }: ScoreJob, extensions) => {
    const scorers: Scorer[] = [];
    for (const classifier of classifiers)
      scorers.push(new Scorer(records, plan, classifier, extensions, scorers[0]?.maker));
    const { a, b, similarity } = candidates;
    const least = Math.min(...scorers.map(({ leastSimilarity }) => leastSimilarity));
    const [pairs, both] = [new Int32Array(PAIRS_TOUCHED), new Int32Array(2 * PAIRS_TOUCHED)];
    return (from, to) => {
      const logOdds = new Float32Array(to - from).fill(HOPELESS);
      for (let next = from; next < to; ) {
        let count = 0;
        let touched = 0;
        for (; next < to && count < PAIRS_TOUCHED; next++) {
          if (similarity[next] < least || dropped?.[next]) continue;
          if (count === 0 || a[next] !== a[pairs[count - 1]]) both[touched++] = a[next];
          both[touched++] = b[next];
          pairs[count++] = next;
        }
        touchRecords(records, both, 0, touched);
        for (let i = 0; i < count; i++) {
          const pair = pairs[i];
          logOdds[pair - from] = scorers[foldOf?.[a[pair]] ?? 0].score(a[pair], b[pair], similarity[pair]);
        }
      }
      return logOdds;
    };
  },
);

/** The log-odds of each candidate, seen alone. */
export async function scoreCandidates(
  { records, plan }: Scored,
  candidates: Candidates,
  classifiers: PairClassifier[],
  runner: Runner,
  foldOf?: Uint8Array,
  dropped?: Uint8Array,
): Promise<Float32Array> {
  const job = { records, plan, candidates, classifiers, foldOf, dropped };
  return joined(
    Float32Array,
    await runner.map(scoreBatch, job, pairWorkload(job, "scoring pairs", candidates.a.length)),
  );
}

export const screenBatch = stage("screenBatch", (job: Scored & { candidates: Candidates; screen: Classifier }) => {
  const [describe, decide] = [screenMaker(job.records, job.plan, job.screen.features), decider(job.screen)];
  const { a, b, similarity } = job.candidates;
  return (from, to) => {
    const logOdds = new Float64Array(to - from);
    for (let pair = from; pair < to; pair++) {
      if ((pair - from) % PAIRS_TOUCHED === 0) touchRecords(job.records, b, pair, Math.min(to, pair + PAIRS_TOUCHED));
      logOdds[pair - from] = decide(describe(a[pair], b[pair], similarity[pair]));
    }
    return logOdds;
  };
});

export function sourceSizes({ sourceOf, within }: Records): number[] {
  const sizes = within.map(() => 0);
  for (let record = 0; record < sourceOf.length; record++) sizes[sourceOf[record]]++;
  return sizes;
}

/** Each record's best pairs, and how much the sources overlap. */
export function findRivals(
  records: Records,
  { a, b }: Candidates,
  logOdds: Float32Array,
  sizes = sourceSizes(records),
) {
  const rivals = new Rivals(records.sourceOf, records.within.length);
  for (let pair = 0; pair < a.length; pair++) rivals.add(a[pair], b[pair], logOdds[pair]);
  return { rivals, overlaps: overlapsOf(rivals.partnered(), sizes) };
}

/** The probability of each candidate, given its rivals. */
export async function weighRivals(
  records: Records,
  candidates: Candidates,
  logOdds: Float32Array,
  classifiers: RivalClassifiers,
  run: RunOptions,
): Promise<Float32Array> {
  const { a, b, similarity } = candidates;
  const { rivals, overlaps } = findRivals(records, candidates, logOdds);
  const weigh = rivalWeigher(classifiers, rivals, overlaps);
  const probabilities = new Float32Array(logOdds.length);
  const step = pace(run, "weighing rivals", logOdds.length);
  for (let pair = 0; pair < logOdds.length; pair++) {
    if (pair % 16384 === 0) await step(pair);
    const areIdentical = similarity[pair] === 1 && identical(records, a[pair], b[pair]);
    const own = logOdds[pair];
    if (own > HOPELESS || areIdentical)
      probabilities[pair] = edgeProbability(own, weigh(a[pair], b[pair], own), areIdentical);
  }
  return probabilities;
}
