import { describe, expect, test } from "vitest";
import { distinctCount } from "../../src/table/column.ts";
import { idReader, rowFinder, subset } from "../../src/table/dataset.ts";
import { openDataset } from "../../src/table/open-dataset.ts";
import { read } from "./files.ts";

const withColumns = (...names) =>
  ["1", "2", "3"].map((value) => Object.fromEntries(names.map((name) => [name, value])));
const idName = (left, ids) => openDataset({ left }, ids).sources[0].idColumn?.name;
const idsOf = (dataset) => Array.from({ length: dataset.size }, (_, row) => idReader(dataset)(row));

describe("the id column", () => {
  test.each([
    [["name", "ID", "customer_id"], "ID"],
    [["rec_id", "soc_sec_id"], "rec_id"],
    [["email", "customerId"], "customerId"],
    [["name", "index"], "index"],
    [["email", "ssn", "title", "sku", "tax_id", "paid"], undefined],
  ])("among %j is %s, in any order", (names, expected) => {
    expect(idName(withColumns(...names))).toBe(expected);
    expect(idName(withColumns(...names.toReversed()))).toBe(expected);
  });

  test("is not a reference to something else, nor an excluded column", () => {
    expect(idName([{ shop_id: 1 }, { shop_id: 1 }, { shop_id: 2 }])).toBeUndefined();
    expect(idName(withColumns("person_id"), { exclude: ["Person_ID"] })).toBeUndefined();
  });

  test("may be named for each side, or left for row numbers", () => {
    const tables = { left: [{ id: "a", sku: "s" }], right: [{ id: "b" }] };
    expect(idsOf(openDataset(tables, { id: { left: " SKU" } }))).toEqual(["s", "b"]);
    expect(idsOf(openDataset(tables, { rowIds: true }))).toEqual(["1", "1"]);
  });

  test("is refused with both lines if it repeats", async () => {
    const { table } = await read('id,name\n1042,"A\nB"\n\n7,C\n1042,D\n');
    expect(() => openDataset({ left: table })).toThrow(
      /table.csv has the id "1042" twice, on lines 2 and 6.*--row-ids/s,
    );
  });

  test("is refused if it has a gap, is absent, or could be either of two", () => {
    expect(() => idName([{ id: 1 }, { id: " " }])).toThrow(/no id in the column "id" on record 2/);
    expect(() => idName(withColumns("a"), { id: "b" })).toThrow(/no column "b".*--id one of "a"/s);
    expect(() => idName(withColumns("order_id", "user_id"))).toThrow(/several columns.*--id/s);
  });
});

test("ids are found exactly, and otherwise as we or a spreadsheet may have rewritten them", () => {
  const ids = ["007", "7", "__proto__", "=1+1", " padded ", "e\u0301", "7 "];
  const find = rowFinder(openDataset({ left: ids.map((id) => ({ id })) }).sources[0]);
  expect(ids.map(find)).toEqual([0, 1, 2, 3, 4, 5, 6]);
  expect(["'=1+1", "padded", "é", "7.0", "07", "constructor"].map(find)).toEqual([3, 4, 5, 1, undefined, undefined]);
});

test("row numbers are ids from 1 to the last", () => {
  const find = rowFinder(openDataset({ left: withColumns("a") }).sources[0]);
  expect(["1", "3", "0", "4", "01", ""].map(find)).toEqual([0, 2, undefined, undefined, undefined, undefined]);
});

test("a subset keeps its ids and only its own values", () => {
  const whole = openDataset({ left: withColumns("a"), right: [{ id: "x" }, { id: "y" }] });
  const part = subset(whole, Int32Array.of(1, 2, 4));
  expect([idsOf(part), part.starts[1]]).toEqual([["2", "3", "y"], 2]);
  expect(distinctCount(part.sources[0].sheet.columns[0])).toBe(2);
  expect(rowFinder(part.sources[0])("3")).toBe(1);
  expect(idsOf(subset(part, Int32Array.of(1, 2)))).toEqual(["3", "y"]);
});
