import { describe, expect, it } from "vitest";
import { readLabels } from "../../src/index.ts";
import { deduper, listening, quiet } from "../matcher/support.ts";
import { file } from "../table/files.ts";
import {
  ADA,
  csvOf,
  expectRefusal,
  indexOf,
  key,
  NUMBERED,
  opened,
  recordsIn,
  renamed,
  STRANGERS,
  tableOf,
  withModel,
} from "./support.ts";

async function adding(index, content, options = {}) {
  const run = listening();
  const update = await index.add(await tableOf(content), options, run);
  return { ...update, warnings: run.warnings.join("\n") };
}

const refused = (index, content, options, message) =>
  expectRefusal(index, () => adding(index, content, options), message);
const withoutIds = (rows) => rows.map(({ id: _, ...row }) => row);
const withIds = (rows, idOf) => rows.map((row) => ({ ...row, id: idOf(row.id) }));

describe("a later table must name its records as its source does", () => {
  it.each([
    ["another column of ids", renamed(STRANGERS, "id", "line_id"), {}, /has its ids in "line_id", but .* by "id"/],
    ["that column, named", renamed(STRANGERS, "id", "line_id"), { id: "line_id" }, /would replace 12 records/],
    [
      "another column beside its own",
      NUMBERED.map((row) => ({ ...row, ref: `x${row.id}` })),
      { id: "ref" },
      /is to go by "ref"/,
    ],
    ["row numbers", STRANGERS, { rowIds: true }, /Leave --row-ids out/],
    ["a rounded id", [{ ...ADA, id: "1.2E+11" }], {}, /"1.2E\+11" on line 2, which has lost its last digits/],
    ["decimal points", withIds(NUMBERED, (id) => `${id}.0`), {}, /"1.0" on line 2, where the source "crm" has "1"/],
    ["zeros in front", withIds(NUMBERED, (id) => `00${id}`), {}, /"001" on line 2, where the source "crm" has "1"/],
  ])("%s is refused", async (_, rows, options, message) => {
    await refused(await indexOf({ crm: NUMBERED }), rows, options, message);
  });

  it("ids that have lost their zeros are refused, and a stranger under such an id is warned of", async () => {
    const index = await indexOf({ crm: withIds(NUMBERED, (id) => id.padStart(5, "0")) });
    await refused(index, NUMBERED, {}, /"1" on line 2, where the source "crm" has "00001".*\n.*spreadsheet/);
    expect(await adding(index, [{ ...ADA, id: "7" }])).toMatchObject({
      added: 1,
      warnings: expect.stringContaining('"00007"'),
    });
  });

  it("ids are refused for a source that goes by row number", async () => {
    await refused(await indexOf({ crm: withoutIds(NUMBERED) }), STRANGERS, {}, /names its records by row number/);
  });

  it("a renamed column serves if it is named, and holds the same records", async () => {
    const index = await indexOf({ crm: NUMBERED });
    const rows = renamed([...NUMBERED, { ...ADA, id: "13" }], "id", "customer_no");
    expect(await adding(index, rows, { id: "customer_no" })).toMatchObject({ added: 1, unchanged: 12, warnings: "" });
  });

  it("an id that is padded, or guarded as in an export, is the stored one", async () => {
    const index = await indexOf({ crm: [{ ...ADA, id: "=1" }, NUMBERED[1]] });
    const rows = [
      { ...ADA, id: "'=1", town: "Ely" },
      { ...NUMBERED[1], id: "2 " },
    ];
    expect(await adding(index, rows)).toMatchObject({ added: 0, updated: 1, unchanged: 1 });
    expect((await recordsIn(index))["crm =1"].town).toBe("Ely");
  });

  it("records that are replaced by strangers are warned of", async () => {
    expect((await adding(await indexOf({ crm: NUMBERED }), STRANGERS)).warnings).toMatch(
      /replaces 12 records of the source "crm" with quite other values/,
    );
  });

  it("an export of several sources is refused", async () => {
    const index = await indexOf({ crm: NUMBERED, shop: STRANGERS });
    await refused(index, [{ source: "shop", ...STRANGERS[0] }], { source: "crm" }, /has rows of "shop"/);
  });
});

