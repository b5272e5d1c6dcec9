import { describe, expect, it } from "vitest";
import { Matcher } from "../../src/index.ts";
import {
  accuracy,
  customers,
  listening,
  madeUpPeople,
  madeUpShops,
  shopMatches,
  shops,
  truePairs,
  withoutEntity,
} from "./support.ts";

async function match(tables) {
  const run = listening();
  const matcher = await Matcher.train(tables, run);
  return { summary: matcher.summary, matches: (await matcher.predict(tables, run)).matches, warnings: run.warnings };
}

describe("with no labels", () => {
  it("the sample shops are linked well, and no accuracy is claimed", async () => {
    const { summary, matches } = await match(shops);
    expect(accuracy(matches, shopMatches).f1).toBeGreaterThan(0.85);
    expect(summary).toMatchObject({ labels: "none", truePairs: 0, threshold: 0.5, cardinality: "one-to-one" });
    expect(summary).not.toHaveProperty("f1");
  });

  it("the sample customers are deduplicated well", async () => {
    const { matches } = await match({ left: withoutEntity(customers) });
    expect(accuracy(matches, truePairs(customers)).f1).toBeGreaterThan(0.8);
  });

  it.each([
    [
      "two tables of different people",
      { left: withoutEntity(madeUpPeople(1, 250, 0)), right: withoutEntity(madeUpPeople(2, 250, 0)) },
    ],
    [
      "two shops with different families of products",
      { left: madeUpShops(3, { both: 250 }).tables.left, right: madeUpShops(4, { both: 250 }).tables.right },
    ],
    ["a table of people and one of products", { left: withoutEntity(customers), right: shops.right }],
    ["households with no one entered twice", { left: withoutEntity(madeUpPeople(5, 300, 0)) }],
    ["a catalogue with no product listed twice", { left: shops.left }],
  ])("next to nothing is found in %s", async (_, tables) => {
    const { matches, warnings } = await match(tables);
    expect(matches.length).toBeLessThanOrEqual(6);
    expect(warnings.join()).toContain("no clear sign of matches");
  });
});
