/** Scores a batch's candidates, on all threads: each alone, and then among its rivals. */

import type { Pairs } from "../block/pairs.ts";
import { joined, shared } from "../collections/memory.ts";
import { where } from "../collections/sorting.ts";
import { overlapsOf, Rivals } from "../features/rivals.ts";
import { prefetchRun, TEXTS, WORDS } from "../records/prefetch.ts";
import { identical, type Records } from "../records/records.ts";
import { type Runner, stage, type Workload } from "../stage.ts";
import { charsPerRecord } from "../store/count.ts";
import type { Prepared } from "../store/prepare.ts";
import { edgeProbability, type RivalClassifier, rivalWeigher } from "./rivals.ts";
import { type PairClassifier, Scorer } from "./scorer.ts";

type Scored = Pick<Prepared, "records" | "plan">;

export function pairWorkload({ records }: Scored, doing: string, items: number): Workload {
  return { doing, items, micros: 2 + records.fieldCount / 2 + charsPerRecord(records) / 20, callsExtensions: true };
}

/** With several classifiers, which have the same features, `foldOf` says which one scores a record's pairs. */
export interface Judges {
  classifiers: PairClassifier[];
  foldOf?: Uint8Array;
}

export const scoreBatch = stage(
  "scoreBatch",
  (job: Scored & Judges & { pairs: Pairs; logOdds: Float32Array }, extensions) => {
    const { records, plan, foldOf, logOdds } = job;
    const { a, b } = job.pairs;
    const scorers: Scorer[] = [];
    for (const each of job.classifiers) scorers.push(new Scorer(records, plan, each, extensions, scorers[0]?.maker));
    const scorerOf = (record: number) => scorers[foldOf ? foldOf[record] : 0];
    const cheapParts = job.classifiers[0].cheapStage ? TEXTS | (scorers[0].cheapSum.aligns ? WORDS : 0) : 0;
    return (from, to) => {
      for (let pair = from; pair < to; pair++) {
        prefetchRun(records, cheapParts, pair, to, a);
        prefetchRun(records, cheapParts, pair, to, b);
        logOdds[pair] = scorerOf(a[pair]).cheapScore(a[pair], b[pair]);
      }
      // The others come together, which keeps the much longer code of all the features in the cache.
      const open = where(to - from, (i) => Number.isNaN(logOdds[from + i]));
      const [firsts, seconds] = [a, b].map((records) => open.map((i) => records[from + i]));
      for (let i = 0; i < open.length; i++) {
        prefetchRun(records, TEXTS | WORDS, i, open.length, firsts);
        prefetchRun(records, TEXTS | WORDS, i, open.length, seconds);
        logOdds[from + open[i]] = scorerOf(firsts[i]).decisionValue(firsts[i], seconds[i]);
      }
    };
  },
);

/** The log-odds of each pair, seen alone. */
export async function scorePairs({ records, plan }: Scored, { a, b }: Pairs, judges: Judges, runner: Runner) {
  const logOdds = shared(Float32Array, a.length);
  const job = { records, plan, pairs: { a, b }, classifiers: judges.classifiers, foldOf: judges.foldOf, logOdds };
  await runner.map(scoreBatch, job, pairWorkload(job, "scoring pairs", a.length));
  return logOdds;
}

export function sourceSizes({ sourceOf, within }: Pick<Records, "sourceOf" | "within">): number[] {
  const sizes = within.map(() => 0);
  for (let record = 0; record < sourceOf.length; record++) sizes[sourceOf[record]]++;
  return sizes;
}

/** Each record's best pairs, and how much the sources overlap. */
export function findRivals(
  records: Pick<Records, "sourceOf" | "within">,
  { a, b }: Pairs,
  logOdds: Float32Array,
  sizes = sourceSizes(records),
) {
  const rivals = new Rivals(records.sourceOf, records.within.length);
  for (let pair = 0; pair < a.length; pair++) rivals.add(a[pair], b[pair], logOdds[pair]);
  return { rivals, overlaps: overlapsOf(rivals.partnered(), sizes) };
}

interface RivalJob {
  records: Records;
  pairs: Pairs;
  logOdds: Float32Array;
  classifier?: RivalClassifier;
  table: Float32Array;
  overlaps: number[][];
}

export const weighBatch = stage("weighBatch", ({ records, pairs, logOdds, classifier, table, overlaps }: RivalJob) => {
  const { a, b } = pairs;
  const weigh = rivalWeigher(classifier, new Rivals(records.sourceOf, records.within.length, table), overlaps);
  return (from, to) => {
    const probabilities = new Float32Array(to - from);
    for (let pair = from; pair < to; pair++) {
      const own = logOdds[pair];
      probabilities[pair - from] = edgeProbability(
        own,
        weigh(a[pair], b[pair], own),
        identical(records, a[pair], b[pair]),
      );
    }
    return probabilities;
  };
});

/** The probability of each pair, given its rivals. */
export async function weighRivals(
  records: Records,
  pairs: Pairs,
  logOdds: Float32Array,
  classifier: RivalClassifier | undefined,
  runner: Runner,
): Promise<Float32Array> {
  const { rivals, overlaps } = findRivals(records, pairs, logOdds);
  const job = { records, pairs, logOdds, classifier, table: rivals.table, overlaps };
  const workload = { doing: "weighing rivals", items: logOdds.length, micros: 0.7 };
  return joined(Float32Array, await runner.map(weighBatch, job, workload));
}
