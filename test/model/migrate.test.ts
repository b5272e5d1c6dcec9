import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { Matcher, readTable } from "../../src/index.ts";
import { keyOf, quiet } from "../matcher/support.ts";
import { parseCsv, ROOT } from "../support/cli.ts";

const path = (name) => join(ROOT, "test/fixtures/format-1", name);
const read = (name) => readFileSync(path(name), "utf8");

describe("a format-1 model with an encoder and an own comparison", () => {
  const json = JSON.parse(read("extended.model.json"), (_, value) =>
    value === "/encoders/glossary" ? path("glossary") : value,
  );
  const sorted = (text) => [...text].sort().join("");
  const extensions = { comparisons: { anagram: (a, b) => Number(sorted(a) === sorted(b)) } };

  it("gives the matches that it gave, also once it is saved in today's format", async () => {
    const [left, right] = await Promise.all(["a", "b"].map((side) => readTable(path(`extended-${side}.csv`))));
    const migrated = (await Matcher.fromJSON(json, extensions)).toJSON();
    expect(migrated.version).toBeGreaterThan(1);
    expect(migrated.encoders).toEqual(json.encoders);
    const matcher = await Matcher.fromJSON(migrated, extensions);
    const { matches } = await matcher.predict({ left, right, threshold: 0.05 }, quiet);
    const stored = parseCsv(read("extended.matches.csv"));
    expect(Object.fromEntries(matches.map((match) => [keyOf(match), match.score]))).toEqual(
      Object.fromEntries(stored.map((row) => [`${row.left_id} ${row.right_id}`, expect.closeTo(Number(row.score), 2)])),
    );
  });

  it("still asks for the comparison by name", async () => {
    await expect(Matcher.fromJSON(json)).rejects.toThrow('needs your own comparison "anagram"');
  });
});

it("a format-2 model's two rival SVMs become their mean, for all pairs", async () => {
  const json = JSON.parse(readFileSync(path("../format-2/people.model.json"), "utf8"));
  const { within } = json.rivals;
  const tripled = within.features.map((each) => ({ ...each, weights: each.weights.map((weight) => 3 * weight) }));
  json.rivals.across = { ...within, bias: within.bias + 2, features: tripled.slice(1) };
  const { rivals } = (await Matcher.fromJSON(json)).toJSON();
  expect(rivals).toMatchObject({ pairs: "all", bias: expect.closeTo(within.bias + 1, 9) });
  expect(Object.fromEntries(rivals.features.map(({ id, weights }) => [id, weights]))).toEqual(
    Object.fromEntries(
      within.features.map(({ id, weights }, i) => [
        id,
        weights.map((weight) => expect.closeTo((i ? 2 : 0.5) * weight, 9)),
      ]),
    ),
  );
});
