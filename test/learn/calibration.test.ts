import { describe, expect, it } from "vitest";
import { calibrate } from "../../src/learn/calibration.ts";
import { range, sum } from "../support/property.ts";

const PRIOR = { slope: 3, intercept: 0 };
const logistic = (x) => 1 / (1 + Math.exp(-x));

/** A thousand cases at each value, split exactly by a logistic curve. */
function onCurve(slope, intercept, values = range(41).map((i) => i / 10 - 2)) {
  const matches = values.map((value) => 1000 * logistic(slope * value + intercept));
  return { values, matches, nonMatches: matches.map((count) => 1000 - count) };
}

describe("calibration", () => {
  it.each([
    [3, 0],
    [0.5, 1],
    [2, -4],
    [8, 3],
  ])("recovers the curve of slope %d and intercept %d", (slope, intercept) => {
    const fitted = calibrate(onCurve(slope, intercept), PRIOR);
    expect(fitted.slope).toBeCloseTo(slope, 1);
    expect(fitted.intercept).toBeCloseTo(intercept, 1);
  });

  it("reports the outcomes' negative log-likelihood as its loss", () => {
    const outcomes = onCurve(3, 0);
    const entropy = sum([...outcomes.matches, ...outcomes.nonMatches].map((count) => -count * Math.log(count / 1000)));
    expect(calibrate(outcomes, PRIOR).loss).toBeCloseTo(entropy, 3);
  });

  it("stays finite where the classes are perfectly apart", () => {
    const { slope, intercept } = calibrate({ values: [-1, 1], matches: [0, 50], nonMatches: [50, 0] }, PRIOR);
    // The likelihood's pull of 100 / (1 + e^s) meets the prior's 0.1 (s - 3) at s = 5.86.
    expect(slope).toBeCloseTo(5.86, 1);
    expect(intercept).toBeCloseTo(0, 6);
  });

  it("keeps the prior where there are no outcomes", () => {
    expect(calibrate({ values: [], matches: [], nonMatches: [] }, PRIOR)).toMatchObject(PRIOR);
  });

  it("never makes a higher value less probable", () => {
    expect(calibrate(onCurve(-2, 0), PRIOR).slope).toBeGreaterThan(0);
  });

  it.each([
    [0, -2],
    [-1, -2],
    [-1, 0],
  ])("expects as many matches as there are, though their curve has slope %d and intercept %d", (...curve) => {
    const outcomes = onCurve(
      ...curve,
      range(21).map((i) => i / 10 - 2),
    );
    const { slope, intercept } = calibrate(outcomes, PRIOR);
    const expected = sum(outcomes.values.map((value) => 1000 * logistic(slope * value + intercept)));
    expect(expected / sum(outcomes.matches)).toBeCloseTo(1, 1);
  });
});
