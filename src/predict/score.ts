import type { Candidates } from "../blocking/pairs.ts";
import { joined, shared } from "../collections/memory.ts";
import { HOPELESS, overlapsOf, Rivals } from "../features/rivals.ts";
import { edgeProbability, type RivalClassifiers, rivalWeigher } from "../model/rivals.ts";
import { type PairClassifier, type QuickClassifier, quickScorer, Scorer } from "../model/scorer.ts";
import { type Runner, stage, type Workload } from "../stage.ts";
import { touchPairs, touchRecords } from "../store/counts.ts";
import { identical, type Records, touchCells } from "../store/records.ts";
import { charsPerRecord } from "./count.ts";
import type { Prepared } from "./prepare.ts";

type Scored = Pick<Prepared, "records" | "plan">;

export function pairWorkload({ records }: Scored, doing: string, items: number): Workload {
  return { doing, items, micros: 2 + records.fieldCount / 2 + charsPerRecord(records) / 20, callsExtensions: true };
}

/** Enough for the waits to overlap, and few enough to stay in the cache while they are scored. */
const PAIRS_TOUCHED = 8;
const PAIRS_GLANCED = 64;

interface ScoreJob extends Scored {
  candidates: Candidates;
  /** With several, which have the same features, `foldOf` says which one scores a record's pairs. */
  classifiers: PairClassifier[];
  foldOf?: Uint8Array;
  /** 1 for each candidate that a screen has dropped already. */
  dropped?: Uint8Array;
  /** To be filled. */
  logOdds: Float32Array;
}

export const scoreBatch = stage(
  "scoreBatch",
  ({ records, plan, candidates, classifiers, foldOf, dropped, logOdds }: ScoreJob, extensions) => {
    const scorers: Scorer[] = [];
    for (const classifier of classifiers)
      scorers.push(new Scorer(records, plan, classifier, extensions, scorers[0]?.maker));
    const { a, b, similarity } = candidates;
    const least = Math.min(...scorers.map(({ leastSimilarity }) => leastSimilarity));
    const [pairs, both] = [new Int32Array(PAIRS_GLANCED), new Int32Array(2 * PAIRS_TOUCHED)];
    const scorerOf = (pair: number) => scorers[foldOf?.[a[pair]] ?? 0];

    /** Lists in `pairs` those that need a closer look, and gives their number. */
    const glanceAt = (from: number, to: number) => {
      if (scorers[0].glance) touchPairs(records, a, b, from, to);
      let count = 0;
      for (let pair = from; pair < to; pair++) {
        const isDropped = similarity[pair] < least || dropped?.[pair];
        logOdds[pair] = isDropped ? HOPELESS : (scorerOf(pair).glance?.(a[pair], b[pair]) ?? Number.NaN);
        if (Number.isNaN(logOdds[pair])) pairs[count++] = pair;
      }
      return count;
    };
    const score = (from: number, to: number) => {
      let touched = 0;
      for (let i = from; i < to; i++) {
        if (i === from || a[pairs[i]] !== a[pairs[i - 1]]) both[touched++] = a[pairs[i]];
        both[touched++] = b[pairs[i]];
      }
      touchRecords(records, both, 0, touched);
      for (let i = from; i < to; i++) {
        const pair = pairs[i];
        logOdds[pair] = scorerOf(pair).scoreAfterGlance(a[pair], b[pair], similarity[pair]);
      }
    };
    return (from, to) => {
      for (let first = from; first < to; first += PAIRS_GLANCED) {
        const count = glanceAt(first, Math.min(to, first + PAIRS_GLANCED));
        for (let i = 0; i < count; i += PAIRS_TOUCHED) score(i, Math.min(count, i + PAIRS_TOUCHED));
      }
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
  const logOdds = shared(Float32Array, candidates.a.length);
  const job = { records, plan, candidates, classifiers, foldOf, dropped, logOdds };
  await runner.map(scoreBatch, job, pairWorkload(job, "scoring pairs", logOdds.length));
  return logOdds;
}

export const screenBatch = stage("screenBatch", (job: Scored & { candidates: Candidates; screen: QuickClassifier }) => {
  const score = quickScorer(job.records, job.plan, job.screen);
  const { a, b, similarity } = job.candidates;
  return (from, to) => {
    const logOdds = new Float64Array(to - from);
    for (let pair = from; pair < to; pair++) {
      if ((pair - from) % PAIRS_TOUCHED === 0) touchRecords(job.records, b, pair, Math.min(to, pair + PAIRS_TOUCHED));
      logOdds[pair - from] = score(a[pair], b[pair], similarity[pair]);
    }
    return logOdds;
  };
});

export function sourceSizes({ sourceOf, within }: Pick<Records, "sourceOf" | "within">): number[] {
  const sizes = within.map(() => 0);
  for (let record = 0; record < sourceOf.length; record++) sizes[sourceOf[record]]++;
  return sizes;
}

/** Each record's best pairs, and how much the sources overlap. */
export function findRivals(
  records: Pick<Records, "sourceOf" | "within">,
  { a, b }: Candidates,
  logOdds: Float32Array,
  sizes = sourceSizes(records),
) {
  const rivals = new Rivals(records.sourceOf, records.within.length);
  for (let pair = 0; pair < a.length; pair++) rivals.add(a[pair], b[pair], logOdds[pair]);
  return { rivals, overlaps: overlapsOf(rivals.partnered(), sizes) };
}

interface RivalJob {
  records: Records;
  candidates: Candidates;
  logOdds: Float32Array;
  classifiers: RivalClassifiers;
  table: Float32Array;
  overlaps: number[][];
}

export const weighBatch = stage("weighBatch", (job: RivalJob) => {
  const { records, logOdds, table } = job;
  const { a, b, similarity } = job.candidates;
  const weigh = rivalWeigher(job.classifiers, new Rivals(records.sourceOf, records.within.length, table), job.overlaps);
  return (from, to) => {
    const probabilities = new Float32Array(to - from);
    for (let pair = from; pair < to; pair++) {
      if ((pair - from) % PAIRS_GLANCED === 0 && Number.isNaN(similarity[pair])) {
        touchCells(records, b, pair, Math.min(to, pair + PAIRS_GLANCED));
      }
      const areIdentical = !(similarity[pair] < 1) && identical(records, a[pair], b[pair]);
      const own = logOdds[pair];
      if (own > HOPELESS || areIdentical) {
        probabilities[pair - from] = edgeProbability(own, weigh(a[pair], b[pair], own), areIdentical);
      }
    }
    return probabilities;
  };
});

/** The probability of each candidate, given its rivals. */
export async function weighRivals(
  records: Records,
  candidates: Candidates,
  logOdds: Float32Array,
  classifiers: RivalClassifiers,
  runner: Runner,
): Promise<Float32Array> {
  const { rivals, overlaps } = findRivals(records, candidates, logOdds);
  const job = { records, candidates, logOdds, classifiers, table: rivals.table, overlaps };
  const workload = { doing: "weighing rivals", items: logOdds.length, micros: 0.7 };
  return joined(Float32Array, await runner.map(weighBatch, job, workload));
}
