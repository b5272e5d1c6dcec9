import { describe, expect, it } from "vitest";
import { baseline, compare, evaluate, InputError, inferConfig, Labeller, Matcher, match } from "../../src/index.ts";
import { ACROSS, BY_PHONE, customers, keyOf, people, quiet } from "./support.ts";

const { crm, shop, billing } = people;
const keysOf = ({ matches }) => matches.map(keyOf).sort();
const learned = match({ tables: people, config: BY_PHONE }, quiet);

describe("three tables", () => {
  it("have their columns paired, in any order of the tables", () => {
    const columnsOf = (tables) =>
      Object.entries(inferConfig({ tables }).fields).map(([name, { columns }]) => columns ?? name);
    const expected = [
      { crm: "customer", shop: ["first_name", "last_name"], billing: ["first_name", "last_name"] },
      { crm: "dob", shop: [], billing: "birth_date" },
      { crm: "email", shop: "email", billing: [] },
      { crm: "tel", shop: "mobile", billing: "phone" },
    ];
    for (const tables of [people, { shop, billing, crm }, { billing, crm, shop }]) {
      expect(columnsOf(tables)).toEqual(expect.arrayContaining(expected));
      expect(columnsOf(tables)).toHaveLength(4);
    }
  });

  it("are matched across, with each record in one cluster", async () => {
    const found = await learned;
    expect(keysOf(found)).toEqual(ACROSS);
    const clusters = found.clusters.map(({ members }) => members.map(({ source, id }) => `${source}:${id}`).sort());
    expect(clusters).toContainEqual(["billing:3", "crm:1", "crm:5", "shop:2"]);
    expect(clusters.flat()).toHaveLength(12);
  });

  it("are matched inside too with `within`, as two are", async () => {
    expect(keysOf(await match({ tables: people, within: true }, quiet))).toEqual([...ACROSS, "crm:1 crm:5"].sort());
    expect(keysOf(await match({ tables: { crm, shop }, within: true }, quiet))).toEqual(
      [...ACROSS.filter((key) => !key.includes("billing")), "crm:1 crm:5"].sort(),
    );
  });

  it("give the same by the config that is inferred from them", async () => {
    const { matches } = await match({ tables: people, config: inferConfig({ tables: people }) }, quiet);
    expect(matches.map(keyOf)).toContain("crm:3 shop:1");
    expect(matches).toEqual((await match({ tables: people }, quiet)).matches);
  });
});

it("two named tables give what left and right give", async () => {
  const [named, plain] = [
    await match({ tables: { crm, shop } }, quiet),
    await match({ left: crm, right: shop }, quiet),
  ];
  expect(named.matches).toEqual(plain.matches);
  expect(Object.keys(named.matches[0])).toEqual(["left", "right", "score"]);
});

describe("a model finds its sources again", () => {
  const unordered = (keys) => keys.map((key) => key.split(" ").sort().join(" ")).sort();
  const predict = async (tables) =>
    (await Matcher.fromJSON((await learned).matcher.toJSON())).predict({ tables }, quiet);

  it("by name, in any order", async () => {
    expect(unordered(keysOf(await predict({ billing, crm, shop })))).toEqual(unordered(ACROSS));
  });

  it("by their columns, under other names", async () => {
    const keys = keysOf(await predict({ b: billing, c: crm, s: shop }));
    expect(unordered(keys)).toEqual(unordered(ACROSS.map((key) => key.replace(/(\w)\w+:/g, "$1:"))));
  });

  it("and reads a new one that calls each field as some source does", async () => {
    const leads = [{ id: "x", customer: "Farid Rahimi", mobile: "206 441 9930", birth_date: "1999-09-17" }];
    expect(keysOf(await predict({ ...people, leads }))).toContain("billing:1 leads:x");
  });

  it("but refuses one that has lost a column", async () => {
    const lost = shop.map(({ mobile: _, ...row }) => row);
    await expect(predict({ crm, shop: lost, billing })).rejects.toThrow(/"shop" has no column "mobile"/);
  });
});

