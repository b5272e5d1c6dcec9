import { expect, it } from "vitest";
import { lookAlikes } from "../../src/train/recall.ts";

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
