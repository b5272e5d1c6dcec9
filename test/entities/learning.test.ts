import { describe, expect, it, onTestFinished } from "vitest";
import { startService } from "../../bench/service/service.ts";
import { Matcher } from "../../src/index.ts";
import {
  accuracy,
  deduper,
  listening,
  madeUpPeople,
  madeUpShops,
  quiet,
  truePairs,
  withoutEntity,
} from "../matcher/support.ts";
import { bodyOf, TOKEN } from "../server/support.ts";
import { parseCsv, workspace } from "../support/cli.ts";
import { ADA, csvOf, expectRefusal, feedOf, groupsOf, key, opened, replay, sqlOn, tableOf } from "./support.ts";

const LEARNS = /learns its model again/;

/** Made-up people in files that have no duplicates of their own: each person's first row, second row, and so on. */
function cleanFiles(seed, count, repeated) {
  const [files, counts] = [[], new Map()];
  for (const { entity, ...row } of madeUpPeople(seed, count, repeated)) {
    const turn = counts.get(entity) ?? 0;
    counts.set(entity, turn + 1);
    files[turn] = [...(files[turn] ?? []), row];
  }
  return files;
}

const [first, second, third] = cleanFiles(11, 300, 0.7);
const entitiesIn = async (index) => replay(await feedOf(index));
const groupsIn = async (index) => groupsOf(await entitiesIn(index));

/** The groups of an index that gets all the rows in its first add. */
async function groupsAtOnce(rows, options = {}) {
  const index = await opened();
  await index.add(rows, options, quiet);
  return groupsIn(index);
}

/** Whether an add learns. */
async function learns(index, rows, options = {}) {
  const run = listening();
  await index.add(rows, options, run);
  return LEARNS.test(run.warnings.join());
}

async function begunWith(rows, options = {}, path = ":memory:") {
  const index = await opened(path);
  await index.add(rows, options, quiet);
  return index;
}

