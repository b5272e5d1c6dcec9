/** The inverted index, spread by ranges of keys, and the part of it that each home needs for its shortlists. */
import { effortFor, LARGEST_GROUP } from "../../../blocking/effort.ts";
import { groupKeys, HEADER, KEY, LEFT, SIZE } from "../../../blocking/groups.ts";
import { isExactKey, keyMaker } from "../../../blocking/keys.ts";
import { Growing, joined } from "../../../collections/memory.ts";
import { groupBy, membersOf, sortByKey, where } from "../../../collections/sorting.ts";
import { shardOf } from "../../../text/hash.ts";
import { TermCounts } from "../../../text/term-counts.ts";
import { byPartition } from "../batches.ts";
import { distinct, Layout } from "../layout.ts";
import type { Task } from "../task.ts";
import { rateRecords } from "./prepare.ts";

export function blockingOf(task: Task) {
  const layout = new Layout(task.notices("sizes"));
  return { layout, effort: effortFor(layout.size, task.model.blocking) };
}

/** Calls `visit` with the position of each record in a run of groups, and of the head of its group. */
export function eachMember(groups: Int32Array, visit: (at: number, head: number) => void): void {
  for (let head = 0; head < groups.length; head += HEADER + groups[head + SIZE]) {
    for (let at = head + HEADER, end = at + groups[head + SIZE]; at < end; at++) visit(at, head);
  }
}

/** Sends each record's keys to their shards. A key that is too common in this home alone is only named as crowded. */
export function key(task: Task): void {
  const { layout, effort } = blockingOf(task);
  const corpus = rateRecords(task, layout);
  task.keep("corpus", corpus);
  const { keys, holders } = keyMaker(corpus, task.model.plan, effort)(0, corpus.size);
  const counts = new TermCounts();
  for (let i = 0; i < keys.length; i++) counts.add(keys[i], holders[i]);

  const [sendKey, sendCrowded] = [task.scatter("keys"), task.scatter("crowded")];
  const crowded = new Set<number>();
  keys.forEach((key, i) => {
    if (counts.get(key) > LARGEST_GROUP && !isExactKey(key)) crowded.add(key);
    else sendKey(shardOf(key, task.partitions), key, layout.numberOf(task.partition, holders[i]));
  });
  for (const key of crowded) sendCrowded(shardOf(key, task.partitions), key);
}

/** The groups of this shard's keys. */
function groupShard(task: Task, layout: Layout): Int32Array {
  const crowded = new Set(task.gather("crowded").key);
  const { key, record, length } = task.gather("keys");
  const usable = where(length, (i) => !crowded.has(key[i]));
  const { keys: holders, payloads: keys } = sortByKey(
    usable.map((i) => record[i]),
    usable.map((i) => key[i]),
  );
  return groupKeys({ keys, holders }, { linking: task.linking, leftSize: layout.leftSize });
}

/** Groups one shard's keys, and tells each record how large its groups are. */
export function group(task: Task): void {
  const { layout } = blockingOf(task);
  const groups = groupShard(task, layout);
  task.keep("groups", groups);
  const offer = task.scatter("offers");
  eachMember(groups, (at, head) => {
    const record = groups[at];
    const [size, left] = [groups[head + SIZE], groups[head + LEFT]];
    const partners = task.linking && record < layout.leftSize ? size - left : left;
    // Exact keys are read whatever the budget.
    if (isExactKey(groups[head + KEY])) offer(layout.homeOf(record), record, head, 0, 0);
    else offer(layout.homeOf(record), record, head, size, partners);
  });
}

/** Asks only for the groups that a shortlist will get to: each record's smallest, until its budget is spent. */
export function choose(task: Task): void {
  const { layout, effort } = blockingOf(task);
  const { record, head, size, partners, from, length } = task.gather("offers");
  const { left, right } = task.notices("sizes")[task.partition];
  const byRecord = groupBy(length, left + right, (offer) => layout.placeOf(task.partition, record[offer]));
  const chosen = new Growing(Int32Array);
  for (let place = 0; place < left + right; place++) {
    const offers = membersOf(byRecord, place).sort((x, y) => size[x] - size[y] || x - y);
    for (let i = 0, budget = effort.budget; i < offers.length && budget > 0; budget -= partners[offers[i++]]) {
      chosen.push(offers[i]);
    }
  }
  const want = task.scatter("wanted");
  for (const { to, items } of byPartition(task, chosen.length, (i) => from[chosen.items[i]])) {
    for (const wanted of distinct(items.map((i) => head[chosen.items[i]]))) want(to, wanted);
  }
}

/** Sends each home the groups that it asked for, in order of key. */
export function lend(task: Task): void {
  const groups = task.kept("groups");
  const { head, from, length } = task.gather("wanted");
  const groupAt = (i: number) => groups.subarray(head[i], head[i] + HEADER + groups[head[i] + SIZE]);
  for (const { to, items } of byPartition(task, length, (i) => from[i])) {
    task.send("groups", to, joined(Int32Array, Array.from(items, groupAt)));
  }
}
