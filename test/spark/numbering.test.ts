import fc from "fast-check";
import { expect, test } from "vitest";
import { shardOf } from "../../src/collections/hash.ts";
import { Numbering } from "../../src/runtime/spark/numbering.ts";
import { Renumbering } from "../../src/runtime/spark/renumbering.ts";

const check = (property) => fc.assert(property, { seed: 1 });

test("things are numbered source by source, and each is found again past empty partitions", () => {
  const sizes = fc.array(fc.tuple(fc.nat(3), fc.nat(3), fc.nat(3)), { minLength: 1 });
  check(
    fc.property(sizes, (parts) => {
      const numbering = new Numbering(parts);
      const taken = parts.map(() => 0);
      const things = [0, 1, 2].flatMap((source) =>
        parts.flatMap((own, partition) =>
          Array.from({ length: own[source] }, () => [source, partition, taken[partition]++]),
        ),
      );
      expect(numbering.size).toBe(things.length);
      things.forEach((thing, number) => {
        expect(numbering.numberOf(thing[1], thing[2])).toBe(number);
        expect([numbering.sourceOf(number), numbering.partitionOf(number), numbering.placeOf(number)]).toEqual(thing);
      });
    }),
  );
});

test("shards are ranges of unsigned hashes, from the first partition to the last", () => {
  expect([0, 2 ** 31 - 1, -(2 ** 31), -1].map((hash) => shardOf(hash, 4))).toEqual([0, 1, 2, 3]);
});

test("renumbering keeps the order of the chosen records", () => {
  check(
    fc.property(fc.array(fc.nat(127), { size: "large" }), (chosen) => {
      const sorted = [...new Set(chosen)].sort((a, b) => a - b);
      const local = new Renumbering(128, (add) => chosen.forEach(add));
      expect([...local.numbers]).toEqual(sorted);
      for (let record = 0; record <= 128; record++) {
        expect(local.below(record)).toBe(sorted.filter((other) => other < record).length);
        expect(local.has(record)).toBe(sorted.includes(record));
      }
    }),
  );
});
