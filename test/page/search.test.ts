import fc from "fast-check";
import { expect, it } from "vitest";
import { assemble } from "../../scripts/assemble.js";
import assembled from "../../src/app/page/search/find.json" with { type: "json" };
import { searchRows } from "../../src/app/page/search/search.ts";
import { SearchText } from "../../src/app/page/search/text.ts";
import { check, range } from "../support/property.ts";

const FIELDS = [{ type: "date" }, { type: "phone" }, { type: "address" }] as const;

function searcher(rows: string[][], clusterOf: (row: number) => number | undefined = (row) => row) {
  const text = new SearchText();
  for (const [row, values] of rows.entries()) text.put(row, values);
  return { text, find: (typed: string, limit = 100) => searchRows(text, typed, [...FIELDS], clusterOf, limit) };
}

it("find.json is what find.wat assembles to", async () => {
  expect(assembled).toBe(await assemble("app/page/search/find"));
});

it.each([
  ["(617) 735-0328", ["6177350328", "617.735.0328", "735-0328", "0328", "+1 617 735 0328"]],
  ["ada.king+shop@post.example", ["ADA.KING+SHOP@POST.EXAMPLE", "king+shop", "@post"]],
  ["19800304", ["1980-03-04", "4 March 1980", "04/03/1980", "03/04/1980"]],
  ["12 Main St", ["12 Main Street", "main 12", "12 ma"]],
  ["Zoë O'Néill-Smith", ["zoe oneill", "O’Neill", "neill smith", "eill"]],
  ["Иванова Ольга", ["ольга", "ИВАН", "ванов"]],
  ["北京市朝阳区", ["朝阳", "京"]],
  ["C-00417/b", ["c00417b", "00417", "417"]],
])("finds %j, and no other row, however it is typed", (value, typed) => {
  const { find } = searcher([["Petrov 99", "x"], ["other", value], []]);
  for (const text of [value, ...typed]) expect([text, find(text)]).toEqual([text, [1]]);
  expect([find(" % "), find(`${value} absent`)]).toEqual([[], []]);
});

it("puts the closest first, however many looser fits come before it", () => {
  const loose = range(3000).flatMap(() => [["Joanna Fleet"], ["Anna Leeds"]]);
  const { find } = searcher([...loose, ["Lee", "Ann"], ["Dr Ann Lee"], ["Ann Lee"]]);
  expect(find("ann lee", 5)).toEqual([6002, 6001, 6000, 1, 3]);
});

it("gives a cluster once, and forgets rows that have changed or gone", () => {
  const { text, find } = searcher(
    [["red kettle"], ["kettle"], ["old kettle"], ["gone kettle"]],
    (row) => [7, 7, 8][row],
  );
  expect(find("kettle")).toEqual([1, 2]);
  text.put(2, ["new toaster"]);
  expect([find("old"), find("toaster"), find("gone")]).toEqual([[], [2], []]);
});

it("finds just the rows that have a piece, as a plain search does", () => {
  const word = (minLength: number, maxLength: number) =>
    fc.string({ unit: fc.constantFrom(..."abжз"), minLength, maxLength });
  const rows = fc.array(fc.array(word(0, 40), { maxLength: 4 }), { maxLength: 60, size: "max" });
  const property = fc.property(rows, word(3, 7), (table, piece) => {
    const expected = range(table.length).filter((row) => table[row].some((value) => value.includes(piece)));
    expect(
      searcher(table)
        .find(piece)
        .sort((x, y) => x - y),
    ).toEqual(expected);
  });
  check(property);
});
