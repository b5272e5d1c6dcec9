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

it("a format-1 model's screen keeps its weights, and still skips pairs", async () => {
  const json = JSON.parse(read("people.model.json"));
  const { screen } = json.pair;
  const matcher = await Matcher.fromJSON(json);
  expect(matcher.toJSON().pair.screen).toMatchObject({
    ...screen,
    features: screen.features.map(({ name: _, ...feature }) => feature),
  });
  const left = await readTable(path("people.csv"));
  expect(await matcher.explain({ left, pair: ["c1", "c7"] }, quiet)).toMatchObject({ status: "skipped" });
});
