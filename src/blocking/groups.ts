import { Growing, joined, shared } from "../memory.ts";
import { sortByKey } from "../sorting.ts";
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

/** Groups the records by the keys of one shard, leaving out groups that can make no pair, or far too many. */
export function groupKeys(
  batches: Keys[],
  { linking, leftSize }: { linking: boolean; leftSize: number },
  shard = 0,
  shards = 1,
): Int32Array {
  const room = Math.ceil((1.1 * batches.reduce((sum, batch) => sum + batch.keys.length, 0)) / shards);
  const chosen = new Growing(Int32Array, room);
  const holders = new Growing(Int32Array, room);
  for (const { first, ends, keys } of batches) {
    for (let i = 0, at = 0; i < ends.length; i++) {
      chosen.reserve(ends[i] - at);
      holders.reserve(ends[i] - at);
      for (const end = ends[i]; at < end; at++) {
        if (((keys[at] >>> 16) * shards) >>> 16 !== shard) continue;
        chosen.items[chosen.length++] = keys[at];
        holders.items[holders.length++] = first + i;
      }
    }
  }
  const { length } = chosen;
  const { keys, payloads } = sortByKey(chosen.items.subarray(0, length), holders.items.subarray(0, length));

  const groups = new Growing(Int32Array);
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
