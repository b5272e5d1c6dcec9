import { describe, expect, it } from "vitest";
import { rowOfKey } from "../../src/entities/directory.ts";
import { explainPair } from "../../src/entities/read/explain.ts";
import { EntityIndex, InputError, Matcher } from "../../src/index.ts";
import { customers, deduper, linker, listening, quiet, shopMatches, shops } from "../matcher/support.ts";
import { workspace } from "../support/cli.ts";
import { sum } from "../support/property.ts";
import { ADA, BRUNO, feedOf, filled, groupsOf, key, opened, people, replay } from "./support.ts";

const groupsIn = async (index) => groupsOf(replay(await feedOf(index)));
const kinds = async (index, { since }) =>
  (await feedOf(index, since)).map(({ change, id }) => `${change} ${id ?? ""}`.trim());

function predicted({ clusters }, [left, right = ""]) {
  const names = (cluster) => [
    ...cluster.left.map((id) => `${left} ${id}`),
    ...cluster.right.map((id) => `${right} ${id}`),
  ];
  return clusters.map((cluster) => names(cluster).sort().join()).sort();
}

const shareIn = (groups, others) => groups.filter((group) => others.includes(group)).length / groups.length;

const explained = (index, ...ids) =>
  index.file.read((snapshot) =>
    explainPair(
      snapshot,
      ids.map((id) => rowOfKey(snapshot, key(id))),
    ),
  );

