/** Builds the index of a batch's keys, on all threads. */

import { Growing, joined, shared } from "../collections/memory.ts";
import { sortByKey } from "../collections/sorting.ts";
import type { CountedRecords } from "../records/counts.ts";
import { prefetchRun, WORDS } from "../records/prefetch.ts";
import { exactKeys, type Plan } from "../schema/field.ts";
import { type Runner, stage } from "../stage.ts";
import { charsPerRecord } from "../store/count.ts";
import type { Effort } from "./effort.ts";
import { keyIn, type SortedKeys, withDirectory } from "./key-index.ts";
import { KeyMaker } from "./keys.ts";
import { SKETCH_WIDTH, writeSketch } from "./sketch.ts";

export interface BlockingJob {
  records: CountedRecords;
  plan: Plan;
  effort: Effort;
  /** If the effort ranks by sketches, a batch writes them all here as it makes its keys. */
  sketches?: Int32Array;
}

export type Entries = Pick<SortedKeys, "keys" | "postings">;

/** Sets a bit for each key that the `queries` look up. */
const wantKeys = stage("wantKeys", (job: BlockingJob & { queries: Int32Array; wanted: Int32Array }) => {
  const { queries, wanted } = job;
  const maker = new KeyMaker(job.records, job.plan, job.effort);
  return (from, to) => {
    for (let i = from; i < to; i++) {
      maker.load(queries[i]);
      for (const source of job.records.within.keys()) {
        for (const own of maker.keys.view()) {
          const key = keyIn(source, own);
          Atomics.or(wanted, (key >>> 5) & (wanted.length - 1), 1 << key);
        }
      }
    }
  };
});

/** A batch's keys in order of shard: those of shard s are at `starts[s] .. starts[s + 1]`, each before its posting. */
interface ShardedKeys {
  entries: Int32Array;
  starts: Int32Array;
}

function byShard(keys: Int32Array, postings: Int32Array, shardBits: number): ShardedKeys {
  const shift = 32 - shardBits;
  const [entries, starts] = [shared(Int32Array, 2 * keys.length), shared(Int32Array, 2 ** shardBits + 2)];
  for (let i = 0; i < keys.length; i++) starts[(keys[i] >>> shift) + 2]++;
  for (let shard = 2; shard < starts.length; shard++) starts[shard] += starts[shard - 1];
  for (let i = 0; i < keys.length; i++) {
    const at = 2 * starts[(keys[i] >>> shift) + 1]++;
    entries[at] = keys[i];
    entries[at + 1] = postings[i];
  }
  return { entries, starts };
}

interface IndexJob extends BlockingJob {
  /** A bit for each word key that is to be kept. */
  wanted?: Int32Array;
  /** The only records that may have any. */
  only?: Int32Array;
}

/** The records that have a rare word whose own key is wanted. */
function recordsWithWords({ records, effort }: BlockingJob, wanted: Int32Array): Int32Array {
  const { cells, fieldCount, size, wordStarts, words, wordHashes, counts } = records;
  const has = new Uint8Array(wordStarts.length);
  const [mark, mask] = [keyIn(0, 0), wanted.length - 1];
  for (let value = 0, at = 0; at < wordHashes.length; value++) {
    for (const end = wordStarts[value + 1]; at < end; at++) {
      const key = (wordHashes[at] << 1) + mark;
      if ((wanted[(key >>> 5) & mask] >>> key) & 1 && counts.words[words[at]] <= effort.budget / 4) has[value] = 1;
    }
  }
  const own = new Growing(Int32Array);
  for (let record = 0, cell = 0; record < size; record++) {
    let found = 0;
    for (const end = cell + fieldCount; cell < end; cell++) found |= has[cells[cell]];
    if (found) own.push(record);
  }
  return own.toShared();
}

const makeKeys = stage("makeKeys", (job: IndexJob & { shardBits: number }) => {
  const maker = new KeyMaker(job.records, job.plan, job.effort);
  const [keys, postings] = [new Growing(Int32Array), new Growing(Int32Array)];
  return (from, to): ShardedKeys => {
    keys.length = postings.length = 0;
    for (let next = from; next < to; next++) {
      const record = job.only?.[next] ?? next;
      prefetchRun(job.records, WORDS, next, to, job.only);
      if (job.sketches) writeSketch(job.records, record, job.sketches, record * SKETCH_WIDTH);
      const count = maker.loadForIndex(record, job.wanted);
      keys.reserve(count);
      postings.reserve(count);
      for (let i = 0; i < count; i++) {
        keys.items[keys.length++] = maker.keys.items[i];
        postings.items[postings.length++] = record;
      }
    }
    return byShard(keys.view(), postings.view(), job.shardBits);
  };
});

