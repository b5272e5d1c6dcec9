import { Growing, joined, shared } from "../collections/memory.ts";
import { sortByKey } from "../collections/sorting.ts";
import { shardOf } from "../text/hash.ts";
import { LARGEST_GROUP } from "./effort.ts";
import { isExactKey, type Keys } from "./keys.ts";

// The records that share a key form a group. Groups lie end to end: a header, then the records in order.
export const KEY = 0;
export const SIZE = 1;
/** How many of the records are left ones. */
export const LEFT = 2;
export const HEADER = 3;

/** The inverted index. */
export interface Index {
  groups: Int32Array;
  /** A record's groups begin at `groups[memberships[starts[record] .. starts[record + 1]]]`. */
  starts: Int32Array;
  memberships: Int32Array;
}

/** Keys in shared memory, in order of shard: those of shard s are at `starts[s] .. starts[s + 1]`. */
export interface ShardedKeys extends Keys {
  starts: Int32Array;
}

export function shardKeys({ keys, holders }: Keys, shards: number): ShardedKeys {
  const starts = new Int32Array(shards + 2);
  for (let i = 0; i < keys.length; i++) starts[shardOf(keys[i], shards) + 2]++;
  for (let shard = 2; shard < starts.length; shard++) starts[shard] += starts[shard - 1];
  const sharded = { keys: shared(Int32Array, keys.length), holders: shared(Int32Array, keys.length), starts };
  for (let i = 0; i < keys.length; i++) {
    const at = starts[shardOf(keys[i], shards) + 1]++;
    sharded.keys[at] = keys[i];
    sharded.holders[at] = holders[i];
  }
  return sharded;
}

export function keysOfShard(batches: ShardedKeys[], shard: number): Keys {
  const count = batches.reduce((sum, { starts }) => sum + starts[shard + 1] - starts[shard], 0);
  const whole = { keys: new Int32Array(count), holders: new Int32Array(count) };
  let at = 0;
  for (const { keys, holders, starts } of batches) {
    whole.keys.set(keys.subarray(starts[shard], starts[shard + 1]), at);
    whole.holders.set(holders.subarray(starts[shard], starts[shard + 1]), at);
    at += starts[shard + 1] - starts[shard];
  }
  return whole;
}

/** Groups records by key, leaving out groups that can make no pair, or far too many. It spoils the list given. */
export function groupKeys(list: Keys, { linking, leftSize }: { linking: boolean; leftSize: number }): Int32Array {
  const { keys, payloads } = sortByKey(list.keys, list.holders);
  const { length } = keys;
  const groups = new Growing(Int32Array, length);
  for (let from = 0, to = 0; from < length; from = to) {
    while (to < length && keys[to] === keys[from]) to++;
    if (to - from < 2) continue;
    groups.reserve(HEADER + to - from);
    const { items, length: head } = groups;
    let size = 0;
    let left = 0;
    for (let at = from; at < to; at++) {
      if (at > from && payloads[at] === payloads[at - 1]) continue;
      items[head + HEADER + size++] = payloads[at];
      if (payloads[at] < leftSize) left++;
    }
    const pairs = linking ? left > 0 && left < size : size > 1;
    if (!pairs || (size > LARGEST_GROUP && !isExactKey(keys[from]))) continue;
    items[head + KEY] = keys[from];
    items[head + SIZE] = size;
    items[head + LEFT] = left;
    groups.length += HEADER + size;
  }
  return groups.toArray();
}

/** Joins the shards' groups, and lists the groups of each record. */
export async function buildIndex(shards: Int32Array[], size: number, step: (done: number) => Promise<void>) {
  const groups = joined(Int32Array, shards);
  const starts = shared(Int32Array, size + 2);
  const eachShard = async (pass: number, visit: (from: number, to: number) => void) => {
    for (let shard = 0, from = 0; shard < shards.length; from += shards[shard++].length) {
      visit(from, from + shards[shard].length);
      await step((pass + (shard + 1) / shards.length) / 2);
    }
  };
  await eachShard(0, (from, to) => {
    for (let head = from; head < to; head += HEADER + groups[head + SIZE]) {
      for (let at = head + HEADER, end = at + groups[head + SIZE]; at < end; at++) starts[groups[at] + 2]++;
    }
  });
  for (let record = 2; record < starts.length; record++) starts[record] += starts[record - 1];
  const memberships = shared(Int32Array, starts[size + 1]);
  await eachShard(1, (from, to) => {
    for (let head = from; head < to; head += HEADER + groups[head + SIZE]) {
      for (let at = head + HEADER, end = at + groups[head + SIZE]; at < end; at++) {
        memberships[starts[groups[at] + 1]++] = head;
      }
    }
  });
  return { groups, starts: starts.subarray(0, size + 1), memberships } satisfies Index;
}
