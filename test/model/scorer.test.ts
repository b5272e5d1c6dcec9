import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { featureKey } from "../../src/features/features.ts";
import { ScreenMaker, screenFeatures } from "../../src/features/screen.ts";
import { decider, expandedWidth, expandInto } from "../../src/model/classifier.ts";
import { Scorer, sizePenalty } from "../../src/model/scorer.ts";
import { pairsOf } from "../cluster/support.ts";
import { times, word } from "../schema/support.ts";
import { check, range } from "../support/property.ts";
import { preparedOf, typed } from "../support/records.ts";

describe("expansion", () => {
  const features = [
    { id: "first", weights: [2, -3, 0.5] },
    { id: "flag", flag: true, weights: [7] },
    { id: "last", weights: [-1, 4, 1.5] },
  ];

  it("writes a graded feature as x, x² and exp(x) - 1, and a flag once", () => {
    const row = new Float32Array(9).fill(9);
    expandInto(features[0], 0.5, row, 1);
    expandInto(features[1], 1, row, 4);
    expandInto(features[2], 0, row, 5);
    expect(expandedWidth(features)).toBe(7);
    expect([...row]).toEqual([9, 0.5, 0.25, expect.closeTo(0.648721, 5), 1, 0, 0, 0, 9]);
  });

  it("scores a pair as the weights would score its expanded row", () => {
    const graded = fc.nat(20).map((n) => n / 20);
    const property = fc.property(graded, fc.nat(1), graded, (x, flag, y) => {
      const expected = -2 + 2 * x - 3 * x ** 2 + 0.5 * Math.expm1(x) + 7 * flag - y + 4 * y ** 2 + 1.5 * Math.expm1(y);
      expect(decider({ features, bias: -2 })(Float64Array.of(x, flag, y))).toBeCloseTo(expected, 9);
    });
    check(property);
  });
});

describe("a pair's score", () => {
  it("adds each learned word once, by whether one record has it or both", async () => {
    const rows = [
      { title: "oak table used used", note: "oak" },
      { title: "table lamp", note: "oak" },
    ];
    const { records, plan } = await preparedOf(typed({ title: "text", note: "text" }), rows);
    const tokens = ["oak", "used", "lamp", "pine"].flatMap((text, i) => [
      { word: text, in: "both", weight: 10 ** i },
      { word: text, in: "one", weight: 2 * 10 ** i },
    ]);
    const features = [{ field: "note", id: "equal", flag: true, weights: [0.5] }];
    const scorer = new Scorer(records, plan, { features, bias: 0.25, tokens, population: 2 });
    expect([scorer.score(0, 1), scorer.score(1, 0)]).toEqual([221.75, 221.75]);
  });

  it("falls in tables larger than the training ones, by 3 at most", () => {
    expect(sizePenalty(1000, 10)).toBeCloseTo(0, 12);
    expect(sizePenalty(1000, 10_000)).toBeCloseTo(-0.35 * Math.LN10, 12);
    expect(sizePenalty(1000, 1e9)).toBe(-3);
  });
});

function screened(maker, a, b, similarity = 0) {
  const values = new Array(maker.values.length - 1).fill(0);
  for (const i of range(maker.compare(a, b, similarity))) values[maker.slots[i]] = maker.values[i];
  return values;
}

describe("the screen", () => {
  it("gives the listed features as a plain reading of the cells does", async () => {
    const rows = times(100, (n) => ({
      name: word(n),
      shop: n % 3 ? word(n % 4) : "",
      wood: n % 5 ? ["oak", "pine"][Number(n % 7 === 0)] : "",
    }));
    const { records, plan, copies } = await preparedOf(typed({ name: "text", shop: "text", wood: "category" }), rows);
    const pairs = pairsOf(range(16));
    const features = screenFeatures(plan, false)
      .filter(({ field }) => field !== "name")
      .reverse();
    const maker = new ScreenMaker(records, plan, features);

    for (const [i, pair] of pairs.entries()) {
      const expected = { similarity: i / 128 };
      for (const field of ["shop", "wood"]) {
        const [x, y] = pair.map((row) => rows[row][field]);
        const equal = Number(x === y && x !== "");
        const idf = Math.log(100 / rows.filter((row) => row[field] === x).length);
        expected[`equal of ${field}`] = equal;
        expected[`equal-and-rare of ${field}`] = expect.closeTo((equal * idf) / Math.log(100), 1.5);
        expected[`missing of ${field}`] = Number(x === "" || y === "");
      }
      expect(
        Object.fromEntries(
          Array.from(screened(maker, ...pair.map((row) => copies.recordOf[row]), i / 128), (value, at) => [
            featureKey(features[at]),
            value,
          ]),
        ),
      ).toEqual(expected);
    }
  });
});
