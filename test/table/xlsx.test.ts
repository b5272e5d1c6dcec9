import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readSheet } from "read-excel-file/node";
import { describe, expect, test } from "vitest";
import { Zip } from "../../src/read/xlsx/zip.ts";
import { checkOutputs } from "../../src/write/check.ts";
import { workspace } from "../support/cli.ts";
import { workbookParts } from "./archive.ts";
import { folder, read, readPath, refusal, workbook, zip } from "./files.ts";
import { writeRows } from "./write-rows.ts";

const text = (value) => `<c t="inlineStr"><is><t>${value}</t></is></c>`;
const row = (...cells) => `<row>${cells.join("")}</row>`;
const oneNumber = (number) => row(text("n")) + row(`<c s="0"><v>${number}</v></c>`);

describe("reading", () => {
  test.each([
    ["00000\\-0000", 5010042, "00501-0042"],
    ["000-00-0000", 1020003, "001-02-0003"],
    ['0#"."##"."##', 70809, "07.08.09"],
    ["[<=9999999]###-####;(###) ###-####", 5550100, "555-0100"],
    ["[<=9999999]###-####;(###) ###-####", 2025550100, "(202) 555-0100"],
    ["[$-409]0000;@", 800, "0800"],
    ["0000", 123456, "123456"],
    ["0000", 1.5, "1.5"],
    ["#,##0.00 DKK", 7.25, "7.25"],
    ['#\\ ##0\\ "kr"', 12000, "12000"],
    ['0 "days"', 3, "3"],
    ["h:mm", 40000.75, "18:00"],
    ["h:mm:ss.00 AM/PM", 0.5, "12:00:00"],
    ["[h]:mm", 2.25, "54:00"],
    ["d mmm yyyy h:mm", 36526.5, "2000-01-01T12:00:00"],
  ])("the format %s gives %d as %s", async (format, number, shown) => {
    expect((await read(workbook(oneNumber(number), { formats: [format] }))).rows).toEqual([{ n: shown }]);
  });

  test("dates count from 1904 despite the second workbookPr of Excel 2013", async () => {
    const settings = '<workbookPr date1904="1"/><extLst><ext><x15:workbookPr chartTrackingRefBase="1"/></ext></extLst>';
    expect((await read(workbook(oneNumber(366), { settings, formats: ["d/m/yy"] }))).rows).toEqual([
      { n: "1905-01-01" },
    ]);
  });

  const formulas = (results, settings) => {
    const rows = results.map((result) => row(text("Ann"), `<c${result}</c>`));
    return read(workbook(row(text("name"), text("due")) + rows.join(""), { settings }));
  };
  const result = (value) => `><f>A1</f><v>${value}</v>`;
  const UNCALCULATED = '<calcPr fullCalcOnLoad="1"/>';

  test.each([
    [["><f>A1</f>", result("")], ""],
    [[result(0), result(0)], UNCALCULATED],
  ])("formulas with no result are missing, and announced: case %#", async (results, settings) => {
    const { rows, warnings } = await formulas(results, settings);
    expect(rows.map(({ due }) => due)).toEqual(["", ""]);
    expect(warnings).toMatch(/no saved result in "due".*Open the file.*save/);
  });

  test.each([
    [[result(0), result(0)], "", ["0", "0"]],
    [[result(0), result(4)], UNCALCULATED, ["0", "4"]],
    [[` t="str"${result("")}`], "", [""]],
  ])("a real result of zero or of no text stays: case %#", async (results, settings, cells) => {
    const { rows, warnings } = await formulas(results, settings);
    expect([rows.map(({ due }) => due), warnings]).toEqual([cells, ""]);
  });

  const PARTS = workbookParts(row(text("n")) + row(text("Åse")));
  const root = (target) =>
    `<Relationships><Relationship Id="r" Type="x/officeDocument" Target="${target}"/></Relationships>`;

  test.each(["", "data/books/"])("the workbook may have any name, in the folder %j", async (place) => {
    const archive = zip({
      "_rels/.rels": root(`/${place}main.xml`),
      [`${place}main.xml`]: PARTS["xl/workbook.xml"],
      [`${place}_rels/main.xml.rels`]: PARTS["xl/_rels/workbook.xml.rels"],
      [`${place}s.xml`]: PARTS["xl/s.xml"],
    });
    expect((await read(archive)).rows).toEqual([{ n: "Åse" }]);
  });

  test.each([
    (xml) => Buffer.from(`\uFEFF${xml}`, "utf16le"),
    (xml) => Buffer.from(`\uFEFF${xml}`, "utf16le").swap16(),
    (xml) => Buffer.from(xml, "utf16le"),
  ])("its parts may be in UTF-16: case %#", async (encode) => {
    const parts = Object.fromEntries(Object.entries(PARTS).map(([name, xml]) => [name, encode(xml)]));
    expect((await read(zip(parts))).rows).toEqual([{ n: "Åse" }]);
  });

  test("a part that fails its checksum is refused", async () => {
    const archive = zip(PARTS);
    archive[archive.lastIndexOf("PK\x01\x02") + 16] ^= 1;
    await expect(read(archive)).rejects.toMatchObject(refusal(/damaged.*checksum/));
  });

  test.each([
    [".ods", zip({ mimetype: "application/vnd.oasis.opendocument.spreadsheet", "content.xml": "<a/>" })],
    [".xlsb", zip({ "_rels/.rels": root("xl/workbook.bin"), "xl/workbook.bin": "" })],
    [".xls", Buffer.from("d0cf11e0a1b11ae1", "hex")],
  ])("a %s file is named as such, with the remedy", async (kind, content) => {
    await expect(read(content)).rejects.toMatchObject(refusal(new RegExp(`\\(${kind}\\).*save it as .xlsx`, "s")));
  });
});

