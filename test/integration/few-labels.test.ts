import { describe, expect, it } from "vitest";
import { Random } from "../../bench/made-up/random.ts";
import { InputError, Matcher } from "../../src/index.ts";
import {
  accuracy,
  customers,
  keyOf,
  madeUpPeople,
  madeUpShops,
  quiet,
  shopMatches,
  shops,
  truePairs,
  withoutEntity,
} from "../matcher/support.ts";
import { parseCsv, sample, workspace } from "../support/cli.ts";

const shuffled = new Random(1).shuffled(shopMatches);
const matches = (count) => shuffled.slice(0, count).map((pair) => ({ ...pair, match: true }));
const nonMatches = (count) =>
  shuffled.slice(0, count).map(({ left }, i) => ({ left, right: shuffled[i + 1].right, match: false }));
const fresh = madeUpShops(2, { both: 175, leftOnly: 75, rightOnly: 75 });
const onFreshShops = async (matcher) => accuracy((await matcher.predict(fresh.tables, quiet)).matches, fresh.matches);

describe("a list of only some matches", () => {
  const files = [sample("shop-a.csv"), sample("shop-b.csv"), "--labels", "some.csv"];
  const some = { "some.csv": ["left_id,right_id", ...matches(110).map((p) => `${p.left},${p.right}`)].join("\n") };

  it("leads to the rest with --partial-labels, which claims no accuracy", () => {
    const { json, read } = workspace(some);
    const { training } = json("match", ...files, "--partial-labels", "--out", "found.csv");
    const found = parseCsv(read("found.csv")).map((row) => ({ left: row.left_id, right: row.right_id }));
    expect(accuracy(found, shopMatches).f1).toBeGreaterThan(0.87);
    expect(training).toMatchObject({ labels: "partial", truePairs: 110, cardinality: "one-to-one" });
    expect(training).not.toHaveProperty("f1");
  });

  it("draws a warning without the flag", () => {
    const { stderr } = workspace(some).ok("train", ...files, "--out", "model.json");
    expect(stderr).toMatch(/look incomplete.*--partial-labels/s);
  });

  it("links well from a dozen matches", async () => {
    const matcher = await Matcher.train({ ...shops, labels: shuffled.slice(0, 12), partialLabels: true }, quiet);
    expect((await onFreshShops(matcher)).f1).toBeGreaterThan(0.82);
  });

  it("deduplicates well from forty matches, and keeps households apart", async () => {
    const labels = new Random(3).shuffled(truePairs(customers)).slice(0, 40);
    const matcher = await Matcher.train({ left: withoutEntity(customers), labels, partialLabels: true }, quiet);
    const people = madeUpPeople(4, 300);
    const found = await matcher.predict({ left: withoutEntity(people) }, quiet);
    expect(accuracy(found.matches, truePairs(people)).f1).toBeGreaterThan(0.85);
  });

  it("may be an entity column that is mostly empty", async () => {
    const people = madeUpPeople(7, 300);
    const left = people.map((row) => ({ ...row, entity: row.entity.slice(1) % 2 === 0 ? row.entity : "" }));
    const matcher = await Matcher.train({ left, entityColumn: "entity", partialLabels: true }, quiet);
    expect(accuracy((await matcher.predict({ left }, quiet)).matches, truePairs(people)).f1).toBeGreaterThan(0.93);
  });
});

describe("however few the labels", () => {
  it.each([
    ["a few of both kinds", { labels: [...matches(5), ...nonMatches(2)] }],
    ["a short whole list", { labels: shuffled.slice(0, 3) }],
    ["only non-matches", { labels: nonMatches(50) }],
    ["only pairs marked as matches", { labels: matches(50) }],
  ])("%s give a good model, which claims no accuracy", async (_, input) => {
    const matcher = await Matcher.train({ ...shops, ...input }, quiet);
    expect(matcher.summary).not.toHaveProperty("f1");
    expect((await onFreshShops(matcher)).f1).toBeGreaterThan(0.8);
  });

  it("none at all cannot be called partial", async () => {
    const error = await Matcher.train({ ...shops, partialLabels: true }, quiet).catch((error) => error);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/Add --labels/);
  });
});

describe("labelled pairs", () => {
  it("give a good threshold from a few hundred, though they are a biased sample", async () => {
    const truth = new Set(shopMatches.map(keyOf));
    const sameBrand = shops.left.flatMap((a) =>
      shops.right.filter((b) => a.brand && a.brand === b.manufacturer).map((b) => ({ left: a.id, right: b.id })),
    );
    const wrong = new Random(5).shuffled(sameBrand.filter((pair) => !truth.has(keyOf(pair)))).slice(0, 150);
    const labels = [...matches(150), ...wrong.map((pair) => ({ ...pair, match: false }))];
    const { precision, recall } = await onFreshShops(await Matcher.train({ ...shops, labels }, quiet));
    expect(precision).toBeGreaterThan(0.83);
    expect(recall).toBeGreaterThan(0.83);
  });

  it("train the model even where blocking missed them", async () => {
    // The added records share nothing with any other, so only their labels can bring their words into the model.
    const tables = madeUpShops(6, { both: 60, leftOnly: 20, rightOnly: 20 });
    const ids = ["x1", "x2", "x3", "x4", "x5", "x6", "x7", "x8"];
    const left = [...tables.tables.left, ...ids.map((id, i) => ({ id, title: `жук ${"бвгдзклм"[i].repeat(5)}` }))];
    const right = [...tables.tables.right, ...ids.map((id, i) => ({ id, name: `ψάρι ${"βγδζθλξπ"[i].repeat(5)}` }))];
    const train = (labels) => Matcher.train({ left, right, labels }, quiet);
    const without = await train(tables.matches);
    const taught = await train([...tables.matches, ...ids.map((id) => ({ left: id, right: id }))]);
    expect(taught.summary).toMatchObject({ truePairs: 68, truePairsKept: 60 });
    const value = async (matcher) => (await matcher.explain({ left, right, pair: ["x1", "x1"] }, quiet)).decisionValue;
    expect(await value(taught)).toBeGreaterThan((await value(without)) + 2);
  });
});
