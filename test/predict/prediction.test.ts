import { describe, expect, it } from "vitest";
import { InputError, Matcher } from "../../src/index.ts";
import {
  accuracy,
  customers,
  deduper,
  keyOf,
  lazy,
  linker,
  madeUpShops,
  quiet,
  shops,
  truePairs,
} from "../matcher/support.ts";

const link = async (input) => (await (await linker()).predict(input, quiet)).matches;
const usual = lazy(() => link(shops));
const mostOf = (matches, side) => {
  const counts = new Map();
  for (const match of matches) counts.set(match[side], (counts.get(match[side]) ?? 0) + 1);
  return Math.max(...counts.values());
};

describe("labels given to predict", () => {
  it("are obeyed in linking, against the model and against the cardinality", async () => {
    const [first, second, third] = await usual();
    const forced = [
      { left: second.left, right: third.right },
      { left: second.left, right: first.right },
    ];
    const labels = [{ ...first, match: false }, ...forced.map((pair) => ({ ...pair, match: true }))];
    const found = await link({ ...shops, labels });
    for (const pair of forced) expect(found).toContainEqual({ ...pair, score: 1 });
    for (const pair of [first, second, third]) expect(found.map(keyOf)).not.toContain(keyOf(pair));
  });

  it("keep two records apart that a third would join, and join strangers", async () => {
    const trio = customers.find(({ entity }) => customers.filter((row) => row.entity === entity).length === 3).entity;
    const [parted] = truePairs(customers.filter(({ entity }) => entity === trio));
    const strangers = { left: "c100", right: "c200" };
    const predict = async (labels) =>
      (await (await deduper()).predict({ left: customers, labels }, quiet)).matches.map(keyOf);
    const before = await predict(undefined);
    const after = await predict([
      { ...parted, match: false },
      { ...strangers, match: true },
    ]);
    expect([parted, strangers].map((pair) => before.includes(keyOf(pair)))).toEqual([true, false]);
    expect([parted, strangers].map((pair) => after.includes(keyOf(pair)))).toEqual([false, true]);
  });

  it("part even identical rows", async () => {
    const left = [...customers.slice(0, 50), { ...customers[0], id: "twin" }];
    const labels = [{ left: "c1", right: "twin", match: false }];
    const { clusters } = await (await deduper()).predict({ left, labels }, quiet);
    expect(clusters.find(({ left }) => left.includes("c1")).left).not.toContain("twin");
  });

  it("leave the other matches alone when they list only a few", async () => {
    const found = (await usual()).map(keyOf).sort();
    const [left, right] = found[0].split(" ");
    expect((await link({ ...shops, labels: [{ left, right }] })).map(keyOf).sort()).toEqual(found);
  });
});

describe("cardinality", () => {
  it("is one-to-one where the labels are", async () => {
    expect((await linker()).summary.cardinality).toBe("one-to-one");
  });

  it.each([
    ["many-to-one", [2, 1]],
    ["one-to-many", [1, 2]],
    ["many-to-many", [2, 2]],
  ])("is inferred as %s, and then finds every copy", async (cardinality, copies) => {
    const { tables, matches } = madeUpShops(1, { both: 50, leftOnly: 10, rightOnly: 10, copies });
    const matcher = await Matcher.train({ ...tables, labels: matches }, quiet);
    expect(matcher.summary.cardinality).toBe(cardinality);
    expect(accuracy((await matcher.predict(tables, quiet)).matches, matches).f1).toBeGreaterThan(0.85);
  });

  it.each([
    ["one-to-one", false, false],
    ["many-to-one", false, true],
    ["one-to-many", true, false],
    ["many-to-many", true, true],
  ])("can be set to %s", async (cardinality, leftRepeats, rightRepeats) => {
    const { tables } = madeUpShops(2, { both: 60, copies: [2, 2] });
    const found = await link({ ...tables, cardinality, threshold: 0.1 });
    expect([mostOf(found, "left") > 1, mostOf(found, "right") > 1]).toEqual([leftRepeats, rightRepeats]);
  });

  it("is refused if it is unknown, or for one table", async () => {
    await expect(link({ ...shops, cardinality: "1:1" })).rejects.toThrow(/"1:1" is unknown.*one-to-one/s);
    await expect(link({ left: shops.left, cardinality: "one-to-one" })).rejects.toThrow(/two tables/);
  });
});

describe("training", () => {
  it.each([
    [99, /between 0 and 1/],
    [0.9999, /No threshold can be shown/],
  ])("cannot be promised a precision of %d", async (minPrecision, message) => {
    const { tables, matches } = madeUpShops(6, { both: 30 });
    const error = await Matcher.train({ ...tables, labels: matches, minPrecision }, quiet).catch((error) => error);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });
});
