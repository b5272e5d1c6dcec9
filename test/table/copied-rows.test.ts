import fc from "fast-check";
import { expect, it } from "vitest";
import { withThreads } from "../../src/runtime/threads/threads.ts";
import { columnOf } from "../../src/table/column.ts";
import { CopiedRows } from "../../src/write/copied-rows.ts";
import { delimitedCell, delimitedChunks } from "../../src/write/delimited.ts";
import { sectionChunks } from "../../src/write/parallel.ts";
import { check, range } from "../support/property.ts";

function expectSameText(cells, delimiter, rawCells) {
  const column = columnOf("", cells);
  const rows = new CopiedRows(function* (writer) {
    const writeCells = writer.cellsOf([column]);
    for (const row of cells.keys()) {
      writeCells(row);
      writer.value(row / 4);
      if (writer.endRow()) yield;
    }
  });
  const plain = cells.map((cell, row) => [cell, row / 4]);
  const lines = [["a", "b"], ...plain].map((row) =>
    row.map((cell) => delimitedCell(cell, delimiter, rawCells)).join(delimiter),
  );
  expect([...rows]).toEqual(plain);
  for (const given of [rows, plain]) {
    const chunks = [...delimitedChunks(["a", "b"], given, { delimiter, rawCells })];
    expect(Buffer.concat(chunks).toString()).toBe(`${lines.join("\n")}\n`);
  }
}

it("copies cells with the quotes and the formula guard that text gets", () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a1 ",;|\t\r\n=+-@é€😀\u00a0'), maxLength: 5 });
  check(fc.property(fc.array(cell), fc.constantFrom(",", "\t"), fc.boolean(), expectSameText));
});

it("guards a formula after every kind of space", () => {
  const spaces = range(0x10000)
    .map((code) => String.fromCharCode(code))
    .filter((text) => /\s/.test(text));
  expectSameText(
    spaces.map((space) => `${space}=1`),
    ",",
    false,
  );
});

it("writes cells longer than a chunk", () => {
  expectSameText(["a".repeat(600_000), "é,".repeat(600_000), "b"], ",", false);
});

it.each([1, 3])("%i threads write sections in order, however many turns they take", async (threads) => {
  const cells = ["plain", 'a "b", c', "=1+1", "", "é".repeat(4000)];
  const quoted = ["plain", '"a ""b"", c"', "'=1+1", "", cells[4]];
  const sizes = { first: 18_000, empty: 0, last: 7 };
  const sections = Object.entries(sizes).map(([name, size]) => ({
    numbers: Int32Array.from(range(size)),
    texts: [name],
    columns: [
      undefined,
      columnOf(
        "",
        range(size).map((row) => cells[(row + (row >> 4)) % 5]),
      ),
    ],
  }));
  const expected = Object.entries(sizes).flatMap(([name, size]) =>
    range(size).map((row) => `${row + 1},${name},,${quoted[(row + (row >> 4)) % 5]}\n`),
  );
  const [chunks, progress] = [[], []];
  await withThreads({ threads, onProgress: ({ done }) => progress.push(done) }, undefined, async (runner) => {
    const dialect = { delimiter: ",", rawCells: false };
    for await (const chunk of sectionChunks([..."abcd"], sections, dialect, runner, "writing")) chunks.push(chunk);
  });
  expect(Buffer.concat(chunks).equals(Buffer.from(`a,b,c,d\n${expected.join("")}`))).toBe(true);
  expect(progress).toEqual(progress.toSorted((x, y) => x - y));
  expect(progress.at(-1)).toBe(18_007);
});
