import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { people } from "../../bench/made-up/people.ts";
import { products } from "../../bench/made-up/products.ts";
import { Random } from "../../bench/made-up/random.ts";
import { makeRows } from "../../bench/made-up/table.ts";
import { findCandidates } from "../../src/block/block.ts";
import { listFeatures } from "../../src/features/features.ts";
import { HOPELESS } from "../../src/features/rivals.ts";
import { expandedWidth, expandInto, LinearSum } from "../../src/score/classifier.ts";
import { scorePairs } from "../../src/score/score.ts";
import { Scorer, sizePenalty } from "../../src/score/scorer.ts";
import { rankTitles } from "../../src/train/titles.ts";
import { times } from "../schema/support.ts";
import { check, randomFrom } from "../support/property.ts";
import { PAIRS_ONLY, preparedOf, running, typed } from "../support/records.ts";

describe("expansion", () => {
  const features = [
    { id: "first", weights: [2, -3, 0.5] },
    { id: "flag", flag: true, weights: [7] },
    { id: "last", weights: [-1, 4, 1.5] },
  ];

  it("writes a graded feature as x, x² and exp(x) - 1, and a flag once", () => {
    const row = new Float32Array(9).fill(9);
    expandInto(3, 0.5, row, 1);
    expandInto(1, 1, row, 4);
    expandInto(3, 0, row, 5);
    expect(expandedWidth(features)).toBe(7);
    expect([...row]).toEqual([9, 0.5, 0.25, expect.closeTo(0.648721, 5), 1, 0, 0, 0, 9]);
  });

  it("scores a pair as the weights would score its expanded row", () => {
    const graded = fc.nat(20).map((n) => n / 20);
    const property = fc.property(graded, fc.nat(1), graded, (x, flag, y) => {
      const expected = -2 + 2 * x - 3 * x ** 2 + 0.5 * Math.expm1(x) + 7 * flag - y + 4 * y ** 2 + 1.5 * Math.expm1(y);
      expect(new LinearSum({ features, bias: -2 }).ofFeatures(Float64Array.of(x, flag, y))).toBeCloseTo(expected, 9);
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

describe("the cheap stage", () => {
  const random = new Random(1);
  const tables = {
    people: makeRows(random, people(random), 300, 0.5).map(({ row }) => row),
    products: makeRows(random, products(random), 300, 0.5).map(({ row }) => row),
  };
  /** Every feature of a table with made-up weights, and its candidates. */
  async function weighed(rows) {
    const prepared = await preparedOf({}, rows);
    const { records } = prepared;
    const plan = { ...prepared.plan, titles: rankTitles(records, prepared.plan) };
    const draw = randomFrom(2);
    const features = listFeatures(plan).map((each) => ({
      ...each,
      weights: times(each.flag ? 1 : 3, () => draw() - 0.5),
    }));
    const pairs = await running((runner) => findCandidates(prepared, PAIRS_ONLY, runner, "to learn"));
    return { records, plan, pairs, classifier: { features, bias: 1, tokens: [], population: records.size } };
  }

  it.each(Object.keys(tables))("of %s adds up just what the whole SVM's cheap features do", async (name) => {
    const { records, plan, pairs, classifier } = await weighed(tables[name]);
    const cheapStage = { slope: 2, intercept: 3, cut: -Infinity, sure: -Infinity };
    const staged = new Scorer(records, plan, { ...classifier, cheapStage });
    const plain = new Scorer(records, plan, {
      ...classifier,
      features: classifier.features.filter(({ cheap }) => cheap),
    });
    expect(staged.cheapSum.aligns).toBe(name === "products");
    expect(Array.from(pairs.a, (a, i) => staged.score(a, pairs.b[i]))).toEqual(
      Array.from(pairs.a, (a, i) => expect.closeTo(2 * plain.decisionValue(a, pairs.b[i]) + 3, 4)),
    );
  });

  it("drops the pairs below its cut, takes those above its bound, and leaves the others to all the features", async () => {
    const { records, plan, pairs, classifier } = await weighed(tables.people);
    const scoresBy = (cheapStage) => {
      const classifiers = [{ ...classifier, cheapStage }];
      return running((runner) => scorePairs({ records, plan }, pairs, { classifiers }, runner));
    };
    const always = { slope: 1, intercept: 0, cut: -Infinity, sure: -Infinity };
    const [whole, estimates] = [await scoresBy(undefined), await scoresBy(always)];
    const [cut, sure] = [1, 2].map((third) => estimates.toSorted()[Math.floor((third * estimates.length) / 3)] + 1e-4);
    expect(await scoresBy({ ...always, cut, sure })).toEqual(
      estimates.map((estimate, i) => (estimate < cut ? HOPELESS : estimate > sure ? estimate : whole[i])),
    );
  });

  it("drops no more pairs in a table that is larger than the training one, and is sure of fewer", async () => {
    const { records, plan, pairs, classifier } = await weighed(tables.people);
    const verdicts = (cheapStage, population) => {
      const scorer = new Scorer(records, plan, { ...classifier, cheapStage, population });
      return Array.from(pairs.a, (a, i) => scorer.cheapScore(a, pairs.b[i]));
    };
    const always = { slope: 1, intercept: 0, cut: -Infinity, sure: -Infinity };
    const estimates = verdicts(always, records.size).sort((x, y) => x - y);
    const [cut, sure] = [1, 2].map((third) => estimates[Math.floor((third * estimates.length) / 3)] + 1e-4);
    const [same, larger] = [records.size, records.size / 10].map((size) => verdicts({ ...always, cut, sure }, size));
    expect(larger.map((score) => score === HOPELESS)).toEqual(same.map((score) => score === HOPELESS));
    expect(larger.filter(Number.isNaN).length).toBeGreaterThan(same.filter(Number.isNaN).length);
  });
});
