import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { readSheet } from "read-excel-file/node";
import { describe, expect, test } from "vitest";
import { Table, toSheet } from "../../src/table/table.ts";
import { read, readPath, refusal, workbook, zip } from "./files.ts";

// Made-up records, saved by openpyxl and by pyarrow.
const XLSX = fileURLToPath(new URL("fixtures/people.xlsx", import.meta.url));
const PARQUET = fileURLToPath(new URL("fixtures/people.parquet", import.meta.url));

describe("JSON", () => {
  const records = [
    '{"id": 18441110047404795849, "at": {"city": "Oslo"}, "tags": ["a", "}\\""], "n": 1.5}',
    '{"ID": "007", "at": null, "n": NaN}',
  ];
  test.each([
    ["lines", records.join("\r\n")],
    ["an array", `[\n${records.join(",\n")}\n]`],
    ["a Markdown fence, with a comment", ["```json", records[0], '// and "more"', records[1], "```"].join("\n")],
    ["a wrapper", `{"total": 2, "data": [${records}]}`],
  ])("records in %s are flattened, with every digit kept", async (_, content) => {
    expect((await read(content, {}, "export")).rows).toEqual([
      { id: "18441110047404795849", "at.city": "Oslo", tags: 'a; }"', n: "1.5" },
      { id: "007", "at.city": "", tags: "", n: "" },
    ]);
  });

  test.each([
    ['{"a": 1}\n{"a": }\n', /not valid JSON on line 2/],
    ['{"a": 1}\n{"a": 2\n{"a": 3}', /never ends on line 2/],
    ['[{"a": 1},\n', /cut short/],
    ['[{"a": 1},\n7]', /other than an object on line 2/],
    ['{"a": 1, "a": 2}', /key twice/],
    ['{"a": 1, "A": 2}', /"a" twice/],
    ['{"id": {"0": 1}, "name": {"0": "Ann"}}', /not a list of records/],
  ])("%j is refused", async (content, message) => {
    await expect(read(content, {}, "t.json")).rejects.toMatchObject(refusal(message));
  });
});

describe("arrays of objects", () => {
  test("values of every kind become text", () => {
    const row = {
      n: 1.5,
      big: 10n ** 20n,
      day: new Date("2020-03-04"),
      no: null,
      url: new URL("x:y"),
      to: [{ a: 1 }, { a: 2 }],
    };
    expect([...new Table(toSheet([row, { late: false }], "t"))]).toEqual([
      { n: "1.5", big: "100000000000000000000", day: "2020-03-04", no: "", url: "x:y", "to.a": "1; 2", late: "" },
      { n: "", big: "", day: "", no: "", url: "", "to.a": "", late: "false" },
    ]);
  });

  test("what is no table is refused", () => {
    const loop = {};
    loop.self = loop;
    expect(() => toSheet([{}, "Ann"], "the table")).toThrow(/"Ann" on record 2/);
    expect(() => toSheet([["Ann"]], "the table")).toThrow(/a list on record 1/);
    expect(() => toSheet(Promise.resolve([]), "the table")).toThrow(/await readTable/);
    expect(() => toSheet([loop], "the table")).toThrow(/contain itself/);
  });
});

describe("xlsx", () => {
  test("the first visible table is read as it is shown", async () => {
    const { rows, warnings } = await readPath(XLSX);
    expect(rows).toEqual([
      { id: "007", name: "Zoë <Ångström> & Co", born: "1984-03-04", postcode: "02134", price: "19.99", member: "true" },
      { id: "7", name: "李雷\nLi Lei", born: "1900-02-01T09:30:00", postcode: "", price: "0.3", member: "false" },
      { id: "8", name: "", born: "", postcode: "90210", price: "1e+21", member: "" },
    ]);
    expect(warnings).toMatch(/"People" was read.*--sheet/);
  });

  test.each(["shops", 3, "3"])("the sheet %j agrees with read-excel-file", async (sheet) => {
    const { table, rows } = await readPath(XLSX, { sheet });
    const expected = (await readSheet(XLSX, "Shops")).map((row) => row.map(String));
    expect([table.columns, ...rows.map(Object.values)]).toEqual(expected);
  });

  test("inline, rich and CDATA text is read, across chunks and without cell addresses", async () => {
    const row = (text) => `<x:row><x:c t='inlineStr'><is>${text}</is></x:c></x:row>`;
    const rich = "<r><t>a_x000D_</t></r><r><t><![CDATA[<&>]]>&#233;</t></r><rPh><t>no</t></rPh>";
    const { rows } = await read(workbook(row("<t>name</t>") + row(rich).repeat(20_000)));
    expect(rows).toEqual(Array(20_000).fill({ name: "a\r<&>é" }));
  });

  test("an unknown sheet, another archive and a cut file are refused", async () => {
    await expect(readPath(XLSX, { sheet: "x" })).rejects.toMatchObject(refusal(/--sheet one of "Old", "People"/));
    await expect(read(zip({ "a.csv": "a" }))).rejects.toMatchObject(refusal(/no xlsx workbook/));
    await expect(read(readFileSync(XLSX).subarray(0, 3000))).rejects.toMatchObject(refusal(/cut short/));
  });
});

test("Parquet keeps every digit, and gives ISO dates", async () => {
  const { table, rows } = await readPath(PARQUET);
  expect(table.columns).toEqual(["id", "name", "born", "seen", "weight", "account", "phones", "address.city"]);
  expect(rows.map(Object.values)).toEqual([
    [
      "18441110047404795849",
      "Zoë",
      "1984-03-04",
      "2020-01-02T03:04:05Z",
      "19.99",
      "12345678901234567890.05",
      "1; 2",
      "Oslo",
    ],
    ["7", "", "", "2020-01-02", "", "-0.50", "", ""],
  ]);
});