describe("labels", () => {
  it("name their sources, and are obeyed", async () => {
    const labels = [
      { leftSource: "shop", left: 4, rightSource: "crm", right: 2, match: false },
      { leftSource: "crm", left: 4, rightSource: "billing", right: 1, match: true },
    ];
    const keys = keysOf(await (await learned).matcher.predict({ tables: people, labels }, quiet));
    expect(keys).toEqual([...ACROSS.filter((key) => key !== "crm:2 shop:4"), "crm:4 billing:1"].sort());
  });

  const { tables, pairs } = customers();
  const across = pairs.filter(({ leftSource, rightSource }) => leftSource !== rightSource);

  it.each([false, true])("count only the pairs that are sought (within: %s)", async (within) => {
    const wanted = within ? pairs : across;
    const { matcher, matches } = await match({ tables, within, entityColumn: "entity" }, quiet);
    expect(across.length).toBeLessThan(pairs.length);
    expect(matcher.summary.truePairs).toBe(wanted.length);
    expect(matcher.summary.truePairsKept).toBeLessThanOrEqual(wanted.length);
    const isTrue = ({ left, right }) =>
      wanted.some((pair) => [pair.left, pair.right].sort().join() === [left, right].sort().join());
    const truePositives = matches.filter(isTrue).length;
    expect(truePositives).toBeGreaterThan(0.9 * wanted.length);
    expect(evaluate({ matches, labels: wanted }, quiet)).toMatchObject({
      truePositives,
      falsePositives: matches.length - truePositives,
      truePairs: wanted.length,
    });
  });

  it("need no sources where the ids tell the tables apart", async () => {
    const labels = across.map(({ left, right }) => ({ left, right }));
    const { summary, matches } = await baseline({ tables, labels }, quiet);
    expect(summary).toMatchObject({
      truePairs: across.length,
      postings: [expect.any(Number), expect.any(Number), expect.any(Number)],
    });
    expect(summary.f1).toBeGreaterThan(0.8);
    expect(matches.filter(({ leftSource, rightSource }) => leftSource === rightSource)).toEqual([]);
  });

  it("let compare hold entities out", async () => {
    const config = inferConfig({ tables, entityColumn: "entity" });
    const { training, heldOut, methods } = await compare({ tables, labels: across, config }, quiet);
    expect(training.truePairs + heldOut.truePairs).toBe(across.length);
    expect(methods.map(({ method }) => method)).toEqual(["matcher", "cosine"]);
    expect(methods[0].f1).toBeGreaterThan(0.8);
  });
});

it("evaluate tells one id in two sources apart", () => {
  const pair = (leftSource, rightSource) => ({ leftSource, left: 1, rightSource, right: 1 });
  const result = evaluate({ matches: [pair("b", "a"), pair("a", "c")], labels: [pair("a", "b")] }, quiet);
  expect(result).toMatchObject({ truePositives: 1, falsePositives: 1, falseNegatives: 0 });
});

it("explain takes a source with an id", async () => {
  const explained = await (await learned).matcher.explain({ tables: people, pair: ["billing:2", "shop:3"] }, quiet);
  expect(explained).toMatchObject({ pair: ["2", "3"], sources: ["billing", "shop"], match: true });
  expect(explained.fields.find(({ name }) => name === "tel").written).toEqual(["504-318-6672", "+1 504 318 6672"]);
});

describe("the labeller", () => {
  it("names sources, and calls values equal that are so once normalised", async () => {
    const labeller = await Labeller.open({ tables: people }, quiet);
    const { fields, equal } = labeller.question({ leftSource: "crm", left: "1", rightSource: "shop", right: "2" });
    expect(fields).toContainEqual({ name: "tel", left: "617 735 0328", right: "+1 617 735 0328" });
    expect(equal).toEqual(["customer", "tel", "email"]);
    const asked = labeller.next();
    labeller.answer(asked, "unsure");
    expect(keyOf(labeller.next())).not.toBe(keyOf(asked));
  });

  it.each([
    ["entity", (i) => `e${i % 4}`, false],
    ["Cluster ID", (i) => "abcd"[i % 4], false],
    ["true_entity_id", (i) => `${i % 4}`, false],
    ["entity", (i) => ["Velmora Foods", "Brightwell Ltd"][i % 2], true],
    ["entity_type", (i) => `t${i % 2}`, true],
  ])("given a column %s (%#)", async (name, cell, shown) => {
    const labeller = await Labeller.open({ left: crm.map((row, i) => ({ ...row, [name]: cell(i) })) }, quiet);
    expect(labeller.question({ left: "1", right: "5" }).fields.some((field) => field.name === name)).toBe(shown);
    expect(JSON.stringify(labeller.matcher.toJSON()).includes(`"${name}"`)).toBe(shown);
  });
});

it.each([
  [{}, /no table/],
  [{ tables: [crm, shop] }, /need a name each/],
  [{ tables: people, left: crm }, /need a name each/],
  [{ tables: people, cardinality: "one-to-one" }, /about two tables/],
  [{ tables: people, id: { crn: "id" } }, /names the source "crn"/],
  [{ tables: people, labels: [{ left: 1, right: 2 }] }, /id "1".*is in "crm", "shop", "billing"/],
  [
    { tables: people, labels: [{ leftSource: "a", left: 1, rightSource: "b", right: 2 }] },
    /names the sources "a", "b"/,
  ],
  [{ tables: people, config: { fields: { id: { type: "code", columns: { crn: "tel" } } } } }, /names the source "crn"/],
  [{ tables: people, config: { fields: { tel: { type: "phone", right: "mobile" } } } }, /by source/],
])("wrong input is refused (%#)", async (input, message) => {
  const error = await match(input, quiet).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
