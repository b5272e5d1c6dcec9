import { expect, it } from "vitest";
import { leastSimilarity, lookAlikes } from "../../src/train/recall.ts";
import { word } from "../schema/support.ts";
import { range } from "../support/property.ts";
import { preparedOf, typed } from "../support/records.ts";

/** Each pair is its two records, its similarity and its probability. */
function lookAlikesAmong(...pairs) {
  const [a, b, similarity, probabilities] = [Int32Array, Int32Array, Float32Array, Float32Array].map((Type, i) =>
    Type.from(pairs, (pair) => pair[i]),
  );
  return lookAlikes({ a, b, similarity }, probabilities, 10);
}

it("look-alikes are the non-matches that come before a match, for the record that has fewer", () => {
  const match = [0, 1, 0.5, 0.9];
  const ofFirst = [2, 3, 4].map((other) => [0, other, 0.8, 0.1]);
  const ofSecond = [5, 6].map((other) => [1, other, 0.7, 0.1]);
  expect(lookAlikesAmong(match, ...ofFirst)).toBe(0);
  expect(lookAlikesAmong(match, ...ofFirst, ...ofSecond, [1, 7, 0.4, 0.1])).toBe(2);
  expect(lookAlikesAmong(...ofFirst)).toBe(0);
});

/**
 * Records in a ring, each with ten words that ten records have. Two that stand `d` apart share 10 - d, so their similarity
 * is 1 - d / 10. Each kind of pair is that distance, how many there are, and whether they match.
 */
async function leastSimilarityOf(...kinds) {
  const rows = range(3000).map((row) => ({
    x: range(10)
      .map((i) => word((row + i) % 3000))
      .join(" "),
  }));
  const { records, copies } = await preparedOf(typed({ x: "text" }), rows);
  const pairs = kinds.flatMap(([apart, count, match]) =>
    range(count).map((row) => ({ rows: [row, row + apart], match })),
  );
  const [a, b] = [0, 1].map((end) => Int32Array.from(pairs, ({ rows }) => copies.recordOf[rows[end]]));
  return leastSimilarity(records, { a, b }, (pair) => pairs[pair].match);
}

it("the least similarity gives up a few matches to save many pairs, but not to save a few", async () => {
  const matches = [
    [1, 980, true],
    [5, 10, true],
    [8, 10, true],
  ];
  expect(await leastSimilarityOf(...matches, [7, 2000, false], [4, 20, false])).toBeCloseTo(0.5, 5);
  expect(await leastSimilarityOf(...matches, [7, 2000, false], [4, 2000, false])).toBeGreaterThan(0.6);
});

it("it gives up no great share of the matches, and is unknown where they are few", async () => {
  expect(await leastSimilarityOf([1, 900, true], [8, 100, true], [7, 2900, false])).toBeLessThan(0.21);
  expect(await leastSimilarityOf([1, 100, true], [7, 2000, false])).toBeUndefined();
});
