import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Random } from "../../bench/made-up/random.ts";
import { Matcher } from "../../src/index.ts";
import { workspace } from "../support/cli.ts";
import { customers, deduper, linker, listening, quiet, shopMatches, shops } from "./support.ts";

const resultOf = async (matcher, tables) => {
  const { matches, clusters } = await matcher.predict(tables, quiet);
  return { matches, clusters };
};
const mapTables = (tables, change) =>
  Object.fromEntries(Object.entries(tables).map(([side, rows]) => [side, change(rows)]));
const mapColumns = (change) => (rows) => rows.map((row) => Object.fromEntries(change(Object.entries(row))));
const withTwins = (rows) => [...rows, ...rows.slice(0, 15).map((row) => ({ ...row, id: `twin-${row.id}` }))];

it("complete labels draw no warning, and give the same bytes in any order of rows and labels", async () => {
  const random = new Random(1);
  const run = listening();
  const tables = mapTables(shops, (rows) => random.shuffled(rows));
  const again = await Matcher.train({ ...tables, labels: random.shuffled(shopMatches) }, run);
  const { path, read } = workspace();
  await (await linker()).save(path("first.json"));
  await again.save(path("again.json"));
  expect(read("again.json")).toBe(read("first.json"));
  expect(run.warnings).toEqual([]);
});

describe.each([
  ["linking", linker, mapTables(shops, (rows) => withTwins(rows.slice(0, 150)))],
  ["deduplication", deduper, { left: withTwins(customers.slice(0, 250)) }],
])("in %s", (_, trained, tables) => {
  it("shuffled rows give the same matches and clusters", async () => {
    const expected = await resultOf(await trained(), tables);
    expect(expected.matches.length).toBeGreaterThan(30);
    const sameResult = fc.asyncProperty(fc.integer(), async (seed) => {
      const shuffled = mapTables(tables, (rows) => new Random(seed).shuffled(rows));
      expect(await resultOf(await trained(), shuffled)).toEqual(expected);
    });
    await fc.assert(sameResult, { seed: 2, numRuns: 4, endOnFailure: true });
  });

  it.each([
    ["reordered", (cells) => cells.reverse()],
    ["in capitals and padded", (cells) => cells.map(([name, value]) => [` ${name.toUpperCase()} `, value])],
    ["added", (cells) => [["row key", `k${cells[0][1]}`], ...cells, ["note", "checked by hand"]]],
  ])("columns that are %s change nothing", async (_, change) => {
    const matcher = await trained();
    expect(await resultOf(matcher, mapTables(tables, mapColumns(change)))).toEqual(await resultOf(matcher, tables));
  });

  it("a loaded model gives the same scores, and saves to the same bytes", async () => {
    const { path, read } = workspace();
    await (await trained()).save(path("model.json"));
    const loaded = await Matcher.load(path("model.json"));
    await loaded.save(path("again.json"));
    expect(read("again.json")).toBe(read("model.json"));
    expect(await resultOf(loaded, tables)).toEqual(await resultOf(await trained(), tables));
  });

  it("each row stands once in the clusters, and the matches are the pairs within them", async () => {
    const tableOf = (rows) =>
      fc
        .array(fc.record({ row: fc.constantFrom(...rows.slice(0, 12)), kept: fc.integer({ min: 0, max: 9 }) }), {
          minLength: 1,
          maxLength: 30,
          size: "max",
        })
        .map((picks) =>
          picks.map(({ row, kept }, i) => ({
            ...Object.fromEntries(
              Object.entries(row).map(([name, value], column) => [name, column > kept ? "" : value]),
            ),
            id: `r${i}`,
          })),
        );
    const anyThreshold = fc.constantFrom(0, 0.01, 0.5, 1);
    const holds = fc.asyncProperty(fc.record(mapTables(tables, tableOf)), anyThreshold, async (input, threshold) => {
      const { matches, clusters } = await resultOf(await trained(), { ...input, id: "id", threshold });
      for (const side of ["left", "right"]) {
        expect(clusters.flatMap((cluster) => cluster[side]).sort()).toEqual(
          (input[side] ?? []).map(({ id }) => id).sort(),
        );
      }
      const within = clusters.flatMap(({ left, right }) =>
        left.flatMap((a) => (input.right ? right : left.filter((b) => a < b)).map((b) => `${a} ${b}`)),
      );
      expect(matches.map(({ left, right }) => `${left} ${right}`).sort()).toEqual(within.sort());
      const scores = matches.map(({ score }) => score);
      expect(scores).toEqual(scores.filter((score) => score >= threshold && score <= 1).sort((x, y) => y - x));
    });
    await fc.assert(holds, { seed: 3, numRuns: 25 });
  });
});
