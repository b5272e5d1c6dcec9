import SVM from "ml-svm";
import { describe, expect, it } from "vitest";
import { Plane } from "../../src/learn/plane.ts";
import { solveSvm } from "../../src/learn/svm.ts";
import { randomFrom, range, sum } from "../support/property.ts";
import { clouds, dot, matrixOf, valueAt } from "./support.ts";

const TIGHT = 1e-4;

function problemOf({ points, labels }, costOf = (_row) => 0.1) {
  return {
    plane: new Plane(matrixOf(points)),
    labels,
    costs: Float64Array.from(range(points.length), costOf),
    sparseFreedom: 1,
  };
}

const closeTo = (values, digits) => Array.from(values, (value) => expect.closeTo(value, digits));

describe("the SVM solver", () => {
  // The oracle's loss is the plain hinge, so the two planes are close but not the same.
  it.each([[[1.5, -1]], [[1, 0.5, -1]], [[0.8, -0.8, 0, 1, 0.4]]])(
    "finds nearly the plane of ml-svm for clouds at ±%j",
    (centre) => {
      const data = clouds(160, centre, 1);
      const oracle = new SVM({ C: 0.1, whitening: false, random: randomFrom(2) });
      oracle.train(
        data.points,
        Array.from(data.labels, (label) => 2 * label - 1),
      );
      const plane = solveSvm(problemOf(data));

      const [ours, theirs] = [[...plane.subarray(0, -1)], oracle.toJSON().W];
      expect(dot(ours, theirs) / Math.hypot(...ours) / Math.hypot(...theirs)).toBeGreaterThan(0.98);
      const { points } = clouds(500, centre, 3);
      const disputed = points.filter((point) => Math.sign(valueAt(plane, point)) !== oracle.predict(point));
      expect(disputed.length).toBeLessThan(15);
      expect(disputed.filter((point) => Math.abs(oracle.margin(point)) > 0.5)).toEqual([]);
    },
  );

  it("gives the plane worked out by hand for two points", () => {
    // w²/2 + 2C(1 - w)² is least at w = 4C / (1 + 4C).
    const problem = problemOf({ points: [[1], [-1]], labels: Uint8Array.of(1, 0) }, () => 1);
    expect([...solveSvm(problem, undefined, TIGHT)]).toEqual(closeTo([0.8, 0], 3));
  });

  it("ends where the squared hinge loss has no slope in any weight", () => {
    const data = clouds(200, [1, 0.5, -0.3], 4, 3);
    const problem = problemOf(data, (row) => 0.05 * (1 + (row % 4)));
    const plane = solveSvm(problem, undefined, TIGHT);
    const pulls = data.points.map((point, row) => {
      const sign = 2 * data.labels[row] - 1;
      return 2 * problem.costs[row] * sign * Math.max(0, 1 - sign * valueAt(plane, point));
    });
    const balanced = range(3).map((column) => sum(data.points.map((point, row) => pulls[row] * point[column])));
    expect([...plane.subarray(0, 3)]).toEqual(closeTo(balanced, 2));
  });

  it("moves the boundary away from the class whose errors cost more", () => {
    const data = clouds(400, [0.7], 5);
    const boundary = (costs) => {
      const [weight, bias] = solveSvm(problemOf(data, (row) => costs[data.labels[row]]));
      return -bias / weight;
    };
    expect(boundary([0.01, 0.1])).toBeLessThan(-0.7);
    expect(Math.abs(boundary([0.03, 0.03]))).toBeLessThan(0.25);
    expect(boundary([0.1, 0.01])).toBeGreaterThan(0.7);
  });

  it("learns nothing from a row that costs nothing", () => {
    const { points, labels } = clouds(100, [1, -1], 6);
    const misled = { points, labels: labels.map((label, row) => (row < 60 ? label : 1 - label)) };
    expect(solveSvm(problemOf(misled, (row) => (row < 60 ? 0.1 : 0)))).toEqual(
      solveSvm(problemOf({ points: points.slice(0, 60), labels })),
    );
  });

  it("gives the same bits every time", () => {
    const solve = () => solveSvm(problemOf(clouds(300, [0.5, 0.5, 0.5], 7)));
    expect(solve()).toEqual(solve());
  });

  it("reaches the same plane from the dual values of another cost", () => {
    const data = clouds(120, [1, 0.5], 8);
    const alphas = new Float64Array(120);
    solveSvm(
      problemOf(data, () => 0.01),
      alphas,
    );
    expect([...solveSvm(problemOf(data), alphas, TIGHT)]).toEqual(
      closeTo(solveSvm(problemOf(data), undefined, TIGHT), 2),
    );
  });

  it("treats a sparse one as a dense column of the root of its freedom", () => {
    const { points, labels } = clouds(90, [0.5], 9);
    const columnOf = (row) => (row % 5 === 0 ? 2 : labels[row]);
    const wide = points.map((point, row) => [...point, ...range(3).map((i) => (i === columnOf(row) ? 0.5 : 0))]);
    const matrix = {
      ...matrixOf(points),
      sparseWidth: 3,
      sparseStarts: Int32Array.from(range(91)),
      sparse: Int32Array.from(range(90), columnOf),
    };
    const plane = new Plane(matrix);
    solveSvm({ ...problemOf({ points, labels }), plane, sparseFreedom: 0.25 }, undefined, TIGHT);
    const dense = solveSvm(problemOf({ points: wide, labels }), undefined, TIGHT);
    const expected = wide.map((point) => valueAt(dense, point));
    expect(range(90).map((row) => plane.valueAt(row))).toEqual(closeTo(expected, 3));
  });
});
