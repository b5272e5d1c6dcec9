import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { chooseFit, fitFold } from "../../src/learn/cross-validation.ts";
import { assignFolds, FOLDS } from "../../src/learn/folds.ts";
import { standardise } from "../../src/learn/matrix.ts";
import { importanceSample } from "../../src/learn/sample.ts";
import { check, range, sum } from "../support/property.ts";
import { clouds, matrixOf, valueAt } from "./support.ts";

function trainingSetOf({ points, labels }) {
  const folds = Uint8Array.from(points, (_, row) => Math.floor(row / 10) % FOLDS);
  const weights = new Float32Array(points.length).fill(1);
  const settings = [{ cost: 0.01, sparseFreedom: 1 }];
  return { matrix: matrixOf(points), labels, weights, folds, otherFolds: folds, settings, calibrates: true };
}

describe("folds", () => {
  it("hold each entity whole, and differ in matches by no more than the largest entity has", () => {
    const property = fc.property(fc.array(fc.nat(30), { minLength: 1, maxLength: 80, size: "max" }), (matches) => {
      const folds = assignFolds(Int32Array.from(matches));
      const loads = range(FOLDS).map((fold) => sum(matches.filter((_, entity) => folds[entity] === fold)));
      expect(folds).toHaveLength(matches.length);
      expect(sum(loads)).toBe(sum(matches));
      expect(Math.max(...loads) - Math.min(...loads)).toBeLessThanOrEqual(Math.max(...matches));
    });
    check(property);
  });

  it("share out rare matches exactly, and the entities without one evenly", () => {
    const matches = Int32Array.from(range(4000), (entity) => Number(entity % 500 === 0));
    const folds = assignFolds(matches);
    for (const fold of range(FOLDS)) {
      const own = matches.filter((_, entity) => folds[entity] === fold);
      expect(sum(own)).toBe(8 / FOLDS);
      expect(Math.abs(own.length - 4000 / FOLDS)).toBeLessThan(100);
    }
  });

  it("learn nothing from a pair with either entity in the fold that is held out", () => {
    const set = { ...trainingSetOf(clouds(200, [1, 1], 1)), otherFolds: Uint8Array.from(range(200), (row) => row % 3) };
    const flipped = (picks) => ({ ...set, labels: set.labels.map((label, row) => label ^ Number(picks(row))) });
    const touches = (row) => set.folds[row] === 2 || set.otherFolds[row] === 2;
    expect(fitFold(flipped(touches), 2)).toEqual(fitFold(set, 2));
    expect(fitFold(flipped(touches), 1)).not.toEqual(fitFold(set, 1));
  });
});

describe("cross-validation", () => {
  it("weighs classes by the root of their imbalance", () => {
    // With nothing to go by, the bias is (p - n) / (p + n) of the classes' weights: here the roots of 1 and 9.
    const set = trainingSetOf(clouds(400, [], 2, 10));
    expect(fitFold(set, 0)[0].weights[0]).toBeCloseTo((1 - 3) / (1 + 3), 1);
  });

  it("gives the true log-odds of two normal clouds, in the columns' own scale", () => {
    const { points, labels } = clouds(6000, [1, -0.5], 3, 5);
    const stretch = ([x, y]) => [10 * x + 50, y / 2 - 3];
    const set = trainingSetOf({ points: points.map(stretch), labels });
    const scaling = standardise(set.matrix);
    const fits = range(FOLDS).map((fold) => fitFold(set, fold));
    const { planes } = chooseFit(set, fits, scaling);
    const plane = planes[0].map((_, column) => sum(planes.map((each) => each[column])) / FOLDS);
    for (const [x, y] of [
      [0, 0],
      [1, 0],
      [0, -1],
    ]) {
      expect(Math.abs(valueAt(plane, stretch([x, y])) - (2 * x - y + Math.log(1 / 4)))).toBeLessThan(0.2);
    }
  });

  it.each([
    ["the freer setting where it is clearly better", [0.1, -1, 2, -0.1], [2, -2, 2, -2], 1],
    ["the simpler setting where they are as good", [2, -2, 2, -2], [2.001, -2, 2, -2], 0],
  ])("picks %s", (_, simple, free, chosen) => {
    const set = { ...trainingSetOf(clouds(4, [0, 0], 4)), settings: [{}, {}] };
    const fit = [simple, free].map((heldOut, i) => ({ heldOut, weights: Float64Array.of(1 - i, i, 0) }));
    const [plane] = chooseFit(set, [fit], { means: [0, 0], scales: [1, 1] }).planes;
    expect(plane.findIndex((weight) => weight > 0)).toBe(chosen);
  });
});

describe("an importance sample", () => {
  it("takes every labelled item once where all fit", () => {
    const { items, weights } = importanceSample(Int8Array.of(1, -1, 0, 0), () => 0.01, 10, 1);
    expect([...items]).toEqual([0, 2, 3]);
    expect([...weights]).toEqual([1, 1, 1]);
  });

  it("fills its room, keeps the rare label whole, and weighs the rest back to their number", () => {
    const labels = Int8Array.from(range(20_000), (item) => Number(item < 200));
    const { items, weights } = importanceSample(labels, (item) => (item % 2 ? 1 : 0.25), 2000, 1);
    expect(Math.abs(items.length - 2000)).toBeLessThan(150);
    expect([...items.subarray(0, 200)]).toEqual(range(200));
    expect(items.subarray(200).filter((item) => item % 2).length / (items.length - 200)).toBeCloseTo(0.8, 1);
    expect(Math.abs(sum(weights) - 20_000)).toBeLessThan(1500);
  });
});
