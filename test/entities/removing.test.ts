import { describe, expect, it } from "vitest";
import { listening, quiet } from "../matcher/support.ts";
import { expectRefusal, indexOf, NUMBERED, people, recordsIn, renamed, STRANGERS, tableOf } from "./support.ts";

/** The names of the records that removing a table takes away, and its warnings. */
async function removing(index, content, options = {}) {
  const [before, run] = [Object.keys(await recordsIn(index)), listening()];
  const { removed } = await index.remove(await tableOf(content), options, run);
  const after = await recordsIn(index);
  const gone = before.filter((name) => !(name in after)).sort();
  expect(removed).toBe(gone.length);
  return { gone, warnings: run.warnings.join("\n") };
}

const refused = (index, content, options, message) =>
  expectRefusal(index, async () => index.remove(await tableOf(content), options, quiet), message);

describe("a removal takes just the records that it names", () => {
  it.each([
    ["under the source's own header", "id\n3\n5\n"],
    ["under that header in another case", "ID \n3\n5\n"],
    ["with no header", "3\n5\n"],
    ["with an id twice", "id\n3\n5\n3\n"],
    ["beside other columns", "reason,id\nmoved,3\nasked,5\n"],
    ["padded", "id\n 3\n5 \n"],
    ["with their source, in any case", "source,id\ncrm,3\nCRM,5\n"],
    ["as whole rows", [NUMBERED[2], { ...NUMBERED[4], town: "Umbleby" }]],
  ])("%s", async (_, content) => {
    expect((await removing(await indexOf({ crm: NUMBERED }), content)).gone).toEqual(["crm 3", "crm 5"]);
  });

  it("from a file of one line, or one whose first id is gone already", async () => {
    const index = await indexOf({ crm: people.slice(0, 9) });
    expect((await removing(index, "c2\n")).gone).toEqual(["crm c2"]);
    expect(await removing(index, "c2\nc3\n")).toEqual({ gone: ["crm c3"], warnings: expect.stringContaining('"c2"') });
  });

  it("under any header, if they are no numbers", async () => {
    expect((await removing(await indexOf({ crm: people.slice(0, 9) }), "customer\nc4\n")).gone).toEqual(["crm c4"]);
  });

  it("under the header that the call names", async () => {
    expect((await removing(await indexOf({ crm: NUMBERED }), "who\n4\n", { id: "who" })).gone).toEqual(["crm 4"]);
  });

  it("from the sources that its rows name, or of those from the one that the call names", async () => {
    const both = () => indexOf({ crm: renamed(NUMBERED, "id", "customer_id"), shop: STRANGERS });
    const content = "entity_id,source,id\n1,shop,3\n2,crm,5\n";
    expect((await removing(await both(), content)).gone).toEqual(["crm 5", "shop 3"]);
    expect(await removing(await both(), content, { source: "crm" })).toEqual({
      gone: ["crm 5"],
      warnings: expect.stringMatching(/1 row of other sources than "crm"/),
    });
  });

  it("by the row numbers that it lists, or by its rows' places if they are the source's own", async () => {
    const rows = NUMBERED.map(({ id: _, ...row }) => row);
    const index = await indexOf({ crm: rows });
    expect((await removing(index, "row\n7\n9\n", { rowIds: true })).gone).toEqual(["crm 7", "crm 9"]);
    await refused(index, rows.slice(3, 5), { rowIds: true }, /quite other values .* under the same number/);
    expect((await removing(index, rows.slice(0, 2), { rowIds: true })).gone).toEqual(["crm 1", "crm 2"]);
  });

  it("and says so if that is none", async () => {
    expect(await removing(await indexOf({ crm: NUMBERED }), "id\n")).toEqual({
      gone: [],
      warnings: expect.stringContaining("names no record"),
    });
  });

  it("where records have a column called source of their own", async () => {
    const leads = NUMBERED.map((row, i) => ({ ...row, source: i === 0 ? "shop" : "web" }));
    const index = await indexOf({ crm: leads, shop: STRANGERS });
    await refused(index, leads.slice(0, 2), { source: "crm" }, /may name the index's sources, or be the records' own/);
    expect((await removing(index, leads.slice(1, 2), { source: "crm" })).gone).toEqual(["crm 2"]);
  });
});

it.each([
  [
    "the numbers of clusters",
    "cluster_id\n1\n2\n",
    {},
    /has "cluster_id", but the source "crm" names its records by "id"/,
  ],
  ["the numbers of entities", "entity_id\n1\n2\n", {}, /name it with --id/],
  ["other numbers", "order_no\n1\n2\n", {}, /name it with --id/],
  ["another table's ids", "line_id,amount\n1,20\n2,30\n", {}, /name it with --id/],
  ["row numbers in place of its ids", "id\n7\n9\n", { rowIds: true }, /Leave --row-ids out/],
  ["a source that is not there", "source,id\ncrm,1\nshop,2\n", {}, /source "shop" on line 3/],
  ["a misspelt source", "id\n1\n", { source: "crn" }, /Did you mean "crm"/],
  ["other people under the same ids", STRANGERS, {}, /12 rows with quite other values/],
  ["a row with no id", "id,why\n1,moved\n,left\n", {}, /no id on line 3/],
  ["a rounded id", "id\n1\n1.2E+11\n", {}, /"1.2E\+11" on line 3 .*lost its last digits/],
  ["an id with a decimal point", "id\n1.0\n", {}, /"1.0" on line 2 .*has "1"/],
  [
    "a lookup's look-alikes",
    "query_id,entity_id,source,id,score,match\nq,1,crm,1,0.1,false\n",
    {},
    /line 2 is no match/,
  ],
  ["a misspelt option", "id\n1\n", { dryrun: true }, /Did you mean "dryRun"/],
])("a removal of %s is refused", async (_, content, options, message) => {
  await refused(await indexOf({ crm: NUMBERED }), content, options, message);
});

it("a removal of ids that have lost their zeros is refused", async () => {
  const index = await indexOf({ crm: NUMBERED.map((row) => ({ ...row, id: row.id.padStart(2, "0") })) });
  await refused(index, "id\n12\n1\n", {}, /"1" on line 3 .*where the source "crm" has "01"/);
});

it("a dry run gives the figures of the removal, and removes nothing", async () => {
  const index = await indexOf({ crm: NUMBERED });
  const before = await recordsIn(index);
  const tried = await index.remove([1, 2], { dryRun: true }, quiet);
  expect(await recordsIn(index)).toEqual(before);
  expect(await index.remove([1, 2], {}, quiet)).toEqual({ ...tried, removed: 2 });
});
