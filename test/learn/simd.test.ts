import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { assemble } from "../../scripts/assemble.js";
import { denseMatrix } from "../../src/learn/matrix.ts";
import { Plane } from "../../src/learn/plane.ts";
import assembled from "../../src/learn/simd.json" with { type: "json" };
import { SVM } from "../../src/parameters.ts";
import { check, randomFrom, range } from "../support/property.ts";

const { fround } = Math;

/** The dot product in single precision, in the order that the loop promises. */
function plainDot(a, b) {
  const sums = new Float32Array(16);
  for (const [column, value] of a.entries()) sums[column % 16] += fround(value * b[column]);
  const ofFour = ([w, x, y, z]) => fround(fround(w + x) + fround(y + z));
  return ofFour(range(4).map((lane) => ofFour(range(4).map((vector) => sums[4 * vector + lane]))));
}

describe("the dense loops", () => {
  it("give the same bits as plain loops in single precision, at any width", () => {
    const property = fc.property(fc.nat(300), fc.integer({ min: 1, max: 999 }), (width, seed) => {
      const random = randomFrom(seed);
      const numbers = Float32Array.from(range(5 * width), () => 20 * random() - 10);
      const plane = new Plane(denseMatrix(numbers, 5, width));
      const weights = new Float32Array(width);
      let bias = 0;
      for (const row of [4, 0, 2, 4, 1, 3]) {
        const values = numbers.subarray(row * width, (row + 1) * width);
        expect(plane.valueAt(row)).toBe(bias + plainDot(values, weights));
        expect(plane.squaredLength(row, 0)).toBe(SVM.biasFreedom + plainDot(values, values));
        const amount = random() - 0.5;
        plane.add(row, amount, 0);
        bias += amount * SVM.biasFreedom;
        for (const [column, value] of values.entries()) weights[column] += fround(value * fround(amount));
      }
      expect([...plane.weights()]).toEqual([...weights, bias]);
    });
    check(property);
  });
});

it("the assembled loops are current: if not, run `node scripts/assemble.js`", async () => {
  expect(assembled).toBe(await assemble("learn/simd"));
});
