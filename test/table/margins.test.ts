import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import { readLabels } from "../../src/labels/read.ts";
import { readCsvBlocks } from "../../src/read/csv/read.ts";
import { file, read, workbook } from "./files.ts";

const HEADER = "ref,product,length,cost\n";
const RECORDS = "11,Brass hinge,40,1.20\n12,Steel hinge,55,0.95\n13,Door bolt,120,4.10\n";
const NAMES = "firm,town,staff\nAlder Ltd,York,12\nBirch plc,Bath,30\nCedar & Co,Ely,7\n";

const asWorkbook = (csv) =>
  workbook(
    csv
      .split("\n")
      .map((line) => line.split(",").map((cell) => `<c t="str"><v>${cell.replace("&", "&amp;")}</v></c>`))
      .map((cells) => `<row>${cells.join("")}</row>`)
      .join(""),
  );

describe.each([
  ["CSV", (csv) => csv],
  ["a workbook", asWorkbook],
])("in %s", (_, save) => {
  test.each([
    ["Stock list,,,\nchecked by,stores,on,4 May\n,,,\n", "", /"Stock list", "checked by stores on 4 May"/],
    ["Depot:,North,Week:,12\nRun:,nightly,By:,JB\n\n", "", /"Depot: North Week: 12", "Run: nightly By: JB"/],
    ["", "Total,,215,6.25\n", /"Total 215 6.25"/],
    ["", ",Grand total,,6.25\n", /"Grand total 6.25"/],
    ["", ",,215,6.25\n", /"215 6.25"/],
    ["", "\nPrices exclude tax\nask,the,stores,desk\n", /"Prices exclude tax", "ask the stores desk"/],
    ["", "Summe,,,6.25\n\nSource: stores\n", /"Summe 6.25", "Source: stores"/],
    [
      "",
      "\n,Prices exclude tax,,ask stores\nchecked,,JB,\n",
      /"Prices exclude tax ask stores", "checked JB".*left out/,
    ],
    ["", "\nSigned,J Brown,,\n\n,,page one,\n", /"Signed J Brown", "page one".*left out/],
    ["", "\nKey,old stock,not sold,ask stores\n", /"Key old stock not sold ask stores".*left out/],
    ["", "(3 rows)\n", /"\(3 rows\)"/],
  ])("%j above and %j below are left out, and named", async (above, below, message) => {
    const { rows, warnings } = await read(save(above + HEADER + RECORDS + below));
    expect(rows.map(({ ref }) => ref)).toEqual(["11", "12", "13"]);
    expect(warnings).toMatch(message);
    expect(warnings).not.toMatch(/fewer cells/);
  });

  test.each(["Total,,49\n", "\nSource: the register\n"])("%j is left out of a table with no ids", async (below) => {
    expect((await read(save(NAMES + below))).rows).toHaveLength(3);
  });

  test.each([
    [HEADER + RECORDS, "14,,,\n"],
    [HEADER + RECORDS, "36,,,\n"],
    [HEADER + RECORDS, "\n14,,,\n"],
    [HEADER + RECORDS, "\nX,,,\n"],
    [HEADER + RECORDS, "14,Total,,6.25\n"],
    [HEADER + RECORDS, "\nnot known,Gate latch,80,2.00\n"],
    [HEADER + RECORDS, ",Gate latch,,\n"],
    [NAMES, "\nDamson and Sons,,\n"],
    [NAMES, "Total,Paris,49\n"],
    [NAMES, "Total,,900\n"],
    [NAMES, "\nSource Foods,,\n"],
  ])("a sparse or odd last record is kept: case %#", async (table, last) => {
    expect((await read(save(table + last))).rows).toHaveLength(4);
  });

  test("scattered notes below a table with no ids are pointed out", async () => {
    const { rows, warnings } = await read(save(`${NAMES}\nFigures are for May,,ask Ann\n,draft only,\n`));
    expect([rows.length, warnings]).toEqual([
      5,
      expect.stringMatching(/"Figures are for May ask Ann", "draft only".*read as records/),
    ]);
  });

  test("a last record that might be a total is pointed out", async () => {
    expect((await read(save(`${NAMES}Total,,900\n`))).warnings).toMatch(/"Total 900".*read as a record/);
  });

  test.each([
    "firm,town\n\nAlder,York\nBirch,Bath\n",
    "firm,staff\nAlder,3\n\nBirch,unknown\nCedar,4\n",
    "firm,2019,2020\n\nAlder,none,none\nBirch,3,4\n",
  ])("a record below an empty row is no header: case %#", async (csv) => {
    expect((await read(save(csv))).table.columns[0]).toBe("firm");
  });

  test.each([",,mm,GBP\n", "units,-,[mm],(GBP)\n"])("the row %j gives the columns their units", async (units) => {
    const { table, rows, warnings } = await read(save(HEADER + units + RECORDS));
    expect(table.sheet.columns.map(({ unit }) => unit)).toEqual([undefined, undefined, "mm", "GBP"]);
    expect(rows.map(({ length }) => length)).toEqual(["40", "55", "120"]);
    expect(warnings).toMatch(/mm.*GBP.* 2, which was taken for the columns' units/);
  });

  test.each(["A,,,\n", ",,unknown,\n", "10,,mm,\n", ",m,,\n"])("the first record %j is kept", async (first) => {
    expect((await read(save(HEADER + first + RECORDS))).rows).toHaveLength(4);
  });

  test("repeated names are numbered", async () => {
    const { rows, warnings } = await read(save("tel,Tel,tel_2,tel\n1,2,3,4\n"));
    expect(rows).toEqual([{ tel: "1", Tel_3: "2", tel_2: "3", tel_4: "4" }]);
    expect(warnings).toMatch(/"Tel_3", "tel_4"/);
  });
});

test("labels with no header may start with the same id twice", async () => {
  const warnings = [];
  const labels = await readLabels(file("a1,a1\na2,a5\n"), { onWarning: (message) => warnings.push(message) });
  expect([[...labels][0], warnings]).toEqual([{ left: "a1", right: "a1", match: true }, []]);
});

test("a file that is read in blocks loses the same rows, and has the same names and units in each", async () => {
  const chunks = ["ref,size,size\n,cm,kg\n1,2,3\n2,2,3\n", "3,2,3\n".repeat(9), "4,2,3\n".repeat(9), "Total,4,6\n"];
  const blocks = [];
  const text = Readable.from(chunks.map((chunk) => Buffer.from(chunk)));
  await readCsvBlocks("t", text, { onWarning() {} }, 20, (block) => blocks.push(block));
  expect(blocks.map(({ size }) => size)).toEqual([2, 9, 9]);
  expect(blocks[2].columns[2]).toMatchObject({ name: "size_2", unit: "kg" });
});
