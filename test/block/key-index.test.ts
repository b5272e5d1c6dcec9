import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { keyIn, MemoryIndex, withDirectory } from "../../src/block/key-index.ts";
import { Shortlist } from "../../src/block/shortlist.ts";
import { Growing } from "../../src/collections/memory.ts";
import { BLOCKING } from "../../src/parameters.ts";
import { check, randomFrom, range, sum } from "../support/property.ts";

/** In these tests, the odd keys stand for a config's exact ones. */
const isExact = (key) => key % 2 !== 0;
const distinct = (keys) => [...new Set(keys)];

/** The index of records with these keys, sorted as a batch's are. */
function indexOf(keysOf) {
  const entries = keysOf.flatMap((keys, record) => distinct(keys).map((key) => [key, record]));
  entries.sort(([a], [b]) => (a >>> 0) - (b >>> 0));
  const [keys, postings] = [0, 1].map((column) => Int32Array.from(entries, (entry) => entry[column]));
  return new MemoryIndex(withDirectory(keys, postings));
}

function found(index, key) {
  const group = {};
  index.find(key, group);
  return [...group.postings.subarray(group.from, group.to)];
}

/** Each record's shortlist. With a `leftSize` they are two tables. */
function shortlistsOf(keysOf, leftSize, effort) {
  const sourceOf = (record) => Number(record >= leftSize);
  const index = indexOf(keysOf.map((keys, record) => keys.map((key) => keyIn(sourceOf(record), key))));
  const list = new Shortlist(index, keysOf.length, { neighbours: 3, shortlist: 64, budget: 10_000, ...effort });
  return keysOf.map(distinct).map((own, record) => {
    const keys = new Growing(Int32Array);
    keys.append(Int32Array.from([...own.filter(isExact), ...own.filter((key) => !isExact(key))]));
    const [first, end] = sourceOf(record) ? [leftSize, keysOf.length] : [0, leftSize ?? keysOf.length];
    const other = leftSize === undefined ? 0 : 1 - sourceOf(record);
    list.fill({ keys, exactCount: own.filter(isExact).length }, other, record, (record - first) / (end - first));
    return { records: [...list.postings.subarray(0, list.length)], exact: [...list.exact.view()], cut: list.cut };
  });
}

const keyLists = fc.nat().map((seed) => {
  const random = randomFrom(seed);
  const keys = range(150).map(() => (random() * 2 ** 32) | 0);
  return range(16).map(() => range(Math.floor(120 * random() ** 3)).map(() => keys[Math.floor(150 * random())]));
});
const leftSizes = fc.constantFrom(undefined, 2, 5);
const postingsOf = (keysOf, key) => range(keysOf.length).filter((record) => keysOf[record].includes(key));
const canPair = (a, b, leftSize) => (leftSize === undefined ? a !== b : a < leftSize !== b < leftSize);

describe("the inverted index", () => {
  it("gives each key's postings in order", () => {
    const property = fc.property(keyLists, (keysOf) => {
      const index = indexOf(keysOf);
      const keys = distinct([0, -1, 1 << 31, ...keysOf.flat()]);
      expect(keys.map((key) => found(index, key))).toEqual(keys.map((key) => postingsOf(keysOf, key)));
    });
    check(property, 20);
  });
});

describe("a shortlist", () => {
  it("starts with the records that share the most weight of rare keys, and has all that share an exact one", () => {
    const property = fc.property(keyLists, leftSizes, fc.constantFrom(2, 5, 64), (keysOf, left, shortlist) => {
      for (const [record, { records, exact, cut }] of shortlistsOf(keysOf, left, { shortlist }).entries()) {
        const shared = (other) => [...new Set(keysOf[record])].filter((key) => keysOf[other].includes(key));
        const groupOf = (key) =>
          postingsOf(keysOf, key).filter((other) => left === undefined || canPair(record, other, left));
        const weights = new Map(
          keysOf[record].map((key) => [key, Math.ceil(4 * Math.log(2 + 16 / groupOf(key).length) ** 2)]),
        );
        const scoreOf = (other) => sum(shared(other).map((key) => (isExact(key) ? 0 : weights.get(key))));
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
    });
    check(property, 20);
  });

  it("leaves out a key in too many records, unless it is an exact one", () => {
    const keysOf = range(BLOCKING.largestGroup + 2).map(() => [2, 3]);
    const [{ records, exact }] = shortlistsOf(keysOf, 1, {});
    expect([records.length, exact.length]).toEqual([0, BLOCKING.exactReach]);
  });

  it("grows past its usual length for records that share nearly everything", () => {
    const [{ records }] = shortlistsOf(
      range(20).map(() => [2, 4]),
      undefined,
      { shortlist: 3 },
    );
    expect(records).toHaveLength(19);
  });

  it("spends its budget on the rarest keys", () => {
    const keysOf = range(50).map((record) => (record % 20 === 0 ? [2, 4] : [2]));
    const [first] = shortlistsOf(keysOf, undefined, { shortlist: 2, budget: 10 });
    expect(first).toEqual({ records: [20, 40], exact: [], cut: false });
  });

  it.each([
    ["an ordinary", 2, 10],
    ["an exact", 3, BLOCKING.exactReach],
  ])(
    "reads a bounded part of %s key that is too common, says so, and still chains all its records",
    (_, key, bound) => {
      const keysOf = range(450).map(() => [key]);
      for (const leftSize of [undefined, 220]) {
        const lists = shortlistsOf(keysOf, leftSize, { budget: 10 });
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
