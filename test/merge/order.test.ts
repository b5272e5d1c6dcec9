import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { EntityIndex, Matcher, match } from "../../src/index.ts";
import { check } from "../support/property.ts";
import { refusal } from "../table/files.ts";

/** Rows of one customer, whom a rule joins. */
const rowsOf = (header: string, ...lines: string[]) =>
  lines.map((line, at) => ({
    id: `${at + 1}`,
    card: "K-7731",
    ...Object.fromEntries(line.split("|").map((cell, column) => [header.split("|")[column], cell])),
  }));
const configOf = (merge, more = {}) => ({ rules: { matchIfEqual: [["card"]] }, merge, ...more });

async function golden(tables, merge, more?) {
  const warnings = [];
  const run = { threads: 1, onWarning: (warning) => warnings.push(warning) };
  const input = Array.isArray(tables) ? { left: tables } : { tables, within: true };
  const { merged } = await match({ ...input, id: "id", config: configOf(merge, more) }, run);
  expect(merged).toHaveLength(1);
  return { ...merged[0], warnings: warnings.join("\n") };
}

const MOVED = rowsOf(
  "name|street|city|postcode|phone|updated",
  "Ann Lee|14 Elm Road|Leeds|LS1 4AB|0113 496 0101|2021-05-01",
  "Ann Lee|14 Elm Road|Leeds|LS1 4AB|0113 496 0101|2022-05-01",
  "Anne Lee|5 Harbour View|Whitby|||2024-01-09",
);
const NEWEST = { newestBy: "updated" };

describe("newestBy", () => {
  it("takes each value from the newest row that has one, and an address whole", async () => {
    const expected = {
      name: "Anne Lee",
      street: "5 Harbour View",
      city: "Whitby",
      postcode: "",
      phone: "0113 496 0101",
    };
    expect(await golden(MOVED, NEWEST)).toMatchObject({ ...expected, updated: "2024-01-09" });
  });

  it.each([
    ["day first", "25/03/2024", "02/04/2024"],
    ["month first", "03/25/2024", "04/02/2024"],
    ["in words", "9 Sep 2023", "10 January 2024"],
    ["times of one day", "2024-03-01 9:05", "2024-03-01 14:30"],
    ["times in two zones", "2024-03-01T14:30:00+02:00", "2024-03-01T13:00:00Z"],
    ["seconds since 1970", "999999999", "1700000000"],
    ["revisions", "9", "10"],
    ["no date and a date", "", "1999-01-01"],
  ])("orders %s", async (_, older, newer) => {
    for (const lines of [
      [`old|${older}`, `new|${newer}`],
      [`new|${newer}`, `old|${older}`],
    ])
      expect((await golden(rowsOf("tier|updated", ...lines), NEWEST)).tier).toBe("new");
  });

  it("warns of a date that cannot be read, and takes its row for the oldest", async () => {
    const { tier, warnings } = await golden(rowsOf("tier|updated", "gold|2020-01-01", "basic|last week"), NEWEST);
    expect(tier).toBe("gold");
    expect(warnings).toMatch(/"updated".*1 date cannot be read, such as "last week" on record 2/);
  });

  it("passes over what the config calls missing", async () => {
    const rows = rowsOf("email|updated", "ann@mail.example|2020-01-01", "Till@Shop.example|2024-01-01");
    expect((await golden(rows, NEWEST, { missing: { email: ["till@shop.example"] } })).email).toBe("ann@mail.example");
  });
});

it("preferSources counts before the date, and a source that lacks a value gives way", async () => {
  const tables = {
    shop: rowsOf("tier|colour|updated", "gold|red|2024-01-01"),
    crm: rowsOf("tier|colour|updated", "basic||2020-01-01", "silver||2021-01-01"),
  };
  expect(await golden(tables, { ...NEWEST, preferSources: ["crm"] })).toMatchObject({ tier: "silver", colour: "red" });
});

it("newestBy takes each table's own name for the date, and warns of a table that has none", async () => {
  const tables = { crm: rowsOf("tier|updated", "old|2020-01-01"), shop: rowsOf("tier|written", "new|2024-01-01") };
  const more = { ignore: ["written"] };
  expect((await golden(tables, { newestBy: ["updated", "written"] }, more)).tier).toBe("new");
  const { tier, warnings } = await golden(tables, NEWEST, more);
  expect(tier).toBe("old");
  expect(warnings).toMatch(/"shop" has no column "updated", so in merging its rows count as the oldest/);
});

it("wholeRow keeps a row's gaps too, and columns overrules it", async () => {
  const merged = await golden(MOVED, { ...NEWEST, wholeRow: true, columns: { name: "oldest" } });
  expect(merged).toMatchObject({ name: "Ann Lee", city: "Whitby", phone: "" });
});

