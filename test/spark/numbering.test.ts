import fc from "fast-check";
import { expect, test } from "vitest";
import { Layout } from "../../src/runtime/spark/layout.ts";
import { Renumbering } from "../../src/runtime/spark/renumbering.ts";
import { shardOf } from "../../src/text/hash.ts";

const check = (property) => fc.assert(property, { seed: 1 });

test("a layout numbers all left things and then all right ones, and finds each again past empty partitions", () => {
  const sizes = fc.array(fc.record({ left: fc.nat(3), right: fc.nat(3) }), { minLength: 1 });
  check(
    fc.property(sizes, (parts) => {
      const layout = new Layout(parts);
      const run = (home, first, length) => Array.from({ length }, (_, i) => [home, first + i]);
      const things = [
        ...parts.flatMap(({ left }, home) => run(home, 0, left)),
        ...parts.flatMap(({ left, right }, home) => run(home, left, right)),
      ];
      expect(layout.size).toBe(things.length);
      things.forEach(([home, place], number) => {
        expect(layout.numberOf(home, place)).toBe(number);
        expect([layout.homeOf(number), layout.placeOf(home, number)]).toEqual([home, place]);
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
