import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { assemble } from "../../src/learn/assemble.ts";
import { denseMatrix } from "../../src/learn/matrix.ts";
import { DenseRows } from "../../src/learn/simd.ts";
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
      const dense = new DenseRows(denseMatrix(numbers, 5, width));
      const weights = new Float32Array(width);
      for (const row of [4, 0, 2, 4, 1, 3]) {
        const values = numbers.subarray(row * width, (row + 1) * width);
        expect(dense.timesWeights(row)).toBe(plainDot(values, weights));
        expect(dense.squaredLength(row)).toBe(plainDot(values, values));
        const amount = random() - 0.5;
        dense.addToWeights(row, amount);
        for (const [column, value] of values.entries()) weights[column] += fround(value * fround(amount));
      }
      expect(dense.weights).toEqual(weights);
    });
    check(property);
  });
});

describe("the assembler", () => {
  const run = (body) => {
    const module = new WebAssembly.Module(assemble(`(func (export "f") (param $x i32) (result i32) ${body})`));
    return new WebAssembly.Instance(module, { env: { memory: new WebAssembly.Memory({ initial: 0 }) } }).exports.f(1);
  };

  it.each([0, 63, 64, 127, 128, 8192, 2 ** 30])("keeps the constant %i", (constant) => {
    expect(run(`(i32.add (local.get $x) (i32.const ${constant}))`)).toBe(constant + 1);
  });

  it.each(["(i32.popcnt (local.get $x))", "(local.get $y)", "(i32.const -1)"])("refuses %s", (body) => {
    expect(() => run(body)).toThrow("Cannot assemble");
  });
});
