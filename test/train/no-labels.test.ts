import { describe, expect, it } from "vitest";
import { KINDS, UNSEEN_KINDS } from "../../bench/made-up/kinds/index.ts";
import { Random } from "../../bench/made-up/random.ts";
import { Matcher } from "../../src/index.ts";
import {
  accuracy,
  customers,
  lazy,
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

  it.each([12, 300])(
    "orders are seen to refer to a list of %i customers, and all of them are linked",
    async (count) => {
      const known = madeUpPeople(6, count, 0);
      const orders = known.flatMap((row, i) =>
        Array.from({ length: i % 4 }, (_, n) => ({
          ...row,
          id: `${row.id}-${n}`,
          [["email", "phone", "town"][n]]: "",
        })),
      );
      const { summary, matches } = await match({ left: withoutEntity(orders), right: withoutEntity(known) });
      expect(summary.cardinality).toBe("many-to-one");
      expect(accuracy(matches, truePairs(orders, known)).f1).toBeGreaterThan(0.97);
    },
  );

  const STRANGERS = {
    "two tables of different people": {
      left: withoutEntity(madeUpPeople(1, 250, 0)),
      right: withoutEntity(madeUpPeople(2, 250, 0)),
    },
    "two shops with different families of products": {
      left: madeUpShops(3, { both: 250 }).tables.left,
      right: madeUpShops(4, { both: 250 }).tables.right,
    },
    "a table of people and one of products": { left: withoutEntity(customers), right: shops.right },
    "households with no one entered twice": { left: withoutEntity(madeUpPeople(5, 300, 0)) },
    "a catalogue with no product listed twice": { left: shops.left },
  };

  describe.each(Object.entries(STRANGERS))("in %s", (_, tables) => {
    const result = lazy(() => match(tables));

    it("next to nothing is found", async () => {
      expect((await result()).matches.length).toBeLessThanOrEqual(6);
    });

    it("a warning says that nothing clearly matches", async () => {
      expect((await result()).warnings.join()).toContain("no clear sign of matches");
    });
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

/** The F1 on the first of some made-up tables that has enough matches to measure by. */
async function f1On(kind, seeds) {
  const { matches: truth, ...tables } = seeds.map(kind).find(({ matches }) => matches.length > 10);
  const expected = new Set(truth.map((pair) => pair.toSorted().join()));
  const found = (await match({ ...tables, id: "id" })).matches.map(({ left, right }) => [left, right].sort().join());
  return (2 * found.filter((key) => expected.has(key)).length) / (found.length + expected.size);
}

it.each(["contacts", "households", "colleagues", "firms"])(
  "new tables of made-up %s, a kind that the prior knows, are matched",
  async (kind) => {
    expect(await f1On(KINDS[kind], [100, 101, 102, 103])).toBeGreaterThan(0.85);
  },
);

it.each(Object.keys(UNSEEN_KINDS).slice(0, 3))(
  "made-up %s, a kind that the prior never saw, are matched",
  async (kind) => {
    expect(await f1On(UNSEEN_KINDS[kind], [0, 1, 2, 3])).toBeGreaterThan(0.85);
  },
);

it("organisations with hundreds of rows each come out whole, and apart", async () => {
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
  const { precision, f1 } = accuracy(matches, truePairs(left.map((row, i) => ({ ...row, entity: i % 5 }))));
  expect(precision).toBe(1);
  expect(f1).toBeGreaterThan(0.9);
});

it("the summary says what was assumed, how to overrule it, and how much is in doubt", () => {
  const rows = withoutEntity(madeUpPeople(1, 60)).map((row, i) => ({ ...row, status: ["active", "lapsed"][i % 2] }));
  const { ok, json } = workspace({ "people.json": JSON.stringify(rows) });
  const { stderr } = ok("match", "people.json");
  expect(stderr).toMatch(/Assumed that an entity has up to \d records \(see --threshold\); "status" is bookkeeping/);
  expect(stderr).toMatch(/(No|\d+) pairs? (is|are) doubtful.*\nNext/);
  expect(stderr.match(/selfsame \w+ people.json.*/g)).toEqual([
    "selfsame match people.json --labels answers.csv --ask",
    "selfsame label people.json --labels answers.csv",
    "selfsame match people.json --review review.xlsx",
    "selfsame audit people.json --out audit.xlsx",
  ]);
  const scores = ok("match", "people.json", "--threshold", "0.2")
    .stdout.match(/[\d.]+$/gm)
    .map(Number);
  expect(json("match", "people.json").doubtful).toBe(scores.filter((score) => score < 0.8).length);
});

describe("a result in doubt", () => {
  // Offers of a few families, in which any word may be left out, so that no line parts one model from the next.
  const random = new Random(3);
  const words = "compact steel travel quiet digital family outdoor classic".split(" ");
  const offers = Array.from({ length: 150 }, (_, id) => ({
    id,
    title: `${["Orla kettle", "Tarn blender", "Velm heater"][id % 3]} ${words.filter(() => random.chance(0.5)).join(" ")}`,
  }));

  it("is called so in the summary and in JSON, with an example and the next step", () => {
    const { ok, json } = workspace({ "offers.json": JSON.stringify(offers) });
    const { stderr } = ok("match", "offers.json");
    expect(stderr).toMatch(
      /may be poor: no clear line.* such as "\d+" and "\d+".*\n.*\nLabel about ten pairs.*\nNext.*\n.*selfsame match offers.json .*--ask\n.*selfsame label offers.json/,
    );
    expect(stderr).not.toContain("No pairs are doubtful");
    expect(json("match", "offers.json").doubt).toMatchObject({ kind: "no-clear-boundary" });
  });

  it("is not claimed of people with plain duplicates", async () => {
    const rows = withoutEntity(madeUpPeople(1, 300));
    expect(workspace({ "people.json": JSON.stringify(rows) }).json("match", "people.json").doubt).toBeNull();
    expect((await match({ left: rows })).warnings).toEqual([]);
  });
});

it("no difference in a bill's number, date or total counts for a match", async () => {
  const bills = Array.from({ length: 90 }, (_, id) => ({
    id: `${id}`,
    vendor: ["Orla Cleaning", "Tarn Roofing", "Velm Security"][id % 3],
    invoice_number: `${700 + id}`,
    invoice_date: new Date(Date.UTC(2024, 0, 1 + 4 * id)).toISOString().slice(0, 10),
    total: `${240 + 10 * (id % 3)}.00`,
  }));
  const left = [
    ...bills,
    ...bills.slice(0, 12).map((bill) => ({ ...bill, id: `again ${bill.id}`, vendor: `${bill.vendor} Ltd` })),
  ];
  const matcher = await Matcher.train({ left }, listening());
  const valueWith = async (change) => {
    const changed = left.map((row) => (row.id === "again 0" ? { ...row, ...change } : row));
    return (await matcher.explain({ left: changed, pair: ["0", "again 0"] })).decisionValue;
  };
  const same = await valueWith({});
  for (const change of [{ invoice_number: "955" }, { invoice_date: "2024-06-02" }, { total: "310.00" }]) {
    expect(await valueWith(change)).toBeLessThan(same);
  }
});
