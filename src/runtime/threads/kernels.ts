import type { Effort } from "../../blocking/effort.ts";
import { groupKeys, type Index, keysOfShard, type ShardedKeys, shardKeys } from "../../blocking/groups.ts";
import { keyMaker } from "../../blocking/keys.ts";
import { meaningFinder, type Ordering, orderByMeaning } from "../../blocking/meanings.ts";
import { neighbourFinder } from "../../blocking/neighbours.ts";
import type { Candidates, Pairs } from "../../blocking/pairs.ts";
import { type Classifier, decider } from "../../features/expansion.ts";
import { type Feature, FeatureMaker } from "../../features/features.ts";
import { rowMaker } from "../../features/rows.ts";
import { type PairClassifier, PairScorer } from "../../features/scorer.ts";
import { screenMaker } from "../../features/screen.ts";
import { fitFold, type Study } from "../../learn/cross-validation.ts";
import type { Extensions } from "../../schema/extensions.ts";
import { fieldReaders } from "../../schema/normalise.ts";
import type { Plan } from "../../schema/plan.ts";
import type { Reading } from "../../schema/reading.ts";
import { type Placing, placeBatch } from "../../store/copies.ts";
import {
  type Corpus,
  countGrams,
  countTerms,
  type Embedding,
  prefetchRecords,
  prefetchValues,
  writeTermRarities,
} from "../../store/counts.ts";
import { encodeRows } from "../../store/records.ts";
import type { Sheet } from "../../table/table.ts";

const PREFETCHED = 32;

interface OverPairs {
  corpus: Corpus;
  plan: Plan;
  pairs: Pairs;
}

/**
 * The work that threads can share. Each kernel takes a job's data, which is plain or in shared memory,
 * and gives the function that does the items from..to.
 */
const KERNELS = {
  encode(job: { plan: Plan; reading: Reading; sheet: Sheet; side: 0 | 1 }, extensions?: Extensions) {
    const readers = fieldReaders(job.plan, job.reading, job.sheet, job.side, extensions);
    return (from: number, to: number) => encodeRows(job.plan, job.side, readers, from, to);
  },

  placeRecords(job: Placing) {
    return (batch: number) => placeBatch(job, batch);
  },

  weighTerms({ corpus, shards }: { corpus: Corpus; shards: number }) {
    return (shard: number) => writeTermRarities(corpus, countTerms(corpus, shard, shards));
  },

  countGrams({ corpus }: { corpus: Corpus }) {
    return (from: number, to: number) => countGrams(corpus, from, to);
  },

  makeKeys({ corpus, plan, effort, shards }: { corpus: Corpus; plan: Plan; effort: Effort; shards: number }) {
    const keysOf = keyMaker(corpus, plan, effort);
    return (from: number, to: number) => shardKeys(keysOf(from, to), shards);
  },

  groupKeys({ keys, corpus }: { keys: ShardedKeys[]; corpus: Corpus }) {
    return (shard: number) => groupKeys(keysOfShard(keys, shard), corpus);
  },

  findNeighbours({ corpus, index, effort }: { corpus: Corpus; index: Index; effort: Effort }) {
    return neighbourFinder(corpus, index, effort);
  },

  orderByMeaning({ corpus, field, embedding }: { corpus: Corpus; field: number; embedding: Embedding }) {
    return (seed: number) => orderByMeaning(corpus, field, embedding, seed);
  },

  findByMeaning(job: { corpus: Corpus; embedding: Embedding; orderings: Ordering[]; effort: Effort }) {
    return meaningFinder(job.corpus, job.embedding, job.orderings, job.effort);
  },

  makeRows({ corpus, plan, pairs, features }: OverPairs & { features: Feature[] }, extensions?: Extensions) {
    return rowMaker(corpus, plan, features, pairs, extensions);
  },

  fitFold(study: Study) {
    return (fold: number) => fitFold(study, fold);
  },

  screenPairs(job: { corpus: Corpus; plan: Plan; candidates: Candidates; screen: Classifier }) {
    const describe = screenMaker(job.corpus, job.plan, job.candidates, job.screen.features);
    const decide = decider(job.screen);
    return (from: number, to: number) => {
      const logOdds = new Float32Array(to - from);
      for (let pair = from; pair < to; pair++) {
        if (pair % PREFETCHED === 0)
          prefetchValues(job.corpus, job.candidates.b, pair, Math.min(to, pair + PREFETCHED));
        logOdds[pair - from] = decide(describe(pair));
      }
      return logOdds;
    };
  },

  /** With several classifiers of the same features, `foldOf` says which one scores a record's pairs. */
  scorePairs(job: OverPairs & { classifiers: PairClassifier[]; foldOf?: Uint8Array }, extensions?: Extensions) {
    const { corpus, plan, pairs, classifiers, foldOf } = job;
    const maker = new FeatureMaker(corpus, plan, classifiers[0].features, extensions);
    const scorers = classifiers.map((classifier) => new PairScorer(maker, classifier));
    return (from: number, to: number) => {
      const logOdds = new Float32Array(to - from);
      for (let i = from; i < to; i++) {
        if (i % PREFETCHED === 0) {
          for (const side of [pairs.a, pairs.b]) prefetchRecords(corpus, side, i, Math.min(to, i + PREFETCHED));
        }
        logOdds[i - from] = scorers[foldOf?.[pairs.a[i]] ?? 0].score(pairs.a[i], pairs.b[i]);
      }
      return logOdds;
    };
  },
};

export type KernelName = keyof typeof KERNELS;
export type JobOf<Name extends KernelName> = Parameters<(typeof KERNELS)[Name]>[0];
export type ResultOf<Name extends KernelName> = ReturnType<ReturnType<(typeof KERNELS)[Name]>>;

export function startKernel<Name extends KernelName>(name: Name, job: JobOf<Name>, extensions?: Extensions) {
  type Kernel = (job: JobOf<Name>, extensions?: Extensions) => (from: number, to: number) => ResultOf<Name>;
  return (KERNELS[name] as Kernel)(job, extensions);
}
