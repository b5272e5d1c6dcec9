import fc from "fast-check";
import { expect, it } from "vitest";
import { findPair, mergePairs } from "../../src/block/pairs.ts";
import { pairsOf } from "../cluster/support.ts";
import { check, range } from "../support/property.ts";

const EVERY_PAIR = pairsOf([0, 1, 2, 9, 255, 256, 4096, 5000]);

const candidatesOf = (pairs) => ({
  a: Int32Array.from(pairs, ([a]) => a),
  b: Int32Array.from(pairs, ([, b]) => b),
});

it("merges lists of candidates into one in order, with each pair once", async () => {
  const property = fc.asyncProperty(fc.array(fc.array(fc.constantFrom(...EVERY_PAIR))), async (parts) => {
    const expected = EVERY_PAIR.filter((pair) => parts.flat().includes(pair));
    expect(await mergePairs(parts.map(candidatesOf), 5001, {})).toEqual(candidatesOf(expected));
  });
  await check(property, 40);
});

it("finds a pair from either end where a linear search does", () => {
  const property = fc.property(fc.subarray(pairsOf(range(7))), (pairs) => {
    const listed = candidatesOf(pairs);
    const wanted = pairsOf(range(8));
    const positions = wanted.map(([a, b]) => pairs.findIndex((pair) => pair[0] === a && pair[1] === b));
    expect(wanted.map(([a, b]) => findPair(listed, a, b))).toEqual(positions);
    expect(wanted.map(([a, b]) => findPair(listed, b, a))).toEqual(positions);
  });
  check(property);
});
