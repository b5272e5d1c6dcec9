import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { evaluate, Matcher, readLabels } from "../../src/index.ts";
import { fingerprintOf } from "../../src/table/directory.ts";
import { csvOf, NUMBERED, tableOf } from "../entities/support.ts";
import { startLabelling } from "../labelling/support.ts";
import { deduper, lazy, listening, quiet } from "../matcher/support.ts";
import { parseCsv, sample, workspace } from "../support/cli.ts";
import { range } from "../support/property.ts";
import { file, refusal } from "../table/files.ts";

/** The same people under the same ids, shifted by one: crm's 2 is shop's 1. */
const CRM = NUMBERED;
const SHOP = NUMBERED.map(({ id }, i) => ({ ...NUMBERED[(i + 1) % 12], id, phone: "" }));
const TRUE_PAIRS = range(4).map((i) => [`${i + 2}`, `${i + 1}`]);

const labelsOf = (header, rows) => readLabels(file([header, ...rows].join("\n"), "labels.csv"), quiet);

/** A model that matches nothing by itself. */
const unwilling = lazy(async () => {
  const model = (await deduper()).toJSON();
  return Matcher.fromJSON({ ...model, pair: { ...model.pair, bias: model.pair.bias - 100 } });
});

/** The pairs that labels force, as "crm's id, shop's id". */
async function forced(header, rows, tables = { crm: CRM, shop: SHOP }, options = {}) {
  const run = listening();
  const labels = await labelsOf(header, rows);
  const { matches } = await (await unwilling()).predict({ tables, labels, ...options }, run);
  const warnings = run.warnings.filter((warning) => warning.includes("labels.csv")).join("\n");
  return { pairs: matches.map(({ left, right }) => [left, right]).sort(), warnings };
}

const distinctRows = (rows) =>
  rows.map((row) => ({ ...row, street: `${row.street} ${row.phone === "" ? "b" : "a"}x` }));
const TABLES = { crm: CRM, shop: distinctRows(SHOP) };

describe("where two tables share their ids, labels land on the records that they name", () => {
  it.each([
    ["crm_id,shop_id", (crm, shop) => [crm, shop]],
    ["shop_id,crm_id", (crm, shop) => [shop, crm]],
    ["x,y", (crm, shop) => [shop, crm]],
    ["left_source,left_id,right_source,right_id", (crm, shop) => ["shop", shop, "crm", crm]],
    ["left_source,left_id,right_source,right_id", (crm, shop) => ["SHOP", shop, "crm (1)", crm]],
    ["left_source,left_id,right_source,right_id", (crm, shop) => ["webstore", shop, "crm", crm]],
    ["left_source,left_id,right_source,right_id", (crm, shop) => ["webstore", shop, "contacts", crm]],
    [
      "left_source,left_id,right_source,right_id",
      (crm, shop) => (crm % 2 ? ["a", crm, "b", shop] : ["b", shop, "a", crm]),
    ],
    ["left_source,left_id,right_source,right_id", (crm, shop) => ["right", shop, "left", crm]],
    ["right_source,left_source,left_id,right_id", (crm, shop) => ["crm", "shop", shop, crm]],
    ["source_a,id_a,source_b,id_b", (crm, shop) => ["shop", shop, "crm", crm]],
    ["id1,id2,system2,system1", (crm, shop) => [shop, crm, "crm", "shop"]],
  ])("under %s: case %#", async (header, rowOf) => {
    expect(
      await forced(
        header,
        TRUE_PAIRS.map((pair) => rowOf(...pair)),
        TABLES,
      ),
    ).toEqual({ pairs: TRUE_PAIRS, warnings: "" });
  });

  it("by their header, with --within too", async () => {
    const { pairs } = await forced("shop_id,crm_id", ["9,3"], TABLES, { within: true });
    expect(pairs).toEqual([["3", "9"]]);
  });

  it.each([
    [
      "the tables are swapped",
      "left_id,right_id",
      (crm, shop) => [shop, crm],
      /wrong way round.\nGive the tables in the order/,
    ],
    [
      "the sources are",
      "left_source,left_id,right_source,right_id",
      (crm, shop) => ["shop", crm, "crm", shop],
      /Exchange its sources/,
    ],
    [
      "nothing bears other names out",
      "left_source,left_id,right_source,right_id,label",
      (crm, shop) => ["a", crm, "b", shop, 0],
      /names the sources "a", "b"/,
    ],
  ])("or are refused if %s", async (_, header, rowOf, message) => {
    await expect(
      forced(
        header,
        TRUE_PAIRS.map((pair) => rowOf(...pair)),
        TABLES,
      ),
    ).rejects.toMatchObject(refusal(message));
  });

  it("or are warned of if nothing says which is which", async () => {
    expect((await forced("x,y,label", ["1,7,0"], TABLES)).warnings).toMatch(/first were taken to be of "crm"/);
  });
});

it("labels of two tables are not obeyed within one", async () => {
  const { pairs, warnings } = await forced(
    "left_source,left_id,right_source,right_id",
    ["crm,1,shop,2", "crm,3,crm,4"],
    { crm: CRM },
  );
  expect([pairs, warnings]).toEqual([[["3", "4"]], expect.stringContaining('"shop:2" on line 2')]);
});