describe("a source", () => {
  it("is the same in any case, wherever it is named", async () => {
    const index = await indexOf({ crm: NUMBERED });
    expect(await adding(index, NUMBERED, { source: "CRM" })).toMatchObject({ unchanged: 12, records: 12 });
    await index.judge([{ left: key("1", "Crm"), right: key("2", "crm"), match: true }], quiet);
    expect(await index.entityOf(key("1", "CRM"))).toBe(await index.entityOf(key("2", "crm")));
  });

  it("that is new is warned of if it has an old one's records, or nearly its name", async () => {
    const index = await indexOf({ customers: NUMBERED });
    expect((await adding(index, NUMBERED, { source: "today" })).warnings).toMatch(/"customers" has the same records/);
    expect((await adding(index, [ADA], { source: "custmers" })).warnings).toMatch(/not the same as "customers"/);
    expect((await adding(index, STRANGERS, { source: "shop" })).warnings).toBe("");
  });
});

describe("a column", () => {
  const noted = NUMBERED.map((row) => ({ ...row, notes: `note ${row.id}` }));

  it("is the same however its header is spelt", async () => {
    const index = await indexOf({ crm: noted });
    const before = await recordsIn(index);
    const rows = renamed(renamed(noted, "first_name", "First Name"), "date_of_birth", "dateOfBirth");
    expect(await adding(index, rows)).toMatchObject({ unchanged: 12, warnings: "" });
    expect(await recordsIn(index)).toEqual(before);
  });

  it("that a file lacks keeps its stored values, and one that an object lacks is emptied with a warning", async () => {
    const [index, run] = [await indexOf({ crm: noted }), listening()];
    expect(await adding(index, [{ ...NUMBERED[0], town: "Ely" }, NUMBERED[1]])).toMatchObject({
      ...{ updated: 1, unchanged: 1 },
      warnings: expect.stringMatching(/lacks "notes", so its records keep/),
    });
    await index.add([NUMBERED[2]], {}, run);
    expect(run.warnings).toEqual([expect.stringMatching(/lacks "notes", so the stored values there were emptied/)]);
    expect(await recordsIn(index)).toMatchObject({ "crm 1": { town: "Ely", notes: "note 1" }, "crm 3": { notes: "" } });
  });

  it("that is misspelt is refused, and one that is new is named", async () => {
    const index = await indexOf({ crm: noted });
    await refused(index, renamed(noted, "notes", "note"), {}, /column "note".*Did you mean "notes"/);
    await expectRefusal(
      index,
      () => index.add(renamed([ADA], "surname", "surnme"), { source: "new" }, quiet),
      /"surname"/,
    );
    expect((await adding(index, [{ ...noted[0], note: "x" }])).warnings).toMatch(
      /the column "note", which the source "crm" did not have/,
    );
  });
});

describe("labels", () => {
  const labelsOf = (text) => readLabels(file(text, "labels.csv"), quiet);

  it.each([
    "shop_id,crm_id,label\n1,2,1",
    "crm_id,shop_id,label\n2,1,1",
    "left_source,left_id,right_source,right_id,label\nShop,1,CRM,2,1",
    "right_source,left_source,left_id,right_id,label\ncrm,shop,1,2,1",
  ])("headed %j join the records that they name, where ids overlap", async (text) => {
    const index = await indexOf({ crm: NUMBERED, shop: STRANGERS });
    await index.add([], { source: "crm", labels: await labelsOf(text) }, quiet);
    expect(await index.verdicts()).toEqual([{ left: key("2", "crm"), right: key("1", "shop"), match: true }]);
  });

  it("that contradict each other or a stored verdict are refused by their lines", async () => {
    const index = await indexOf({ crm: NUMBERED });
    await index.judge([{ left: key("2", "crm"), right: key("3", "crm"), match: true }], quiet);
    const labels = await labelsOf("left_id,right_id,label\n1,2,1\n7,8,1\n1,3,0");
    await expectRefusal(
      index,
      () => index.add([], { labels }, quiet),
      /"1" = "2" on line 2 of \S+, "2" = "3"\.\n.*line 4/,
    );
  });

  it.each(["with the rows", "later"])(
    "give identical rows of a distinct source their own partners, %s",
    async (when) => {
      const index = await opened(":memory:", { matcher: await deduper() });
      const labels = [0, 1, 2].map((i) => ({ left: `l${i}`, right: `r${i}`, match: true }));
      await index.add(
        [0, 1, 2].map((i) => ({ ...ADA, id: `l${i}` })),
        { source: "a", distinct: true },
        quiet,
      );
      const right = [0, 1, 2].map((i) => ({ ...ADA, id: `r${i}`, street: `${i} Mill Road` }));
      await index.add(right, { source: "b", distinct: true, labels: when === "later" ? undefined : labels }, quiet);
      for (const i of when === "later" ? [0, 1, 2] : []) {
        await index.judge([{ left: key(`l${i}`, "a"), right: key(`r${i}`, "b"), match: true }], quiet);
      }
      for (const step of [() => {}, () => index.rebuild({}, quiet)]) {
        await step();
        for (const i of [0, 1, 2]) {
          const { records } = await index.entity(await index.entityOf(key(`l${i}`, "a")));
          expect(records.map(({ id }) => id)).toEqual([`l${i}`, `r${i}`]);
        }
      }
    },
  );
});