describe("writing", () => {
  const target = () => join(folder(), "out.xlsx");

  test("text stays text and numbers numbers, for another reader too", async () => {
    const rows = [
      ["007", "=1+1", 0.25],
      ["2020-01-02", "<Zoë> & 😀\nCo", 1],
    ];
    const path = target();
    await writeRows(path, ["id", "@name", "score"], rows);
    expect(await readSheet(path)).toEqual([["id", "@name", "score"], ...rows]);
  });

  test("the header is frozen, any text comes back, and the bytes are the same each time", async () => {
    const cells = Array.from({ length: 3000 }, (_, i) => ` a\r\n\x07_x0041_\uFFFF${i} `);
    const paths = [target(), target()];
    for (const path of paths)
      await writeRows(
        path,
        ["n"],
        cells.map((cell) => [cell]),
      );
    expect((await readPath(paths[0])).rows.map(({ n }) => n)).toEqual(cells);
    expect(readFileSync(paths[0]).equals(readFileSync(paths[1]))).toBe(true);
    let xml = "";
    for await (const chunk of (await Zip.open("", readFileSync(paths[0]))).read("xl/worksheets/sheet1.xml"))
      xml += chunk;
    expect(xml).toMatch(/<pane ySplit="1"[^>]* state="frozen"/);
  });

  test.each([
    ["rows", () => Array(1_048_576).fill([""]), /more than 1,048,576 rows.*\.csv/s],
    ["a cell", () => [["x".repeat(32_768)]], /32,767 characters in "n" on row 2/],
  ])("Excel's limit on %s is refused, and leaves no file", async (_, rows, message) => {
    const place = folder();
    await expect(writeRows(join(place, "out.xlsx"), ["n"], rows())).rejects.toMatchObject(refusal(message));
    expect(readdirSync(place)).toEqual([]);
  });

  test.each(["xls", "ods"])("an output in .%s is refused before any work", async (kind) => {
    await expect(checkOutputs([join(folder(), `out.${kind}`)], [])).rejects.toMatchObject(refusal(/\.xlsx/));
  });

  test("the command writes its three outputs as workbooks", async () => {
    const fixture = (name) => join(import.meta.dirname, "../fixtures/format-1", name);
    const { ok, path, rows } = workspace();
    const outputs = ["out", "clusters", "merged"];
    for (const kind of ["csv", "xlsx"]) {
      const flags = outputs.flatMap((name) => [`--${name}`, `${name}.${kind}`]);
      ok("predict", fixture("people.csv"), "--model", fixture("people.model.json"), "--raw-cells", ...flags);
    }
    for (const name of outputs) expect((await readPath(path(`${name}.xlsx`))).rows).toEqual(rows(`${name}.csv`));
  });
});