/** Moves the keys that stand more than once to the front, and gives their number. */
function keepShared(keys: Int32Array, postings: Int32Array): number {
  let count = 0;
  for (let i = 0, before = ~keys[0]; i < keys.length; i++) {
    const key = keys[i];
    if (key === before || (i + 1 < keys.length && key === keys[i + 1])) {
      keys[count] = key;
      postings[count++] = postings[i];
    }
    before = key;
  }
  return count;
}

const sortKeys = stage("sortKeys", ({ batches, onlyShared }: { batches: ShardedKeys[]; onlyShared: boolean }) => {
  return (shard) => {
    const total = batches.reduce((sum, { starts }) => sum + starts[shard + 1] - starts[shard], 0);
    const [unsorted, postings] = [new Int32Array(total), new Int32Array(total)];
    let count = 0;
    for (const { entries, starts } of batches) {
      for (let at = 2 * starts[shard], end = 2 * starts[shard + 1]; at < end; at += 2) {
        unsorted[count] = entries[at];
        postings[count++] = entries[at + 1];
      }
    }
    const { keys, payloads } = sortByKey(unsorted, postings);
    const kept = onlyShared ? keepShared(keys, payloads) : total;
    return { keys: keys.slice(0, kept), postings: payloads.slice(0, kept) };
  };
});

export const INDEXING_STAGES = [wantKeys, makeKeys, sortKeys];

/** So that a shard's keys can be sorted within the processor's cache. */
const RECORDS_PER_SHARD = 4000;
const MOST_SHARD_BITS = 12;
/** Few enough of the bits are then set that few keys are kept in vain. */
const BITS_PER_QUERY = 512;
const MOST_WANTED_BITS = 2 ** 28;

async function buildIndex(job: IndexJob, onlyShared: boolean, runner: Runner, more?: Entries) {
  const { size } = job.records;
  const shardBits = Math.min(MOST_SHARD_BITS, Math.ceil(Math.log2(2 + size / RECORDS_PER_SHARD)));
  const making = { doing: "indexing", items: job.only?.length ?? size, micros: charsPerRecord(job.records) / 30 };
  const batches = await runner.map(makeKeys, { ...job, shardBits }, making);
  if (more) batches.push(byShard(more.keys, more.postings, shardBits));
  const total = batches.reduce((sum, { entries }) => sum + entries.length / 2, 0);
  const sorting = { doing: "indexing", items: 2 ** shardBits, batch: 1, micros: total / 30 / 2 ** shardBits };
  const shards = await runner.map(sortKeys, { batches, onlyShared }, sorting);
  const whole = (list: "keys" | "postings") =>
    joined(
      Int32Array,
      shards.map((shard) => shard[list]),
    );
  return withDirectory(whole("keys"), whole("postings"));
}

/** The keys of all the records, or `only` of some, sorted for a `MemoryIndex`. */
export function indexRecords(job: BlockingJob, runner: Runner, only?: Int32Array): Promise<SortedKeys> {
  return buildIndex({ ...job, only }, false, runner);
}

/** As `indexRecords`, without the keys that could bring no candidate: in one table, those that one record alone has. */
export function indexForBatch(job: BlockingJob, runner: Runner): Promise<SortedKeys> {
  return buildIndex(job, job.records.within.length === 1, runner);
}

/** As `indexForBatch` where only these `queries` go by words: of the word keys, theirs; of the learned ones, those given. */
export async function indexForQueries(job: BlockingJob, queries: Int32Array, runner: Runner, learned?: Entries) {
  const bits = Math.min(MOST_WANTED_BITS, 2 ** Math.ceil(Math.log2(BITS_PER_QUERY * (queries.length + 1))));
  const wanted = shared(Int32Array, bits / 32);
  await runner.map(wantKeys, { ...job, queries, wanted }, { doing: "indexing", items: queries.length, micros: 2 });
  const areFew = job.effort.rareWordsOnly && exactKeys(job.plan).length === 0;
  const only = areFew ? recordsWithWords(job, wanted) : undefined;
  return buildIndex({ ...job, wanted, only }, job.records.within.length === 1, runner, learned);
}