describe("selfsame index add", () => {
  async function withCrm() {
    const space = await withModel();
    space.write("crm.csv", csvOf(NUMBERED));
    space.ok("index", "add", "i.db", "crm.csv", "--model", "model.json");
    return space;
  }

  it("says what it adds, changes and removes, and the same in a dry run, which leaves every byte", async () => {
    const { ok, json, write, read, list } = await withCrm();
    write("crm.csv", csvOf([{ ...NUMBERED[0], town: "Ely" }, NUMBERED[1], ADA]));
    write("gone.csv", "id\n4\n5\n");
    const before = [read("i.db"), list()];
    const lines = '\n  crm: new "ada"\n  crm: changed "1", in "town"\n';
    expect(ok("index", "add", "i.db", "crm.csv", "--dry-run").stderr).toMatch(
      new RegExp(`^Would add 1 record, update 1 and leave 1 unchanged.*Nothing was changed.${lines}$`),
    );
    expect(ok("index", "remove", "i.db", "gone.csv", "--dry-run").stderr).toMatch(
      /^Would remove 2 records.*\n {2}crm: removed "4", "5"\n$/,
    );
    expect(json("index", "add", "new/j.db", "crm.csv", "--model", "model.json", "--dry-run")).toMatchObject({
      added: 3,
      dryRun: true,
    });
    expect([read("i.db"), list()]).toEqual(before);
    expect(ok("index", "add", "i.db", "crm.csv").stderr).toMatch(
      new RegExp(`^Added 1 record, updated 1 and left 1 unchanged.*${lines}$`),
    );
  });

  it("takes CRM.csv for crm, and asks about a copy of its file", async () => {
    const { json, run, write } = await withCrm();
    for (const name of ["CRM.csv", "crm (1).csv", "crm - Copy.csv"]) write(name, csvOf(NUMBERED));
    expect(json("index", "add", "i.db", "CRM.csv")).toMatchObject({ records: 12, unchanged: 12 });
    for (const name of ["crm (1).csv", "crm - Copy.csv"]) {
      expect(run("index", "add", "i.db", name)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining('Give --source "crm"'),
      });
    }
  });

  it("names an id that two of its files have, and gives each file the source that is named for it", async () => {
    const { ok, write } = await withCrm();
    write("mon.csv", csvOf([ADA]));
    write("tue.csv", csvOf([NUMBERED[0], { ...ADA, town: "Ely" }]));
    const { stderr, stdout } = ok("index", "add", "i.db", "mon.csv", "tue.csv", "--source", "crm", "--json");
    expect(stderr).toMatch(/mon.csv and tue.csv share 1 id, such as "ada" on line 2 and on line 3/);
    expect(JSON.parse(stdout)).toMatchObject({ added: 1, updated: 0, records: 13 });
    expect(ok("index", "add", "i.db", "mon.csv", "tue.csv", "--source", "a", "--source", "b").stderr).toMatch(
      /a: new .*\n {2}b: new /,
    );
  });

  it("reads labels by their header, whichever table comes first", async () => {
    const { ok, write, path } = await withModel();
    write("crm.csv", csvOf(NUMBERED));
    write("shop.csv", csvOf(STRANGERS));
    write("labels.csv", "shop_id,crm_id,label\n1,2,1\n");
    ok("index", "add", "i.db", "crm.csv", "shop.csv", "--labels", "labels.csv", "--model", "model.json");
    expect(await (await opened(path("i.db"))).verdicts()).toEqual([
      { left: key("2", "crm"), right: key("1", "shop"), match: true },
    ]);
  });
});