describe("an index that learned its own model", () => {
  it.each([
    ["as one source", ["--source", "all"], () => ["all.csv"]],
    ["as a source each", [], (names) => [...names, "--within"]],
  ])("ends with the clusters of one match, from clean files %s, and keeps its ids", (_, flags, matched) => {
    const files = { "north.csv": csvOf(first), "south.csv": csvOf(second), "west.csv": csvOf(third) };
    const { ok, read } = workspace({ ...files, "all.csv": csvOf([...first, ...second, ...third]) });
    const exported = () => new Map(parseCsv(ok("index", "export", "i.db").stdout).map((r) => [r.id, r.entity_id]));
    const [start, ...later] = Object.keys(files);
    expect(ok("index", "add", "i.db", start, ...flags).stderr).not.toMatch(LEARNS);
    let held = exported();
    for (const name of later) {
      expect(ok("index", "add", "i.db", name, ...flags).stderr).toMatch(LEARNS);
      const [before, after] = [held, exported()];
      // Only an entity that merges with an older one, or splits, can lose its id.
      const older = groupsOf(new Map([...after].filter(([id]) => before.has(id))));
      const intact = groupsOf(before).flatMap((group) => (older.includes(group) ? group.split(",") : []));
      expect(intact.length).toBeGreaterThan(0.9 * before.size);
      expect(intact.map((id) => after.get(id))).toEqual(intact.map((id) => before.get(id)));
      held = after;
    }

    ok("match", ...matched(Object.keys(files)), "--clusters", "clusters.csv");
    const clusters = parseCsv(read("clusters.csv")).map(({ id, cluster_id }) => [id, cluster_id]);
    expect(groupsOf(held)).toEqual(groupsOf(new Map(clusters)));
    expect(new Set(held.values()).size).toBeLessThan(1.1 * first.length);
  });

  it.each([
    ["one row", first.slice(0, 1), [...first.slice(1), ...second]],
    ["duplicates", [...second, ...third], first],
  ])("learns again after a first add of %s", async (_, start, rest) => {
    const index = await begunWith(start);
    expect(await learns(index, rest)).toBe(true);
    expect(await groupsIn(index)).toEqual(await groupsAtOnce([...start, ...rest]));
  });

  it("learns early where it saw no matches, and only as it grows by a tenth where it saw many", async () => {
    const clean = await begunWith(first);
    expect([await learns(clean, second.slice(0, 10)), await learns(clean, second.slice(10, 20))]).toEqual([
      false,
      true,
    ]);

    const rows = withoutEntity(madeUpPeople(12, 500, 0.9));
    const index = await begunWith(rows.slice(0, 400));
    const learned = [];
    for (let from = 400; from < 500; from += 20) learned.push(await learns(index, rows.slice(from, from + 20)));
    expect(learned).toEqual([false, false, true, false, false]);
    expect(await learns(index, rows)).toBe(false);
  });

  it("learns at a rebuild from rows that were too few for an add to learn from", async () => {
    const [index, rows] = [await begunWith(first), [...first, ...second.slice(0, 10)]];
    expect(await learns(index, rows)).toBe(false);
    await index.rebuild({}, quiet);
    expect(await groupsIn(index)).toEqual(await groupsAtOnce(rows));
    expect(await learns(index, second.slice(10, 20))).toBe(false);
  });

  it("counts updated rows as unseen", async () => {
    const index = await begunWith([...first, ...second.map(({ id }) => ({ id }))]);
    expect(await learns(index, second)).toBe(true);
    expect(await groupsIn(index)).toEqual(await groupsAtOnce([...first, ...second]));
  });

  it("does not hold up a small add to a large index, but says that a rebuild is due", async () => {
    const [large, again] = cleanFiles(13, 2500, 0.05);
    const index = await begunWith(large);
    const due = Math.ceil(large.length / 49);
    expect(await learns(index, again.slice(0, due - 1))).toBe(false);
    const run = listening();
    expect(await index.add([again[due]], {}, run)).toMatchObject({ rebuildDue: true });
    expect(run.warnings).toEqual([expect.stringMatching(/^The index has \d+ records whose .* rebuild is due/)]);
    expect(await index.add(again, {}, quiet)).toMatchObject({ rebuildDue: false });
  });

  it("obeys its verdicts and its config, and does not take later labels for all the matches", async () => {
    const config = { rules: { apartIfDifferent: ["postcode"] } };
    const twins = [ADA, { ...ADA, id: "twin" }];
    const apart = { left: "ada", right: "twin", match: false };
    const index = await begunWith([...first, ...twins], { config, labels: [apart] });
    const joined = { left: first[0].id, right: "stranger" };
    const stranger = { ...first[1], id: "stranger", postcode: first[0].postcode, email: "" };
    expect(await learns(index, [...second, stranger], { labels: [joined] })).toBe(true);
    const labels = [apart, { ...joined, match: true }];
    expect(await groupsIn(index)).toEqual(
      await groupsAtOnce([...first, ...twins, ...second, stranger], { config, labels }),
    );
    expect(await index.entityOf(key("twin"))).not.toBe(await index.entityOf(key("ada")));
    expect(await index.entityOf(key("stranger"))).toBe(await index.entityOf(key(first[0].id)));
    expect(await learns(index, third)).toBe(true);
  });

  it("pairs the columns of a new source that names them otherwise, and refuses one with nothing in common", async () => {
    const { tables, matches } = madeUpShops(14, { both: 150, leftOnly: 30, rightOnly: 30 });
    const index = await begunWith(tables.left, { source: "a", distinct: true });
    const weather = await tableOf("id,rained\n1,true\n2,false\n");
    await expectRefusal(index, () => index.add(weather, { source: "weather" }, quiet), /has no column/);
    const table = await tableOf(JSON.stringify(tables.right), "b.json");
    expect(await learns(index, table, { source: "b", distinct: true })).toBe(true);
    const found = (await groupsIn(index)).flatMap((group) => {
      const [left, right] = group.split(",").map((name) => name.slice(2));
      return right ? { left, right } : [];
    });
    const atOnce = (await (await Matcher.train(tables, quiet)).predict(tables, quiet)).matches;
    expect(accuracy(found, matches).f1).toBeGreaterThan(accuracy(atOnce, matches).f1 - 0.03);
  });

  it("does not come to need a column that it could do without", async () => {
    const lacking = (rows) => tableOf(JSON.stringify(rows.map(({ email: _, ...row }) => row)), "some.json");
    const index = await begunWith(await lacking(first));
    expect(await learns(index, second)).toBe(true);
    expect((await index.describe()).fields.map(({ name }) => name)).toContain("email");
    expect(await index.add(await lacking(third), {}, quiet)).toMatchObject({ added: third.length });
    const nameless = await tableOf("id,email\nx,x@mail.example\n");
    await expectRefusal(index, () => index.add(nameless, {}, quiet), /has no column/);
  });

  it("keeps its model, with a warning, where the config does not suit the new rows", async () => {
    const config = { fields: { surname: { type: "name" }, email: { type: "email" } } };
    const [index, run] = [await begunWith(first, { config }), listening()];
    const rows = second.map(({ id, surname }) => ({ id, surname }));
    expect(await index.add(rows, { source: "other" }, run)).toMatchObject({ added: second.length });
    expect(run.warnings.join()).toMatch(/could not learn its model again.*\n.*"email"/);
  });

  it("stays as it was after a dry run, or an abort once it has learned", async () => {
    const path = workspace().path("i.db");
    const index = await begunWith(first, {}, path);
    const stored = async () => [sqlOn(path, "SELECT * FROM meta"), await feedOf(index)];
    const before = await stored();
    expect(await learns(index, second, { dryRun: true })).toBe(true);
    const controller = new AbortController();
    const onWarning = (message) => LEARNS.test(message) && controller.abort(new Error("enough"));
    await expect(index.add(second, {}, { threads: 1, signal: controller.signal, onWarning })).rejects.toThrow("enough");
    expect(await stored()).toEqual(before);
    expect(await learns(index, second)).toBe(true);
  });

  it("learns again though an earlier release, which counted no unseen rows, wrote it", async () => {
    const path = workspace().path("i.db");
    const index = await begunWith(first, {}, path);
    await index.add(second.slice(0, 10), {}, quiet);
    sqlOn(path, "UPDATE meta SET json = json_remove(json, '$.learning.unseen') WHERE name = 'state'");
    expect(await learns(index, second.slice(10, 20))).toBe(true);
  });
});

