import { closeSync, openSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readTable } from "../../src/index.ts";
import { ColumnMaker } from "../../src/read/csv/cells.ts";
import { PartReader } from "../../src/read/csv/part.ts";
import { readTable as readWith } from "../../src/read/index.ts";
import { cellReader } from "../../src/table/column.ts";
import { CsvTokenizer, cellsOf, holdsNothing } from "../../src/table/csv-tokenizer.ts";
import { check, range } from "../support/property.ts";
import { file } from "./files.ts";

describe("the parts of a file", () => {
  const cell = fc.constantFrom(
    ...["", "a", "b", "abcd", "abcde", "é", " x", " ", '""', '"q"', '"a,b"', '"a""b"', '"a\nb"', '"\n"', '"a\r\nb"'],
    ...[' "q"', '"q" ', '"q" x', 'x"y', "```", "\t", "\0", "\x1a", "long".repeat(70)],
  );
  const row = fc.array(cell, { minLength: 1, maxLength: 3 });
  const line = fc.tuple(row, fc.constantFrom("\n", "\n", "\r\n", "\r", "\n\n"));

  it("hold the rows and lines that the tokenizer finds, wherever they are cut", () => {
    const shape = [fc.array(line, { maxLength: 12 }), fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 40 })];
    const property = fc.property(...shape, fc.boolean(), (lines, width, step, isCut) => {
      const whole = `h\n${lines.map(([cells, end]) => cells.slice(0, width).join(",") + end).join("")}`;
      const text = Buffer.from(isCut ? whole.trimEnd() : whole);
      const expected = [];
      const tokenizer = new CsvTokenizer("", ",", (row) => {
        if (row.line > 1 && !holdsNothing(row))
          expected.push([row.line, ...range(width).map((i) => cellsOf(row)[i] ?? "")]);
      });
      tokenizer.write(text);
      tokenizer.end();

      const dialect = { delimiter: ",", headerRow: 1, names: range(width).map(String) };
      const fd = openSync(file(text));
      const reader = new PartReader({ fd, start: 0, end: text.length, dialect });
      const [cells, numbers] = [[], []];
      for (let at = 0, above = 0; at < text.length; ) {
        const part = reader.read(at, Math.min(at + step, text.length), true);
        cells.push(part.cells);
        numbers.push(...part.lines.map((line) => above + line));
        [at, above] = [part.end, above + part.lineBreaks];
      }
      closeSync(fd);
      const maker = new ColumnMaker(cells);
      const readers = range(width).map((i) => cellReader(maker.make("", i)));
      expect(numbers.map((line, row) => [line, ...readers.map((read) => read(row))])).toEqual(expected);
    });
    check(property, 400);
  });
});

describe("a large CSV file", () => {
  const lines = (line) =>
    range(24_000)
      .map((i) => `${i},${line(i)}\n`)
      .join("");
  const filler = "x".repeat(130);
  const plain = `id,name,note\n${lines((i) => `n${i % 977},${filler}`)}`;
  const withTail = (tail) => Buffer.concat([Buffer.from(plain), Buffer.from(tail, "latin1")]);
  const bytesOf = (view) => Buffer.from(view.buffer, view.byteOffset, view.byteLength).toString("latin1");

  async function outcome(read, path, options) {
    const warnings = [];
    try {
      const { sheet } = await read(path, { ...options, onWarning: (message) => warnings.push(message) });
      const columns = sheet.columns.map(({ name, unit, ...arrays }) => [
        name,
        unit,
        ...Object.values(arrays).map(bytesOf),
      ]);
      return { warnings, columns, size: sheet.size, header: sheet.places.header, lines: bytesOf(sheet.places.numbers) };
    } catch (error) {
      return { warnings, error: error.message };
    }
  }

  it.each([
    ["plain rows", true, () => plain],
    [
      "a byte-order mark, a title, short rows and a note",
      true,
      () => `\uFEFFMy list\n\n${plain}24000,é\n\nSource: us\n`,
    ],
    ["rows within quotes", true, () => `id,name,note\n${lines((i) => `"${`7,a,""b""\r\n`.repeat(12)}",n${i}`)}`],
    ["a cell longer than a part", true, () => `${plain}1,"${"a,b and more\n".repeat(190_000)}",c\n2,d,e`],
    ["too many cells", false, () => withTail("1,2,3,4\n")],
    ["an unclosed quote", false, () => withTail('1,"2,3\n4,5,6\n')],
    ["a late code page", false, () => withTail("1,caf\xe9 cr\xe8me,3\n")],
    ["a named code page", false, () => `${plain}1,é,3\n`, { encoding: "latin1" }],
    ["carriage returns alone", false, () => plain.replaceAll("\n", "\r")],
    ["gzip", false, () => gzipSync(plain, { level: 0 })],
  ])("gives what a stream gives, with %s", async (_, inParts, content, options = {}) => {
    const path = file(content());
    const stages = [];
    const found = await outcome(readTable, path, { ...options, onProgress: ({ stage }) => stages.push(stage) });
    expect(found).toEqual(await outcome(readWith, path, options));
    expect(stages.some((stage) => stage.startsWith("sorting"))).toBe(inParts);
  });

  it("is the same on any number of threads", async () => {
    const path = file(plain + lines((i) => `"m\n${i}",${filler}`).repeat(6));
    const [one, three] = [
      await outcome(readTable, path, { threads: 1 }),
      await outcome(readTable, path, { threads: 3 }),
    ];
    expect(one.size).toBe(168_000);
    expect(three).toEqual(one);
  });
});
