import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { precisionOf } from "../../src/audit/precision.ts";
import { recallOf } from "../../src/audit/recall.ts";
import { check, range, sum } from "../support/property.ts";

const choose = (count, chosen) =>
  chosen > count ? 0 : range(chosen).reduce((ways, i) => (ways * (count - i)) / (i + 1), 1);

describe("the interval of the precision", () => {
  // From SciPy's binomtest(yes, answered).proportion_ci().
  it.each([
    [72, 80, 0.8124, 0.9558],
    [80, 80, 0.9549, 1],
    [0, 10, 0, 0.3085],
  ])("is Clopper and Pearson's for %i of %i among very many matches", (yes, answered, low, high) => {
    expect(precisionOf({ pairs: 1e9, answered, yes })).toEqual({
      estimate: yes / answered,
      low: expect.closeTo(low, 4),
      high: expect.closeTo(high, 4),
    });
  });

  it("is a point once every match is answered", () => {
    expect(precisionOf({ pairs: 8, answered: 8, yes: 6 })).toEqual({ estimate: 0.75, low: 0.75, high: 0.75 });
  });

  it("holds the true share in 95% of all samples, whatever that is", () => {
    const counts = fc.array(fc.integer({ min: 1, max: 60 }), { minLength: 3, maxLength: 3 });
    check(
      fc.property(counts, ([right, wrong, wanted]) => {
        const [pairs, answered] = [right + wrong, Math.min(wanted, right + wrong)];
        const held = range(answered + 1).map((yes) => {
          const { low, high } = precisionOf({ pairs, answered, yes });
          return low - 1e-9 <= right / pairs && right / pairs <= high + 1e-9
            ? choose(right, yes) * choose(wrong, answered - yes)
            : 0;
        });
        expect(sum(held) / choose(pairs, answered)).toBeGreaterThanOrEqual(0.95);
      }),
    );
  });
});

describe("the interval of the recall", () => {
  const matches = { pairs: 3200, answered: 80, yes: 80 };
  const strata = (answered, yeses) => range(10).map((at) => ({ pairs: 100 * 2 ** at, answered, yes: yeses[at] ?? 0 }));

  it("allows for unseen misses even when every look-alike is answered", () => {
    const { low, high } = recallOf({ pairs: 90, answered: 90, yes: 90 }, [{ pairs: 20, answered: 20, yes: 10 }]);
    expect(high).toBe(0.9);
    expect(low).toBeLessThan(0.82);
  });

  it("falls further for misses far down than for as many near the threshold", () => {
    const [none, near, far] = [[], [3], [0, 0, 0, 0, 1, 1, 1]].map((yeses) => recallOf(matches, strata(9, yeses)));
    expect(none.estimate).toBeGreaterThan(0.98);
    expect(none.low).toBeLessThan(0.96);
    expect(near.estimate).toBeLessThan(none.estimate);
    expect(far.estimate).toBeLessThan(near.estimate - 0.03);
  });

  it("holds what plentiful answers count, and is narrower than from few", () => {
    const shares = [0.8, 0.4, 0.2, 0.1];
    const [few, many] = [10, 100].map((answered) =>
      recallOf(
        matches,
        strata(
          answered,
          shares.map((share) => share * answered),
        ),
      ),
    );
    expect(many.estimate).toBeCloseTo(3200 / (3200 + 4 * 80), 1);
    expect(many.high - many.low).toBeLessThan(few.high - few.low);
  });

  it("is unknown without an answer of each kind", () => {
    const unknown = { estimate: null, low: 0, high: 1 };
    expect([recallOf(matches, strata(0, [])), recallOf({ pairs: 5, answered: 0, yes: 0 }, strata(9, []))]).toEqual([
      unknown,
      unknown,
    ]);
  });
});
