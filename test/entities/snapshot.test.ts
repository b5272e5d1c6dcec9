import { describe, expect, it } from "vitest";
import { quiet } from "../matcher/support.ts";
import {
  ADA,
  expectRefusal,
  feedOf,
  indexOf,
  key,
  NUMBERED,
  recordsIn,
  replay,
  STRANGERS,
  tableOf,
} from "./support.ts";

const snapshot = { source: "crm", snapshot: true };

describe("a snapshot", () => {
  it("removes what it lacks, from its own source alone, and the feed follows", async () => {
    const index = await indexOf({ crm: NUMBERED, shop: STRANGERS });
    const rows = [...NUMBERED.slice(3), ADA];
    expect(await index.add(rows, snapshot, quiet)).toMatchObject({ added: 1, unchanged: 9, removed: 3, records: 22 });
    const expected = [...rows.map(({ id }) => `crm ${id}`), ...STRANGERS.map(({ id }) => `shop ${id}`)].sort();
    expect(Object.keys(await recordsIn(index)).sort()).toEqual(expected);
    expect([...replay(await feedOf(index)).keys()].sort()).toEqual(expected);
  });

  it("leaves an entity its id where a new row takes the place of a departed one", async () => {
    const index = await indexOf({ crm: [...NUMBERED, ADA] });
    const before = await index.entityOf(key("ada", "crm"));
    await index.add([...NUMBERED, { ...ADA, id: "ada-2" }], snapshot, quiet);
    expect(await index.entityOf(key("ada-2", "crm"))).toBe(before);
    expect(await index.entityOf(key("ada", "crm"))).toBeUndefined();
  });

  it("only counts in a dry run", async () => {
    const index = await indexOf({ crm: NUMBERED });
    expect(await index.add(NUMBERED.slice(2), { ...snapshot, dryRun: true }, quiet)).toMatchObject({ removed: 2 });
    expect((await index.summary()).records).toBe(12);
  });

  it.each([
    ["is empty", [], /has no records, so as a snapshot it would remove them all/],
    ["is cut short", NUMBERED.slice(0, 5), /would remove 7 of the 12 records of the source "crm".*--force/s],
    ["has other ids", STRANGERS.map((row) => ({ ...row, id: `x${row.id}` })), /would remove 12 of the 12/],
    ["has strangers under the same ids", STRANGERS.slice(1), /would replace 11 records.*--force/s],
    ["has no ids", NUMBERED.map(({ id, ...row }) => row), /id/],
  ])("is refused if it %s", async (_, rows, message) => {
    const index = await indexOf({ crm: NUMBERED });
    const table = rows.length > 0 ? await tableOf(rows) : rows;
    await expectRefusal(index, () => index.add(table, snapshot, quiet), message);
  });

  it("removes most records if it is forced", async () => {
    const index = await indexOf({ crm: NUMBERED });
    expect(await index.add(NUMBERED.slice(0, 5), { ...snapshot, force: true }, quiet)).toMatchObject({
      removed: 7,
      records: 5,
    });
  });
});
