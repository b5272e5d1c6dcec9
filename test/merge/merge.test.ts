import { describe, expect, it } from "vitest";
import { recordMerger } from "../../src/merge/merge.ts";
import { planFields } from "../../src/schema/plan.ts";
import { openDataset } from "../../src/table/open-dataset.ts";

/** Merges all the rows of the tables into one record. */
function mergeAll(tables, fields) {
  const dataset = openDataset(tables, { rowIds: true });
  const { columns, merge } = recordMerger(dataset, planFields(dataset, { config: { fields } }), {});
  const cells = merge(new Int32Array(dataset.size).map((_, row) => row));
  return Object.fromEntries(columns.map((name, i) => [name, cells[i]]));
}

describe("merging a cluster", () => {
  it.each([
    ["text", undefined, ["Oak Table", "oak table", "Oak Table", "Oak tabel, used"], "Oak Table"],
    ["name", undefined, ["J Smith", "John Smith", "", "N/A", "N/A"], "John Smith"],
    ["date", undefined, ["2020-03-04", "4 Mar 2020", "2019-01-01", "soon", "soon", "soon"], "2020-03-04"],
    ["money", undefined, ["10.00", "9.50"], "9.50"],
    ["money", "max", ["$9.50", "$10.00", "ask"], "$10.00"],
    ["date", "min", ["2020-03-04", "4 Mar 2019"], "4 Mar 2019"],
    ["text", "longest", ["oak", "oak", "oak table"], "oak table"],
    ["text", "shortest", ["oak", "", "oak table"], "oak"],
    ["email", "all", ["b@x.example", "a@x.example", "B@X.example", ""], "B@X.example | a@x.example"],
    ["text", undefined, ["", ""], ""],
  ])("of %s by the rule %s turns %j into %j, in either order", (type, merge, cells, expected) => {
    for (const order of [cells, cells.toReversed()]) {
      expect(mergeAll({ left: order.map((value) => ({ value })) }, { value: { type, merge } }).value).toBe(expected);
    }
  });

  it("joins the columns of two tables that feed one field, and keeps all others", () => {
    const left = [{ title: "Oak table", who: "Ada Byron", note: "" }];
    const right = [{ name: "Oak table, large", first: "Ada", last: "Byron", Note: "sold" }];
    const fields = {
      title: { type: "text", right: "name" },
      who: { type: "name", right: ["first", "last"] },
    };
    expect(mergeAll({ left, right }, fields)).toEqual({
      title: "Oak table, large",
      who: "Ada Byron",
      note: "sold",
      first: "Ada",
      last: "Byron",
    });
  });
});
