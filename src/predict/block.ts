import { CandidateFinder } from "../blocking/candidates.ts";
import { type Effort, effortFor, type Needs } from "../blocking/effort.ts";
import { MemoryIndex, type SortedKeys, withDirectory } from "../blocking/key-index.ts";
import { KeyMaker } from "../blocking/keys.ts";
import { meaningFinder, ORDERINGS, type Ordering, orderByMeaning, WINDOW } from "../blocking/meanings.ts";
import { CandidateList, type Candidates, mergeCandidates } from "../blocking/pairs.ts";
import { Growing, shared } from "../collections/memory.ts";
import { groupBy, sortByKey } from "../collections/sorting.ts";
import { warn } from "../run.ts";
import type { Plan } from "../schema/field.ts";
import { type Runner, stage } from "../stage.ts";
import type { CountedRecords, Embedding } from "../store/counts.ts";
import { shardOf } from "../text/hash.ts";
import { charsPerRecord } from "./count.ts";

interface BlockingJob {
  records: CountedRecords;
  plan: Plan;
  effort: Effort;
}

/** A batch's keys in order of shard: those of shard s are at `starts[s] .. starts[s + 1]`. */
interface ShardedKeys {
  keys: Int32Array;
  holders: Int32Array;
  starts: Int32Array;
}

const makeKeys = stage("makeKeys", ({ records, plan, effort, shards }: BlockingJob & { shards: number }) => {
  const maker = new KeyMaker(records, plan, effort);
  const [keys, holders] = [new Growing(Int32Array), new Growing(Int32Array)];
  return (from, to): ShardedKeys => {
    keys.length = holders.length = 0;
    for (let record = from; record < to; record++) {
      keys.append(maker.indexKeys(record));
      holders.extendTo(keys.length, record);
    }
    const { starts, items } = groupBy(keys.length, shards, (i) => shardOf(keys.items[i], shards));
    const sharded = { keys: shared(Int32Array, keys.length), holders: shared(Int32Array, keys.length), starts };
    for (let i = 0; i < items.length; i++) {
      sharded.keys[i] = keys.items[items[i]];
      sharded.holders[i] = holders.items[items[i]];
    }
    return sharded;
  };
});

/** Sorts one shard's keys into their place in the whole. */
const sortKeys = stage(
  "sortKeys",
  (job: { batches: ShardedKeys[]; keys: Int32Array; holders: Int32Array }) => (shard) => {
    const first = job.batches.reduce((sum, { starts }) => sum + starts[shard], 0);
    const [keys, holders] = [new Growing(Int32Array), new Growing(Int32Array)];
    for (const batch of job.batches) {
      keys.append(batch.keys.subarray(batch.starts[shard], batch.starts[shard + 1]));
      holders.append(batch.holders.subarray(batch.starts[shard], batch.starts[shard + 1]));
    }
    const sorted = sortByKey(keys.view(), holders.view());
    job.keys.set(sorted.keys, first);
    job.holders.set(sorted.payloads, first);
  },
);

const findNeighbours = stage("findNeighbours", (job: BlockingJob & { sorted: SortedKeys }) => {
  const finder = new CandidateFinder(job.records, job.plan, new MemoryIndex(job.sorted), job.effort);
  const list = new CandidateList();
  return (from, to) => {
    let cut = 0;
    for (let record = from; record < to; record++) {
      const found = finder.candidates(record);
      const { records, similarities } = found;
      for (let i = 0; i < records.length; i++) list.add(record, records.items[i], similarities.items[i]);
      if (found.cut) cut++;
    }
    return { pairs: list.take(), cut };
  };
});

interface MeaningJob {
  records: CountedRecords;
  field: number;
  embedding: Embedding;
}

const orderMeanings = stage(
  "orderMeanings",
  (job: MeaningJob) => (seed) => orderByMeaning(job.records, job.field, job.embedding, seed),
);

const findMeanings = stage("findMeanings", (job: MeaningJob & { orderings: Ordering[] }) =>
  meaningFinder(job.records, job.embedding, job.orderings),
);

export const BLOCKING_STAGES = [makeKeys, sortKeys, findNeighbours, orderMeanings, findMeanings];

/** So that a shard's keys can be sorted within the processor's cache. */
const RECORDS_PER_SHARD = 4000;
const MOST_SHARDS = 4096;

/** The keys of all the records, sorted for a `MemoryIndex`. */
export async function indexRecords(job: BlockingJob, runner: Runner): Promise<SortedKeys> {
  const { size } = job.records;
  const shards = Math.min(MOST_SHARDS, Math.ceil(size / RECORDS_PER_SHARD));
  const making = { doing: "indexing", items: size, micros: charsPerRecord(job.records) / 30 };
  const batches = await runner.map(makeKeys, { ...job, shards }, making);
  const total = batches.reduce((sum, { keys }) => sum + keys.length, 0);
  const [keys, holders] = [shared(Int32Array, total), shared(Int32Array, total)];
  const sorting = { doing: "indexing", items: shards, batch: 1, micros: total / 30 / Math.max(1, shards) };
  await runner.map(sortKeys, { batches, keys, holders }, sorting);
  return withDirectory(keys, holders);
}

/** For each field with an encoder, each record's nearest by sentence vector. */
async function findByMeaning(records: CountedRecords, runner: Runner): Promise<Candidates[]> {
  const doing = "finding candidates by meaning";
  const found: Candidates[][] = [];
  for (const [field, embedding] of records.embeddings.entries()) {
    if (!embedding) continue;
    const job = { records, field, embedding };
    const orderings = await runner.map(orderMeanings, job, { doing, items: ORDERINGS, batch: 1, micros: records.size });
    const micros = Math.min(records.size, 2 * WINDOW * ORDERINGS) / 2;
    found.push(await runner.map(findMeanings, { ...job, orderings }, { doing, items: records.size, micros }));
  }
  return found.flat();
}

/** The candidates of every record, as one ordered list of pairs. */
export async function findCandidates(
  { records, plan }: Omit<BlockingJob, "effort">,
  needs: Needs,
  runner: Runner,
): Promise<Candidates> {
  const effort = effortFor(records.counts.population, needs);
  const sorted = await indexRecords({ records, plan, effort }, runner);
  const micros = effort.shortlist + Math.min(effort.budget, records.size) / 100;
  const workload = { doing: "finding candidates", items: records.size, micros };
  const batches = await runner.map(findNeighbours, { records, plan, effort, sorted }, workload);

  const cut = batches.reduce((sum, batch) => sum + batch.cut, 0);
  if (cut > 0) warn(runner.run, cutWarning(cut));
  const found = [...batches.map(({ pairs }) => pairs), ...(await findByMeaning(records, runner))];
  return mergeCandidates(found, records.size, runner.run);
}

export function cutWarning(records: number): string {
  return (
    `For ${records.toLocaleString("en")} of the records, blocking met too many look-alikes to compare them all, ` +
    "and took a share.\nIf matches are missed, add a column that tells them apart, or a narrower blocking key."
  );
}
