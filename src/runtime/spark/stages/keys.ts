/** The index of keys, spread over the partitions by ranges of keys, and the part of it that each partition reads. */

import { CandidateFinder } from "../../../block/candidates.ts";
import { effortFor, withDoubts } from "../../../block/effort.ts";
import { type KeyIndex, MemoryIndex, withDirectory } from "../../../block/key-index.ts";
import { shardOf } from "../../../collections/hash.ts";
import { Growing } from "../../../collections/memory.ts";
import { countBelow, sortByKey } from "../../../collections/sorting.ts";
import { BLOCKING } from "../../../parameters.ts";
import { type CountedRecords, type Counts, withCounts } from "../../../records/counts.ts";
import { GRAM_COUNT } from "../../../text/grams.ts";
import { distinct } from "../numbering.ts";
import type { Task } from "../task.ts";

/** The counts of all the tables, around those of some words and values. */
export function wholeCounts(task: Task, { words, values }: Pick<Counts, "words" | "values">): Counts {
  const grams = new Int32Array(GRAM_COUNT);
  for (const { gram, count } of task.notices("gramTotals")) for (const [i, at] of gram.entries()) grams[at] = count[i];
  return { population: task.numbering.size, words, values, grams };
}

export function finderOf(task: Task, records: CountedRecords, index: KeyIndex): CandidateFinder {
  const { model, plan, numbering } = task;
  const effort = effortFor(numbering.size, model.blocking);
  const keySet = model.blocking.keySets?.findIndex(({ keys }) => keys === effort.keys) ?? -1;
  const inDoubt = task.notices("inDoubt").reduce((sum, counts) => sum + (counts[keySet] ?? 0), 0);
  return new CandidateFinder(records, plan, index, withDoubts(effort, inDoubt, numbering.size));
}

/** The groups that this partition was sent. Shards are ranges of keys, so in order of sender the keys are sorted. */
export function lentIndex(task: Task, numbers: Pick<KeyIndex, "postingOf" | "recordOf">): KeyIndex {
  const { key, posting } = task.gather("groups");
  return Object.assign(new MemoryIndex(withDirectory(key, posting)), numbers);
}

/** Sends each record's keys to their shards, and with them any other keys that the record will look up. */
export function key(task: Task): void {
  const { records, words, values } = task.kept("records");
  const totals = task.gather("totals");
  for (let i = 0; i < totals.length; i++) {
    const term = totals.term[i];
    if (term >= values.length) words[term - values.length] = totals.count[i];
    else [values[term], records.numbers[term]] = [totals.count[i], totals.number[i]];
  }
  task.keep("records", { records, words, values });

  const [held, postings, exact, lookups] = Array.from({ length: 4 }, () => new Growing(Int32Array));
  // An index that finds nothing, and notes what it is asked.
  const finder = finderOf(task, withCounts(records, wholeCounts(task, { words, values })), {
    find(key, group) {
      lookups.push(key);
      group.from = group.to = 0;
    },
  });
  const [maker, { within }] = [finder.keys, task];
  const others = within.map((_, own) => [...within.keys()].filter((source) => source !== own));
  for (const [record, number] of task.numbering.numbersIn(task.partition).entries()) {
    const keys = maker.indexKeys(record);
    const first = held.length;
    held.append(keys);
    if (maker.exactCount > 0) exact.append(keys.subarray(0, maker.exactCount));
    // In its own source a record looks up the first of the keys that it holds, or all, so those need not go twice.
    if (within[records.sourceOf[record]]) {
      if (!maker.goesByWords(record)) maker.load(record);
      postings.extendTo(first + maker.keys.length, number);
    }
    postings.extendTo(held.length, ~number);
    if (others.length > 1) finder.needs(record, others[records.sourceOf[record]]);
  }

  const shardBy = (keys: Int32Array) => (i: number) => shardOf(keys[i], task.partitions);
  const [exactKeys, wanted] = [distinct(exact.view()), distinct(lookups.view())];
  task.scatter("exactKeys", { key: exactKeys }, shardBy(exactKeys));
  task.scatter("lookups", { key: wanted }, shardBy(wanted));
  // Of a key too common to be read, just enough postings go to show that. No shard gets millions of one key.
  const { keys, payloads } = sortByKey(held.view(), postings.view());
  const isExact = membership(exactKeys);
  const isSurplus = (i: number) =>
    i > BLOCKING.largestGroup && keys[i - BLOCKING.largestGroup - 1] === keys[i] && !isExact(keys[i]);
  task.scatter("keys", { key: keys, posting: payloads }, (i) =>
    isSurplus(i) ? -1 : shardOf(keys[i], task.partitions),
  );
}

function membership(sorted: Int32Array): (key: number) => boolean {
  return (key) => sorted[countBelow(sorted, key)] === key;
}

/** Groups one shard's keys, and sends each group to the partitions that will look it up. */
export function group(task: Task): void {
  const { numbering } = task;
  const isExact = membership(distinct(task.gather("exactKeys").key));
  const [entries, asked] = [task.gather("keys"), task.gather("lookups")];
  const { keys, payloads: marked } = sortByKey(entries.key, entries.posting);
  const postings = marked.map((posting) => (posting < 0 ? ~posting : posting));
  const { keys: lookups, payloads: queries } = sortByKey(asked.key, asked.from);

  /** For each partition, the positions of the entries that it gets, and where the last of its groups began. */
  const lent = Array.from({ length: task.partitions }, () => new Growing(Int32Array, 16));
  const latest = new Int32Array(task.partitions).fill(-1);
  const lendTo = (partition: number, from: number, to: number) => {
    if (latest[partition] !== from) for (let at = from; at < to; at++) lent[partition].push(at);
    latest[partition] = from;
  };
  for (let from = 0, to = 0, lookup = 0; from < keys.length; from = to) {
    let inOrder = true;
    for (to = from + 1; to < keys.length && keys[to] === keys[from]; to++) inOrder &&= postings[to - 1] <= postings[to];
    if (to - from > BLOCKING.largestGroup && !isExact(keys[from])) continue;
    // The keys of two sources can collide.
    if (!inOrder) postings.subarray(from, to).sort();
    for (; lookup < lookups.length && lookups[lookup] >>> 0 <= keys[from] >>> 0; lookup++) {
      if (lookups[lookup] === keys[from]) lendTo(queries[lookup], from, to);
    }
    for (let at = from; at < to && to - from > 1; at++) {
      if (marked[at] >= 0) lendTo(numbering.partitionOf(marked[at]), from, to);
    }
  }
  for (const [to, positions] of lent.entries()) {
    task.sendRows("groups", to, { key: keys, posting: postings }, positions.view());
  }
}
