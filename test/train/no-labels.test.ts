import { describe, expect, it } from "vitest";
import { KINDS } from "../../bench/made-up/kinds/index.ts";
import { Random } from "../../bench/made-up/random.ts";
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
} from "../matcher/support.ts";
import { ACROSS, keyOf, people } from "../sources/support.ts";
import { workspace } from "../support/cli.ts";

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
    const { matches } = await match(tables);
    // A few of the catalogue's 400 products differ from another only in what one of the two leaves out.
    expect(matches.length).toBeLessThanOrEqual(8);
    expect(matches.filter(({ score }) => score > 0.8).length).toBeLessThanOrEqual(6);
  });
});

const table = (header, ...lines) =>
  lines.map((line) => Object.fromEntries(line.split("|").map((cell, i) => [header.split("|")[i], cell])));
const pairsIn = async (tables) => (await match(tables)).matches.map(({ left, right }) => `${left} ${right}`).sort();

describe("a handful of rows", () => {
  it("link on a misspelt or shortened name and a phone, from columns of other names", async () => {
    const left = table(
      "id|name|phone",
      "a1|Robert Smith|020 7946 0011",
      "a2|Maria Gonzalez|020 7946 0522",
      "a3|Wei Chen|0161 496 0733",
    );
    const right = table(
      "id|customer|tel",
      "b1|Bob Smith|+44 20 7946 0011",
      "b2|Maria Gonzales|(020) 7946-0522",
      "b3|Tom Baker|0113 496 0999",
    );
    expect(await pairsIn({ left, right })).toEqual(["a1 b1", "a2 b2"]);
  });

  it("link on such a name and a postcode, but not on another given name", async () => {
    const left = table(
      "id|name|postcode",
      "a1|Robert Smith|M2 5GP",
      "a2|Maria Gonzalez|LS1 4AP",
      "a3|Wei Chen|EH8 9YL",
    );
    const right = table("id|client|zip", "b1|R. Smith|M25GP", "b2|Maria Gonzales|ls1 4ap", "b3|Li Chen|EH8 9YL");
    expect(await pairsIn({ left, right })).toEqual(["a1 b1", "a2 b2"]);
  });

  it("link across three tables", async () => {
    expect((await match({ tables: people })).matches.map(keyOf).sort()).toEqual(ACROSS);
  });

  it("keep a family apart, and find the member who was entered twice", async () => {
    const left = table(
      "id|name|born|address|phone",
      "1|Margaret Okafor|1961-04-02|14 Elm Road|020 7946 0301",
      "2|Daniel Okafor|1959-11-19|14 Elm Road|020 7946 0301",
      "3|Daniel Okafor Jr|1990-06-07|14 Elm Road|020 7946 0301",
      "4|OKAFOR, Peggy|1961-04-02|14 Elm Rd|+44 20 7946 0301",
    );
    expect(await pairsIn({ left })).toEqual(["1 4"]);
  });
});

it.each(["contacts", "households", "colleagues", "firms"])(
  "made-up %s that the prior never saw are matched",
  async (kind) => {
    const { matches: truth, ...tables } = [100, 101, 102, 103]
      .map(KINDS[kind])
      .find(({ matches }) => matches.length > 10);
    const expected = new Set(truth.map((pair) => pair.toSorted().join()));
    const found = (await match({ ...tables, id: "id" })).matches.map(({ left, right }) => [left, right].sort().join());
    expect((2 * found.filter((key) => expected.has(key)).length) / (found.length + expected.size)).toBeGreaterThan(
      0.85,
    );
  },
);

it("organisations with hundreds of rows each are mostly found, and never mixed", async () => {
  const random = new Random(1);
  const firms = ["Halvorsen Marine", "Brightwell Foods", "Okonedo Logistics", "Tessaro Printing", "Quillfeather Foods"];
  const forms = ["", " Ltd", " Limited", " Inc.", ", LLC", " Co"];
  const slip = (name, at) => (at < name.length ? name.slice(0, at) + name.slice(at + 1) : name);
  const left = Array.from({ length: 1000 }, (_, i) => ({
    id: `${i}`,
    supplier: slip(firms[i % 5], 1 + Math.floor(60 * random.next())) + random.pick(forms),
    city: random.pick(["Leeds", "York", "Bath", "Hull", ""]),
  }));
  const { matches } = await match({ left });
  const { precision, recall } = accuracy(matches, truePairs(left.map((row, i) => ({ ...row, entity: i % 5 }))));
  expect(precision).toBe(1);
  expect(recall).toBeGreaterThan(0.5);
});

it("the summary says what was assumed, how to overrule it, and how much is in doubt", () => {
  const rows = withoutEntity(madeUpPeople(1, 60)).map((row, i) => ({ ...row, status: ["active", "lapsed"][i % 2] }));
  const { ok, json } = workspace({ "people.json": JSON.stringify(rows) });
  const { stderr } = ok("match", "people.json");
  expect(stderr).toMatch(/Assumed that an entity has up to \d records \(see --threshold\); "status" is bookkeeping/);
  expect(stderr).toMatch(/(No|\d+) pairs? (is|are) doubtful.*\n.*selfsame label people.json --labels/);
  const scores = ok("match", "people.json", "--threshold", "0.2")
    .stdout.match(/[\d.]+$/gm)
    .map(Number);
  expect(json("match", "people.json").doubtful).toBe(scores.filter((score) => score < 0.8).length);
});