it.each([
  ["1,00002", /"1" on line 3, where the table "crm" has "00001"/],
  ["00001,1.2E+11", /"1.2E\+11" on line 3, which has lost its last digits/],
])("labels with the mangled ids %s are refused", async (row, message) => {
  const crm = CRM.map((one) => ({ ...one, id: one.id.padStart(5, "0") }));
  await expect(forced("left_id,right_id", ["00003,00004", row], { crm })).rejects.toMatchObject(refusal(message));
});

it("a table's own rounded ids are warned of", async () => {
  const run = listening();
  await (await deduper()).predict({ left: await tableOf([{ ...CRM[0], id: "1.23457E+11" }, CRM[1]]) }, run);
  expect(run.warnings.join()).toMatch(/"1.23457E\+11" on line 2, which has lost its last digits/);
});

describe("labels by row number", () => {
  const numbered = (rows) => rows.map(({ id: _, ...row }) => row);
  const [crm, shop] = [numbered(CRM), numbered(TABLES.shop)];

  it("draw a warning once their table is sorted, and none before", async () => {
    expect((await forced("left_id,right_id", TRUE_PAIRS, { crm, shop })).warnings).toBe("");
    expect((await forced("left_id,right_id", TRUE_PAIRS, { crm, shop: shop.toReversed() })).warnings).toMatch(
      /by row number, and its matches do not look alike/,
    );
  });

  it("that label wrote follow their records when the tables are sorted and swapped, and are left out when those change", async () => {
    const space = workspace({ "crm.csv": csvOf(crm), "shop.csv": csvOf(shop) });
    await (await unwilling()).save(space.path("model.json"));
    const server = await startLabelling(space, "crm.csv", "shop.csv", "--labels", "answers.csv");
    const { left_id, right_id } = await server.answer("match");
    await server.stop("SIGTERM");

    const predict = (...tables) => space.run("predict", ...tables, "--model", "model.json", "--labels", "answers.csv");
    space.write("sorted.csv", csvOf(shop.toReversed()));
    expect(parseCsv(predict("sorted.csv", "crm.csv").stdout)).toEqual([
      { left_id: `${13 - right_id}`, right_id: left_id, score: "1" },
    ]);
    space.write("other.csv", csvOf(shop.map((row) => ({ ...row, town: "Ely" }))));
    expect(predict("crm.csv", "other.csv")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("has changed or gone"),
    });
  });
});

describe("evaluate", () => {
  const measure = (matches, labels) => {
    const run = listening();
    return { f1: evaluate({ matches, labels }, run).f1, warnings: run.warnings.join() };
  };
  const pair = (leftSource, left, rightSource, right) => ({ leftSource, left, rightSource, right });

  it("knows a source in any case, and warns of one that has another name", () => {
    expect(measure([pair("crm", 1, "shop", 2)], [pair("Shop", 2, "CRM", 1)])).toEqual({ f1: 1, warnings: "" });
    expect(measure([pair("crm", 1, "shop", 2)], [pair("crm", 1, "web", 2)]).warnings).toMatch(
      /"web", where the matches have "shop"/,
    );
  });

  it("turns each label by its sources, where the matches have none", () => {
    const labels = [pair("crm", 1, "shop", 2), pair("shop", 3, "crm", 2), pair("crm", 3, "shop", 1)];
    const matches = [
      [1, 2],
      [2, 3],
      [3, 1],
    ].map(([left, right]) => ({ left, right }));
    expect(evaluate({ matches, labels, task: "link" }, quiet).f1).toBe(1);
  });

  it("warns of mangled ids", () => {
    expect(measure([{ left: "001", right: "x" }], [{ left: "1", right: "x" }]).warnings).toMatch(
      /"1", where the list of matches has "001"/,
    );
  });

  it.each([
    ["query_id,entity_id,source,id,score,match\na,1,crm,b,0.9,true\n", "the result of a lookup"],
    ["entity_id,source,id\n1,crm,a\n", "an index's entities"],
  ])("refuses %j", (content, message) => {
    const { run } = workspace({ "found.csv": content, "labels.csv": "left_id,right_id\na,b\n" });
    expect(run("evaluate", "found.csv", "--labels", "labels.csv")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});

it("a non-match between identical rows that have no ids still parts them once the table is sorted", () => {
  const [header, ...rows] = readFileSync(sample("contacts.csv"), "utf8")
    .trim()
    .split("\n")
    .map((line) => line.replace(/^\w+,/, ""));
  const print = fingerprintOf(rows[0].split(","));
  const { ok, rows: written } = workspace({
    "people.csv": [header, ...rows.slice(3), rows[0], rows[0], rows[0]].join("\n"),
    "labels.csv": `left_id,right_id,label,left_fingerprint,right_fingerprint\n1,2,no,${print},${print}\n2,8,yes,${print},${print}\n`,
  });
  ok("match", "people.csv", "--labels", "labels.csv", "--out", "matches.csv");
  const pairs = written("matches.csv").map(({ left_id, right_id }) => [+left_id, +right_id].sort((x, y) => x - y));
  expect(pairs.filter(([first]) => first >= 8)).toEqual([[8, 10]]);
});
