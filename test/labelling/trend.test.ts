import { expect, it } from "vitest";
import { trendOf } from "../../src/app/labelling/trend.ts";

const steps = (...changes: number[]) => changes.map((changed) => ({ answers: 2, matches: 200, changed }));

it("calls no result steady before ten answers", () => {
  expect(trendOf([])).toBeUndefined();
  expect(trendOf(steps(0, 0, 0, 0))?.verdict).toBe("early");
});

it("calls a result steady when the last ten answers moved at most 1% of the matches", () => {
  expect(trendOf(steps(50, 1, 0, 0, 1, 0))).toEqual({ matches: 200, changed: 2, answers: 10, verdict: "steady" });
  expect(trendOf(steps(50, 2, 0, 0, 1, 0))?.verdict).toBe("changing");
});