describe("an index keeps a model", () => {
  it("that it was given", async () => {
    const index = await opened(":memory:", { matcher: await deduper() });
    await index.add(first.slice(0, 50), {}, quiet);
    const run = listening();
    expect(await index.add([...first, ...second, ...third], {}, run)).toMatchObject({ rebuildDue: true });
    expect(run.warnings.join()).toMatch(/grown from 50 records .* rebuild is due/);
    expect(run.warnings.join()).not.toMatch(LEARNS);
    expect(await index.rebuild({}, quiet)).toMatchObject({ rebuildDue: false });
  });

  it("that it was given after it had learned the same", async () => {
    const { ok } = workspace({ "crm.csv": csvOf(first), "new.csv": csvOf(second), "more.csv": csvOf(third) });
    ok("index", "add", "i.db", "crm.csv");
    ok("match", "crm.csv", "--save-model", "model.json");
    expect(ok("index", "add", "i.db", "new.csv", "--model", "model.json").stderr).not.toMatch(LEARNS);
    expect(ok("index", "add", "i.db", "more.csv").stderr).not.toMatch(LEARNS);
  });

  it("that complete labels taught it", async () => {
    const rows = madeUpPeople(15, 400, 0.7);
    const labels = truePairs(rows.slice(0, 300));
    const index = await begunWith(withoutEntity(rows.slice(0, 300)), { labels });
    expect(await learns(index, withoutEntity(rows.slice(300)))).toBe(false);
  });
});

it("learns again in the service, at the one write that makes it due", async () => {
  const path = workspace().path("i.db");
  await (await begunWith([...first, ...third], {}, path)).close();
  const service = await startService(path, ["--write"], TOKEN);
  onTestFinished(() => service.stop("SIGKILL"));
  const learned = [];
  for (const row of second.slice(0, 30)) {
    const { warnings = [] } = await bodyOf(service.call(`/records/records/${row.id}`, { method: "PUT", body: row }));
    if (LEARNS.test(warnings.join())) learned.push(row.id);
  }
  expect(learned).toHaveLength(1);
});
