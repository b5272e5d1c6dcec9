import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { bestCut, cutForPrecision } from "../../src/learn/threshold.ts";
import { check, range, sum } from "../support/property.ts";

const above = ({ values }, counts, cut) => sum(counts.filter((_, i) => values[i] >= cut));
const foundAbove = (outcomes, cut) =>
  above(outcomes, outcomes.matches, cut) + above(outcomes, outcomes.nonMatches, cut);
const f1At = (outcomes, cut, truePairs) =>
  (2 * above(outcomes, outcomes.matches, cut)) / (foundAbove(outcomes, cut) + truePairs);

/** Two bell curves of log-odds, which are at even odds at `middle`. */
function bells(middle, gap = 2) {
  const values = range(401).map((i) => 10 - i / 20);
  const bell = (centre) => values.map((value) => 100 * Math.exp(-((value - centre) ** 2) / (4 * gap)));
  return { values, matches: bell(middle + gap), nonMatches: bell(middle - gap) };
}

describe("the cut for the best F1", () => {
  it.each([-1.5, -0.5, 0, 0.5, 1.5])("lies between even odds and a search's best, for odds off by %d", (middle) => {
    const outcomes = bells(middle);
    const f1 = (cut) => f1At(outcomes, cut, sum(outcomes.matches));
    const best = outcomes.values.reduce((x, y) => (f1(y) > f1(x) ? y : x));
    const cut = bestCut(outcomes, sum(outcomes.matches));
    expect(cut).toBeGreaterThanOrEqual(Math.min(0, best) - 0.1);
    expect(cut).toBeLessThanOrEqual(Math.max(0, best) + 0.1);
    expect(f1(cut)).toBeGreaterThan(f1(best) - 0.02);
  });

  it("stays at even odds where any cut would do", () => {
    expect(bestCut({ values: [12, -9], matches: [50, 0], nonMatches: [0, 900] }, 50)).toBeCloseTo(0);
    expect(bestCut({ values: [], matches: [], nonMatches: [] }, 0)).toBeCloseTo(0);
  });

  it("leaves even odds where the gain is clear", () => {
    const cut = bestCut({ values: [5, 0.5], matches: [100, 0], nonMatches: [0, 100] }, 100);
    expect(cut).toBeGreaterThan(0.5);
    expect(cut).toBeLessThan(5);
  });

  it("falls when blocking missed true pairs", () => {
    const outcomes = bells(0);
    expect(bestCut(outcomes, 3 * sum(outcomes.matches))).toBeLessThan(bestCut(outcomes, sum(outcomes.matches)));
  });
});

describe("the cut for a precision", () => {
  it("is the lowest that a search finds precise enough, with one error added", () => {
    const rows = fc.array(fc.tuple(fc.integer({ min: -5, max: 5 }), fc.nat(20), fc.nat(4)), { maxLength: 20 });
    const property = fc.property(rows, fc.constantFrom(0.5, 0.8, 0.9, 0.99), (unsorted, wanted) => {
      const sorted = unsorted.toSorted((a, b) => b[0] - a[0]);
      const [values, matches, nonMatches] = range(3).map((column) => sorted.map((row) => row[column]));
      const outcomes = { values, matches, nonMatches };
      const isEnough = (cut) => above(outcomes, matches, cut) / (foundAbove(outcomes, cut) + 1) >= wanted;
      expect(cutForPrecision(outcomes, wanted)).toBe(values.findLast(isEnough));
    });
    check(property, 300);
  });
});