it("together takes its columns from one row", async () => {
  const rows = rowsOf("bank|account|updated", "Northbank|1111|2020-01-01", "Southbank||2024-01-01");
  expect(await golden(rows, NEWEST)).toMatchObject({ bank: "Southbank", account: "1111" });
  expect(await golden(rows, { ...NEWEST, together: [["bank", "account"]] })).toMatchObject({
    bank: "Southbank",
    account: "",
  });
});

describe("with no order", () => {
  it("an address is one that a row has, though each column's commonest value would make another", async () => {
    const lines = [
      "1 Elm Road|Leeds|LS1 4AB",
      "1 Elm Road|York|YO1 7HH",
      "9 Mill Lane|Hull|HU1 2AA",
      "2 Bay Street|Hull|HU1 2AA",
    ];
    const { street, city, postcode } = await golden(rowsOf("street|city|postcode", ...lines), undefined);
    expect(lines).toContain([street, city, postcode].join("|"));
  });

  it("a billing and a shipping address may come from two rows", async () => {
    const header = "billing street|billing city|shipping street|shipping city";
    const merged = await golden(rowsOf(header, "1 Elm Road|Leeds||", "||9 Mill Lane|Hull"), undefined);
    expect(merged).toMatchObject({ "billing city": "Leeds", "shipping city": "Hull" });
  });
});

describe("columns", () => {
  it.each([
    [["0.10", "0.20", ""], "0.30"],
    [["$1,200.50", "$99.50"], "1300.00"],
    [["12,50", "7,25"], "19,75"],
    [["5", "-5"], "0"],
    [["0", "N/A"], "0"],
  ])("sums %j to %s", async (cells, sum) => {
    expect((await golden(rowsOf("spend", ...cells), { columns: { spend: "sum" } })).spend).toBe(sum);
  });

  it("warns of an amount that a sum leaves out", async () => {
    const { spend, warnings } = await golden(rowsOf("spend", "10", "ask Sam", "5"), { columns: { spend: "sum" } });
    expect(spend).toBe("15");
    expect(warnings).toMatch(/1 amount cannot be read, such as "ask Sam"/);
  });

  it("orders by size a column that is not compared", async () => {
    const merged = await golden(
      rowsOf("joined|visits", "9 Sep 2023|9", "10 Jan 2024|10"),
      { columns: { joined: "min", visits: "max" } },
      { ignore: ["joined", "visits"] },
    );
    expect(merged).toMatchObject({ joined: "9 Sep 2023", visits: "10" });
  });
});

it("ties do not depend on the order of the rows", async () => {
  const cell = fc.constantFrom("", "1 Elm Road", "9 Mill Lane", "1 ELM ROAD");
  const line = fc.tuple(cell, fc.constantFrom("", "Leeds", "Hull"), fc.constantFrom("", "2020-01-01", "2021-01-01"));
  const merge = fc.constantFrom(NEWEST, { ...NEWEST, wholeRow: true }, { together: [["street", "updated"]] });
  await check(
    fc.asyncProperty(fc.array(line, { minLength: 2, maxLength: 5 }), merge, async (lines, config) => {
      const rows = rowsOf("street|city|updated", ...lines.map((cells) => cells.join("|")));
      const [first, second] = [await golden(rows, config), await golden(rows.toReversed(), config)];
      expect({ ...second, warnings: "" }).toEqual({ ...first, warnings: "" });
    }),
    25,
  );
});

it("an index merges alike, and knows how dates are written though an entity's own do not show it", async () => {
  const others = rowsOf("tier|updated", "x|03/25/2024").map((row) => ({ ...row, id: "9", card: "Z-1002" }));
  const rows = [...rowsOf("tier|updated", "old|02/03/2024", "new|03/02/2024"), ...others];
  const trained = await Matcher.train({ left: rows, config: configOf(NEWEST) }, { onWarning() {} });
  const index = await EntityIndex.open(":memory:", { matcher: await Matcher.fromJSON(trained.toJSON()) });
  await index.add(rows, {}, { onWarning() {} });
  expect((await index.entity(await index.entityOf({ source: "records", id: "1" }))).merged.tier).toBe("new");
  await index.close();
});

it.each([
  [{ newestBy: "updatd" }, /"merge.newestBy" names "updatd".*Did you mean "updated"/],
  [{ columns: { phon: "all" } }, /"merge.columns" names "phon".*Did you mean "phone"/],
  [{ together: [["street", "cty"]] }, /Did you mean "city"/],
  [
    {
      together: [
        ["street", "city"],
        ["city", "phone"],
      ],
    },
    /names "city" twice/,
  ],
  [{ columns: { phone: "newest" } }, /needs to know when each row was written/],
  [{ newstBy: "updated" }, /unknown key "newstBy".*Did you mean "newestBy"/],
])("refuses %j", async (merge, message) => {
  await expect(golden(MOVED, merge)).rejects.toMatchObject(refusal(message));
});
