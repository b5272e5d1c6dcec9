import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Rivals, rivalFeatureMaker, SIDED_MEASURES, SYMMETRIC_MEASURES } from "../../src/features/rivals.ts";
import { pairsOf } from "../cluster/support.ts";
import { check, range } from "../support/property.ts";

/** Gives the function from a pair to its features by id, among pairs written as `[a, b, logOdds]`. */
function describerOf(scored, linking) {
  const rivals = new Rivals(
    Uint16Array.from(range(6), (record) => Number(linking && record >= 3)),
    linking ? 2 : 1,
  );
  for (const pair of scored) rivals.add(...pair);
  const features = linking ? SIDED_MEASURES : SYMMETRIC_MEASURES;
  const describe = rivalFeatureMaker(
    rivals,
    range(2).map(() => [0.5, 0.5]),
    features,
  );
  return (...pair) => Object.fromEntries(Array.from(describe(...pair), (value, i) => [features[i].id, value]));
}

describe("a pair among its rivals", () => {
  it("has its rank and its best rival on each side", () => {
    const featuresOf = describerOf(
      [
        [0, 3, 2],
        [0, 4, 0],
        [0, 5, -9],
        [1, 4, -1],
      ],
      true,
    );
    expect(featuresOf(0, 3, 2)).toMatchObject({
      "best-of-both-records": 1,
      "strength-of-best-rival-left": 0.5,
      "other-partners-left": 0.5 / 2.5,
      "other-partners-right": 0,
    });
    expect(featuresOf(0, 4, 0)).toMatchObject({
      "best-of-both-records": 0,
      "rank-left": 1 / 2,
      "rank-right": 1,
      "strength-of-best-rival-left": expect.closeTo(0.8808, 4),
      "strength-of-best-rival-right": expect.closeTo(0.2689, 4),
    });
  });

  it("has features from 0 to 1 in one table, whatever the order of the pairs or of their ends", () => {
    const pairs = pairsOf(range(6));
    const scores = fc.array(fc.integer({ min: -40, max: 40 }), { minLength: 15, maxLength: 15 });
    const property = fc.property(scores, (quarters) => {
      const scored = pairs.map((pair, i) => [...pair, quarters[i] / 4]);
      const [forwards, backwards] = [describerOf(scored, false), describerOf(scored.toReversed(), false)];
      for (const [a, b, logOdds] of scored) {
        const values = forwards(a, b, logOdds);
        expect(backwards(b, a, logOdds)).toEqual(values);
        expect(Object.values(values).filter((value) => !(value >= 0 && value <= 1))).toEqual([]);
      }
    });
    check(property, 30);
  });
});
