import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { LARGEST_GROUP } from "../../src/blocking/effort.ts";
import { EXACT_REACH, Shortlist } from "../../src/blocking/shortlist.ts";
import { check, randomFrom, range, sum } from "../support/property.ts";

const isExact = (key) => key % 2 !== 0;

/** The index of records with these keys, given in batches of seven. With a `leftSize` they are two tables. */
async function indexOf(keysOf, leftSize?, shards = 1) {
  const size = keysOf.length;
  const tables = { size, population: size, linking: leftSize !== undefined, leftSize: leftSize ?? size };
  const batches = range(Math.ceil(size / 7)).map((batch) => {
    const own = keysOf.slice(7 * batch, 7 * batch + 7);
    const holders = Int32Array.from(own.flatMap((keys, i) => keys.map(() => 7 * batch + i)));
    return shardKeys({ keys: Int32Array.from(own.flat()), holders }, shards);
  });
  const parts = range(shards).map((shard) => groupKeys(keysOfShard(batches, shard), tables));
  return { index: await buildIndex(parts, size, async () => {}), tables };
}

function groupsOf({ groups, starts, memberships }, record) {
  return Array.from(memberships.subarray(starts[record], starts[record + 1]), (head) => ({
    key: groups[head + KEY],
    left: groups[head + LEFT],
    records: [...groups.subarray(head + HEADER, head + HEADER + groups[head + SIZE])],
  }));
}

async function shortlistsOf(keysOf, leftSize, effort) {
  const { index, tables } = await indexOf(keysOf, leftSize);
  const list = new Shortlist(index, tables, { neighbours: 3, shortlist: 64, budget: 10_000, ...effort });
  return keysOf.map((_, record) => {
    list.fill(record);
    return { records: [...list.records.subarray(0, list.length)], exact: [...list.exact.toArray()], cut: list.cut };
  });
}

const keyLists = fc.nat().map((seed) => {
  const random = randomFrom(seed);
  const keys = range(150).map(() => (random() * 2 ** 32) | 0);
  return range(16).map(() => range(Math.floor(120 * random() ** 3)).map(() => keys[Math.floor(150 * random())]));
});
const leftSizes = fc.constantFrom(undefined, 2, 5);
const holdersOf = (keysOf, key) => range(keysOf.length).filter((record) => keysOf[record].includes(key));
const canPair = (a, b, leftSize) => (leftSize === undefined ? a !== b : a < leftSize !== b < leftSize);

describe("the inverted index", () => {
  it("lists each record's groups that can make a pair, in order of key, for any number of shards", async () => {
    const property = fc.asyncProperty(
      keyLists,
      leftSizes,
      fc.integer({ min: 1, max: 9 }),
      async (keysOf, left, shards) => {
        const { index, tables } = await indexOf(keysOf, left, shards);
        const plainGroups = (keys, record) =>
          [...new Set(keys)]
            .sort((a, b) => (a >>> 0) - (b >>> 0))
            .map((key) => ({ key, records: holdersOf(keysOf, key) }))
            .filter(({ records }) => records.some((other) => canPair(record, other, left)))
            .map((group) => ({ ...group, left: group.records.filter((other) => other < tables.leftSize).length }));
        expect(keysOf.map((_, record) => groupsOf(index, record))).toEqual(keysOf.map(plainGroups));
      },
    );
    await check(property, 20);
  });

  it("leaves out a key in too many records, unless it is an exact one", async () => {
    const { index } = await indexOf(range(LARGEST_GROUP + 1).map((record) => (record > 0 ? [2, 3, 4] : [2, 3])));
    expect(groupsOf(index, 1).map(({ key }) => key)).toEqual([3, 4]);
  });
});

describe("a shortlist", () => {
  it("starts with the records that share the most weight of rare keys, and has all that share an exact one", async () => {
    const property = fc.asyncProperty(
      keyLists,
      leftSizes,
      fc.constantFrom(2, 5, 64),
      async (keysOf, left, shortlist) => {
        const weightOf = (key) => Math.ceil(4 * Math.log(1 + keysOf.length / holdersOf(keysOf, key).length) ** 2);
        for (const [record, { records, exact, cut }] of (await shortlistsOf(keysOf, left, { shortlist })).entries()) {
          const shared = (other) => [...new Set(keysOf[record])].filter((key) => keysOf[other].includes(key));
          const scoreOf = (other) => sum(shared(other).map((key) => (isExact(key) ? 0 : weightOf(key))));
          const others = range(keysOf.length).filter((other) => canPair(record, other, left));
          const best = others
            .map(scoreOf)
            .filter(Boolean)
            .sort((a, b) => b - a);
          expect(records.slice(0, shortlist).map(scoreOf)).toEqual(best.slice(0, shortlist));
          expect(others.filter((other) => records.includes(other))).toHaveLength(records.length);
          expect(new Set(exact)).toEqual(new Set(others.filter((other) => shared(other).some(isExact))));
          expect(cut).toBe(false);
        }
      },
    );
    await check(property, 20);
  });

  it("grows past its usual length for records that share nearly everything", async () => {
    const [{ records }] = await shortlistsOf(
      range(20).map(() => [2, 4]),
      undefined,
      { shortlist: 3 },
    );
    expect(records).toHaveLength(19);
  });

  it("spends its budget on the rarest keys", async () => {
    const keysOf = range(50).map((record) => (record % 20 === 0 ? [2, 4] : [2]));
    const [first] = await shortlistsOf(keysOf, undefined, { shortlist: 2, budget: 10 });
    expect(first).toEqual({ records: [20, 40], exact: [], cut: false });
  });

  it.each([
    ["an ordinary", 2, 10],
    ["an exact", 3, EXACT_REACH],
  ])(
    "reads a bounded part of %s key that is too common, says so, and still chains all its records",
    async (_, key, bound) => {
      const keysOf = range(450).map(() => [key]);
      for (const leftSize of [undefined, 220]) {
        const lists = await shortlistsOf(keysOf, leftSize, { budget: 10 });
        const met = lists.map(({ records, exact }) => [...records, ...exact]);
        expect(lists.filter(({ cut }) => !cut)).toEqual([]);
        expect(Math.max(...met.map((others) => others.length))).toBeLessThanOrEqual(bound);
        const reached = new Set([0]);
        const linked = (a, b) => met[a].includes(b) || met[b].includes(a);
        for (const record of reached) {
          for (const other of range(450)) if (!reached.has(other) && linked(record, other)) reached.add(other);
        }
        expect(reached.size).toBe(450);
      }
    },
  );
});
