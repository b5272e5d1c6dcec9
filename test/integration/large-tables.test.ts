import { describe, expect, it } from "vitest";
import { Matcher } from "../../src/index.ts";
import {
  accuracy,
  customers,
  deduper,
  lazy,
  linker,
  madeUpShops,
  quiet,
  shopMatches,
  shops,
  withoutEntity,
} from "../matcher/support.ts";
import { times } from "../schema/support.ts";
import { workspace } from "../support/cli.ts";

const link = async (input) => (await (await linker()).predict(input, quiet)).matches;

it("100,000 identical rows make one cluster, and their list of pairs is refused", async () => {
  const { id: _, ...person } = withoutEntity(customers)[0];
  const lines = times(100_000, (i) => `r${i},${Object.values(person)}`);
  const { run, ok, path, rows } = workspace({ "same.csv": [`id,${Object.keys(person)}`, ...lines].join("\n") });
  await (await deduper()).save(path("model.json"));
  expect(run("predict", "same.csv", "--model", "model.json")).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/4,999,950,000 pairs.*--clusters/s),
  });
  ok("predict", "same.csv", "--model", "model.json", "--clusters", "clusters.csv");
  expect(rows("clusters.csv").filter(({ cluster_id }) => cluster_id === "1")).toHaveLength(100_000);
  const prediction = await (await deduper()).predict({ left: rows("same.csv") }, quiet);
  expect(() => prediction.matches).toThrow(/4,999,950,000 pairs.*clusters/s);
});

describe("tables unlike those of training", () => {
  it("a few records find their matches in a big catalogue, and few others", async () => {
    const { tables, matches } = madeUpShops(3, { both: 25, leftOnly: 25, rightOnly: 2000 });
    const { precision, recall } = accuracy(await link(tables), matches);
    expect(precision).toBeGreaterThanOrEqual(0.8);
    expect(recall).toBeGreaterThanOrEqual(0.7);
  });

  it("records with no partner mostly stay alone where only a tenth have one, not seven tenths", async () => {
    const { tables, matches } = madeUpShops(4, { both: 60, leftOnly: 540, rightOnly: 540 });
    const found = await link(tables);
    const { precision, recall } = accuracy(found, matches);
    expect(((1 - precision) * found.length) / 540).toBeLessThan(0.06);
    expect(recall).toBeGreaterThan(0.8);
  });
});

describe("scores on new tables", () => {
  const fresh = madeUpShops(5, { both: 700, leftOnly: 300, rightOnly: 300 });
  const scored = lazy(() => link({ ...fresh.tables, threshold: 0.05 }));

  it("near 0.9 are true about nine times in ten", async () => {
    const near = (await scored()).filter(({ score }) => score >= 0.8 && score < 0.97);
    expect(near.length).toBeGreaterThan(30);
    const { precision } = accuracy(near, fresh.matches);
    expect(precision).toBeGreaterThanOrEqual(0.85);
    expect(precision).toBeLessThanOrEqual(0.95);
  });

  it("only lose matches as the threshold rises", async () => {
    const scoresOf = (matches) => new Map(matches.map(({ left, right, score }) => [`${left} ${right}`, score]));
    expect(scoresOf(await link({ ...fresh.tables, threshold: 0.9 }))).toEqual(
      scoresOf((await scored()).filter(({ score }) => score >= 0.9)),
    );
  });

  it("reach about the precision that training was asked for", async () => {
    const strict = await Matcher.train({ ...shops, labels: shopMatches, minPrecision: 0.98 }, quiet);
    expect(strict.summary.threshold).toBeGreaterThan((await linker()).summary.threshold);
    expect(strict.summary.precision).toBeGreaterThanOrEqual(0.98);
    const { precision, recall } = accuracy((await strict.predict(fresh.tables, quiet)).matches, fresh.matches);
    expect(precision).toBeGreaterThan(0.97);
    expect(recall).toBeGreaterThan(0.6);
  });
});