describe("an index", () => {
  it("has the clusters of predict when filled at once, nearly those in batches, and those again once rebuilt", async () => {
    const expected = predicted(await (await deduper()).predict({ left: people }, quiet), ["records"]);
    expect(await groupsIn(await filled())).toEqual(expected);

    const index = await filled(people.slice(0, 100));
    for (let from = 100; from < people.length; from += 100) await index.add(people.slice(from, from + 100), {}, quiet);
    expect(shareIn(await groupsIn(index), expected)).toBeGreaterThan(0.98);
    await index.rebuild({}, quiet);
    expect(await groupsIn(index)).toEqual(expected);
    const { since, sequence } = await index.rebuild({}, quiet);
    expect(sequence).toBe(since);
  });

  it("links two distinct sources as predict does, whichever comes first", async () => {
    const matcher = await linker();
    const expected = predicted(await matcher.predict(shops, quiet), ["a", "b"]);
    const index = await opened(":memory:", { matcher });
    await index.add(shops.right, { source: "b", distinct: true }, quiet);
    await index.add(shops.left, { source: "a", distinct: true }, quiet);
    expect(shareIn(await groupsIn(index), expected)).toBeGreaterThan(0.97);
    await index.rebuild({}, quiet);
    expect(shareIn(await groupsIn(index), expected)).toBeGreaterThan(0.99);
  });

  it("gives the same ids whatever the order of the rows", async () => {
    const [one, other] = [await filled(people.slice(0, 200)), await filled(people.slice(0, 200).reverse())];
    await one.add(people.slice(200, 300), {}, quiet);
    await other.add(people.slice(200, 300).reverse(), {}, quiet);
    expect(await feedOf(other)).toEqual(await feedOf(one));
  });

  it("merges into the oldest id, to which the other then leads, and splits again under a new one", async () => {
    const index = await filled();
    await index.add([ADA], {}, quiet);
    await index.add([BRUNO], {}, quiet);
    const [ada, bruno] = [await index.entityOf(key("ada")), await index.entityOf(key("bruno"))];
    const merging = await index.add([{ ...ADA, id: "bruno", phone: "" }], {}, quiet);
    expect(merging).toMatchObject({ added: 0, updated: 1 });
    expect(await kinds(index, merging)).toEqual(["merge", "move bruno", "update bruno"]);
    expect(await index.entity(bruno)).toMatchObject({ id: ada, merged: { surname: ADA.surname, phone: ADA.phone } });

    // The record that did not change keeps the id.
    const splitting = await index.add([{ ...BRUNO, id: "ada" }], {}, quiet);
    expect(await kinds(index, splitting)).toEqual(["split", "move ada", "update ada"]);
    expect([await index.entityOf(key("bruno")), await index.entityOf(key("ada"))]).toEqual([ada, bruno + 1]);
  });

  it("splits an entity when the record that held it together is removed", async () => {
    const index = await filled();
    const { first_name, surname, date_of_birth, street, town, postcode, email, phone } = ADA;
    const halves = [
      { id: "x", first_name, surname, date_of_birth },
      { id: "y", street, town, postcode, email, phone },
    ];
    await index.add([ADA, ...halves], {}, quiet);
    await index.judge(["x", "y"].map((id) => ({ left: key("ada"), right: key(id), match: true })));
    await index.add([{ ...BRUNO, id: "y" }], {}, quiet);
    expect((await index.entity(await index.entityOf(key("ada")))).records).toHaveLength(3);
    expect(await kinds(index, await index.remove(["ada"], {}, quiet))).toEqual([
      "remove",
      "keep x",
      "keep y",
      "split",
      "move y",
    ]);
    expect(await index.verdicts()).toEqual([]);
  });

  it("parts identical rows on a verdict, which a rebuild keeps and a later verdict replaces", async () => {
    const index = await filled([...people, ADA, { ...ADA, id: "twin" }]);
    const together = async () => (await index.entityOf(key("ada"))) === (await index.entityOf(key("twin")));
    expect(await together()).toBe(true);
    await index.add([], { labels: [{ left: "ada", right: "twin", match: false }] }, quiet);
    expect(await together()).toBe(false);
    await index.rebuild({}, quiet);
    expect(await together()).toBe(false);
    await index.judge([{ left: key("twin"), right: key("ada"), match: true }]);
    expect(await together()).toBe(true);
    expect(await index.verdicts()).toEqual([{ left: key("ada"), right: key("twin"), match: true }]);
  });

  it("learns its model at the first add as match does, and again at an add that outgrows it", async () => {
    const [few, run] = [people.slice(0, 120), listening()];
    const index = await opened();
    await index.add(few, {}, quiet);
    const own = await Matcher.train({ left: few }, quiet);
    expect(await groupsIn(index)).toEqual(predicted(await own.predict({ left: few }, quiet), ["records"]));
    expect(await index.add(people, {}, run)).toMatchObject({ added: 480, unchanged: 120, rebuildDue: false });
    expect(run.warnings.join()).toMatch(/learns its model again, from 600 records \(120 before\)/);
    const all = await Matcher.train({ left: people }, quiet);
    expect(await groupsIn(index)).toEqual(predicted(await all.predict({ left: people }, quiet), ["records"]));
  });

  it("reads later dates as the first add's were written, and takes in a column that comes later", async () => {
    const born = (date_of_birth, id) => ({ id, first_name: "Adalind", surname: "Quexworth", date_of_birth });
    const index = await filled([born("12/25/1980", "1"), born("11/30/1975", "2"), born("1961-02-03", "3")]);
    await index.add([{ ...born("02/03/1961", "4"), phone: "0411 870 2265" }], {}, quiet);
    const { fields } = await explained(index, "3", "4");
    const normalised = Object.fromEntries(fields.map(({ name, normalised }) => [name, normalised]));
    expect(normalised.date_of_birth[1]).toBe(normalised.date_of_birth[0]);
    expect(normalised.phone[1]).toContain("8702265");
  });

  it("goes by the id column that the config of its first add names, in later adds too", async () => {
    const rows = people.slice(0, 30).map(({ id, ...row }) => ({ ref: id, ...row }));
    const index = await opened();
    await index.add(rows.slice(0, 20), { config: { id: "ref" } }, quiet);
    expect(await index.add(rows.slice(10), {}, quiet)).toMatchObject({ added: 10, unchanged: 10 });
    expect(await index.entityOf(key("c30"))).toBeGreaterThan(0);
  });

  it("keeps any text as it was given", async () => {
    const odd = { id: "a\u0000'\"b", first_name: "nul\u0000here", surname: "😀 \\ %", town: "x".repeat(20_000) };
    const index = await filled(people.slice(0, 50));
    await index.add([odd], {}, quiet);
    const { records } = await index.entity(await index.entityOf(key(odd.id)));
    expect(records[0]).toMatchObject({ id: odd.id, record: odd });
    expect(await index.remove([odd.id], {}, quiet)).toMatchObject({ removed: 1, records: 50 });
  });

  it.each([
    ["an id twice", [ADA, ADA], {}, /has the id "ada" twice/],
    ["a row with no id", [ADA, { ...BRUNO, id: "" }], {}, /has no id/],
    ["a row that is no object", [ADA, 7], {}, /must be an object/],
    ["rows with no ids", [{ surname: "Quexworth" }], {}, /has no ids/],
    ["none of the model's columns", [{ id: "1", colour: "red" }], {}, /has no column/],
    ["a source that turns distinct", [ADA], { distinct: true }, /first added without --distinct/],
    ["labels of unknown records", [ADA], { labels: [{ left: "x", right: "y" }] }, /names no pair/],
    [
      "verdicts that contradict each other",
      [ADA],
      {
        labels: [
          ["c1", "c2", true],
          ["c2", "ada", true],
          ["c1", "ada", false],
        ].map(([left, right, match]) => ({ left, right, match })),
      },
      /"c1" and "ada" a non-match, but other verdicts join them/,
    ],
  ])("refuses %s, and stays as it was", async (_, rows, options, message) => {
    const index = await filled(people.slice(0, 20));
    const before = [await index.summary(), await index.describe(), await index.verdicts()];
    await expect(index.add(rows, options, quiet)).rejects.toThrow(message);
    expect([await index.summary(), await index.describe(), await index.verdicts()]).toEqual(before);
  });

  it("stays as it was when an add is aborted", async () => {
    const index = await filled(people.slice(0, 20));
    const controller = new AbortController();
    const run = { ...quiet, signal: controller.signal, onProgress: () => controller.abort(new Error("enough")) };
    await expect(index.add(people, {}, run)).rejects.toThrow("enough");
    expect(await index.summary()).toMatchObject({ records: 20 });
  });

  it("keeps its model, refuses another but for a rebuild, and refuses writes when read-only or closed", async () => {
    const path = workspace().path("i.db");
    await (await filled(people, path)).close();
    await (await opened(path, { matcher: await deduper() })).close();
    await expect(EntityIndex.open(path, { matcher: await linker() })).rejects.toThrow(/rebuild --model/);
    await expect((await opened(path)).rebuild({ matcher: await linker() }, quiet)).rejects.toThrow(/has no column/);
    const reader = await opened(path, { readOnly: true });
    await expect(reader.add([ADA])).rejects.toThrow(InputError);
    expect(await reader.lookup(ADA)).not.toContainEqual(expect.objectContaining({ match: true }));
    await (await opened(path)).add([ADA], {}, quiet);
    expect((await reader.lookup(ADA))[0]).toMatchObject({ id: "ada", score: 1, match: true });
    await reader.close();
    await expect(reader.lookup(ADA)).rejects.toThrow(/is closed/);
  });
});

