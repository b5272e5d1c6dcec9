import { describe, expect, it } from "vitest";
import { Matcher } from "../../src/index.ts";
import { accuracy, customers, keyOf, quiet, shopMatches, shops, truePairs, withoutEntity } from "../matcher/support.ts";

/** Trains, and predicts with the model as it would be loaded. */
async function matchesOf(tables, labels) {
  const trained = await Matcher.train({ ...tables, labels }, quiet);
  return (await (await Matcher.fromJSON(trained.toJSON())).predict(tables, quiet)).matches;
}

const people = customers.toSorted((x, y) => x.entity.localeCompare(y.entity)).slice(0, 120);
const pairs = shopMatches.slice(0, 50);
const listed = (side) => shops[side].filter(({ id }) => pairs.some((pair) => pair[side] === id));

describe.each([
  ["deduplication", { left: withoutEntity(people) }, truePairs(people)],
  ["linking", { left: listed("left"), right: listed("right") }, pairs],
])("in %s, the other matches are found too from", (_, tables, truth) => {
  const match = { ...truth[0], match: true };
  const nonMatch = { left: truth[0].left, right: truth.at(-1).right, match: false };

  it.each([
    ["one match", [match]],
    ["one non-match", [nonMatch]],
    ["one of each", [match, nonMatch]],
    ["a list of two matches", truth.slice(0, 2)],
  ])("%s", async (_, labels) => {
    expect(accuracy(await matchesOf(tables, labels), truth).f1).toBeGreaterThan(0.7);
  });
});

describe("labels whose pairs are all identical after normalising", () => {
  const singles = withoutEntity([...new Map(customers.map((row) => [row.entity, row])).values()].slice(0, 100));
  const shouted = (row) => ({ ...row, id: `twin-${row.id}`, surname: ` ${row.surname.toUpperCase()} ` });
  const twins = singles.slice(0, 40).map(shouted);
  const labels = twins.map(({ id }, i) => ({ left: singles[i].id, right: id }));

  it.each([
    ["one table", { left: [...singles, ...twins] }],
    ["two tables", { left: singles, right: twins }],
  ])("give a model that finds them in %s, and few others", async (_, tables) => {
    const found = await matchesOf(tables, labels);
    expect(found.map(keyOf)).toEqual(expect.arrayContaining(labels.map(keyOf)));
    expect(accuracy(found, labels).precision).toBeGreaterThan(0.9);
  });
});

it("labels show that many rows refer to one, where the rows alone do not", async () => {
  const right = ["Velmora Foods", "Tarnwick Steel", "Orla Books"].map((name, i) => ({ id: `r${i}`, name }));
  const left = ["kitchen", "canteen", "forge", "mill", "library", "press"].map((name, i) => ({ id: `l${i}`, name }));
  const labels = left.map(({ id }, i) => ({ left: id, right: `r${i >> 1}`, match: true }));
  const { summary } = await Matcher.train({ left, right, labels }, quiet);
  expect(summary.cardinality).toBe("many-to-one");
});