describe("a lookup", () => {
  it("finds the entities of new records, the best first, whatever was looked up before", async () => {
    const index = await filled(people.slice(0, 500));
    const personOf = new Map(customers.map(({ id, entity }) => [id, entity]));
    const known = new Set(customers.slice(0, 500).map(({ entity }) => entity));
    const queries = people.slice(500);
    const results = await index.lookupAll(queries, {}, quiet);
    const isRight = ([best], i) => {
      const person = personOf.get(queries[i].id);
      return known.has(person) ? best?.match && personOf.get(best.id) === person : !best?.match;
    };
    expect(results.filter(isRight).length).toBeGreaterThanOrEqual(96);
    for (const found of results) {
      expect(new Set(found.map(({ entityId }) => entityId)).size).toBe(found.length);
      expect(found.map(({ score }) => score)).toEqual(found.map(({ score }) => score).sort((a, b) => b - a));
    }
    for (let i = queries.length - 1; i >= 0; i--) {
      expect(await index.lookup(queries[i], { limit: 2 }, quiet)).toEqual(results[i].slice(0, 2));
    }
  });

  it("takes a query with only some columns, in any case, and refuses one with none", async () => {
    const index = await filled([...people, ADA]);
    const [best] = await index.lookup({ Surname: "Quexworth", phone: "0411-870-2265", note: "rang today" });
    expect(best).toMatchObject({ source: "records", id: "ada", match: true, record: ADA });
    await expect(index.lookup({ colour: "red" })).rejects.toThrow(/none of the columns .*\n.*"surname"/);
    await expect(index.lookup(ADA, { limit: 0 })).rejects.toThrow(/limit/);
    expect(await (await opened()).lookup(ADA)).toEqual([]);
  });

  it("matches rows with the other table's columns to one record of a reference list", async () => {
    const index = await opened(":memory:", { matcher: await linker() });
    await index.add(shops.left, { distinct: true }, quiet);
    const results = await index.lookupAll(shops.right, {}, quiet);
    const found = results.flatMap((all, i) =>
      all.filter(({ match }) => match).map(({ id }) => `${id} ${shops.right[i].id}`),
    );
    const right = shopMatches.filter(({ left, right }) => found.includes(`${left} ${right}`));
    expect((2 * right.length) / (found.length + shopMatches.length)).toBeGreaterThan(0.9);
    expect(Math.max(...results.map((all) => all.filter(({ match }) => match).length))).toBe(1);
  });

  it("obeys the rules, for the whole of an entity", async () => {
    const rules = { matchIfEqual: [["email"]], apartIfDifferent: ["date_of_birth"] };
    const index = await opened();
    await index.add(
      [...people.slice(0, 100), ADA, { ...ADA, id: "undated", date_of_birth: "" }],
      { config: { rules } },
      quiet,
    );
    expect((await index.lookup({ ...BRUNO, date_of_birth: "", email: ADA.email }))[0]).toMatchObject({
      score: 1,
      match: true,
    });
    expect(await index.lookup({ ...ADA, date_of_birth: "1999-09-19" })).not.toContainEqual(
      expect.objectContaining({ match: true }),
    );
  });
});

it("explains a pair as explain does", async () => {
  const { steps, fields, summary, pairScore, match } = await explained(await filled(), "c2", "c204");
  const batch = await (await deduper()).explain({ left: people, pair: ["c2", "c204"] }, quiet);
  expect({ fields, summary, match }).toEqual({ fields: batch.fields, summary: batch.summary, match: true });
  expect(pairScore).toBeCloseTo(batch.pairScore, 3);
  const total = (some) => sum(some.filter(({ kind }) => kind !== "clustering").map(({ logOdds }) => logOdds));
  expect(total(steps)).toBeCloseTo(total(batch.steps), 3);
});
