import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { Matcher } from "../../src/index.ts";
import { deduper, listening, quiet } from "../matcher/support.ts";
import { ROOT, workspace } from "../support/cli.ts";
import { randomFrom } from "../support/property.ts";
import { ADA, filled, key, opened, people, sqlOn } from "./support.ts";

/** Every byte of the index and of the files beside it. */
const bytesIn = ({ list, path }) =>
  list()
    .map((name) => readFileSync(path(name), "latin1").toLowerCase())
    .join();

it("leaves no text or id of a removed record in the file or its log, even while the index is open", async () => {
  const space = workspace();
  const random = randomFrom(1);
  const mark = () =>
    `zq${Math.floor(random() * 36 ** 6)
      .toString(36)
      .padStart(6, "x")}`;
  const marked = people.map((row) => ({ ...row, id: mark(), surname: mark(), note: mark() }));
  const index = await filled(marked.slice(0, 300), space.path("i.db"));
  // Rows that come out of order, or grow, make SQLite move others between pages.
  for (let from = 300; from < 600; from += 60) await index.add(marked.slice(from, from + 60), {}, quiet);
  const rewritten = marked.filter((_, i) => i % 3 === 0).map((row) => ({ ...row, note: mark().repeat(9) }));
  await index.add(rewritten, {}, quiet);
  await index.judge([{ left: key(marked[0].id), right: key(marked[1].id), match: true }]);

  const marksOf = (rows) => new Set(JSON.stringify(rows).match(/zq\w{6}/g));
  const gone = marked.filter((_, i) => i % 4 !== 1);
  const doomed = marksOf([gone, rewritten.filter(({ id }) => gone.some((row) => row.id === id))]);
  await index.remove(gone, {}, quiet);
  const left = marksOf(bytesIn(space));
  expect([...doomed].filter((text) => left.has(text))).toEqual([]);
  expect(left).toContain(marked[1].surname);
  await index.close();
  expect(sqlOn(space.path("i.db"), "PRAGMA integrity_check")).toEqual([["ok"]]);
});

it("has no key, count or pair left once every record is removed", async () => {
  const path = workspace().path("i.db");
  const index = await filled(people.slice(0, 20), path);
  // Growing in small steps splits the buckets, and changes which keys a record would get.
  for (let size = 20; size < 600; size *= 2) await index.add(people.slice(0, 2 * size), {}, quiet);
  await index.add(
    people.slice(0, 100).map((row) => ({ ...row, town: "Umbleby" })),
    {},
    quiet,
  );
  await index.remove(people.slice(0, 333), {}, quiet);
  expect(await index.remove(people, {}, quiet)).toMatchObject({ records: 0, entities: 0 });
  await index.close();
  for (const table of ["postings", "word_counts", "value_counts"]) {
    expect(sqlOn(path, `SELECT total(length(entries)) FROM ${table}`)).toEqual([[0]]);
  }
  expect(sqlOn(path, "SELECT count(*) FROM gram_counts WHERE counts <> zeroblob(length(counts))")).toEqual([[0]]);
  for (const table of ["rows", "members", "records", "pairs"])
    expect(sqlOn(path, `SELECT * FROM ${table}`)).toEqual([]);
  const [[state]] = sqlOn(path, "SELECT json FROM meta WHERE name = 'state'");
  expect(JSON.parse(state).sources).toMatchObject([{ records: 0, partnered: [0] }]);
});

it("takes a learned word out of the model with the last record that has it", async () => {
  const space = workspace();
  const json = (await deduper()).toJSON();
  json.pair.tokens.push(...["quexworth", "road"].map((word) => ({ word, in: "both", weight: 0.1 })));
  const matcher = await Matcher.fromJSON(json);
  const index = await opened(space.path("i.db"), { matcher });
  await index.add([...people, { ...ADA, street: "1 Mill Road" }], {}, quiet);
  await index.remove(["ada"], {}, quiet);
  expect(bytesIn(space).includes("quexworth")).toBe(false);
  expect(bytesIn(space).includes('"word":"road"')).toBe(true);
  await opened(space.path("i.db"), { matcher });
});

it("takes it out of a model that was stored in format 2, whose screen had words of its own", async () => {
  const space = workspace();
  const index = await filled([...people, ADA], space.path("i.db"));
  await index.close();
  const json = JSON.parse(readFileSync(join(ROOT, "test/fixtures/format-2/large.model.json"), "utf8"));
  json.pair.screen.tokens.push({ word: "quexworth", in: "one", weight: 0.1 });
  const { plan, blocking } = (await deduper()).toJSON();
  const stored = JSON.stringify({ ...json, plan, blocking, pair: { ...json.pair, features: [] } });
  sqlOn(space.path("i.db"), `UPDATE meta SET json = '${stored.replaceAll("'", "''")}' WHERE name = 'model'`);
  await (await opened(space.path("i.db"))).remove(["ada"], {}, quiet);
  expect(bytesIn(space).includes("quexworth")).toBe(false);
});

it("forgets a value that was read as missing, with the last row that has it", async () => {
  const [space, run] = [workspace(), listening()];
  const rows = people.map((row, i) => (i % 10 === 0 ? { ...row, email: ADA.email } : row));
  const index = await opened(space.path("i.db"), { matcher: await deduper() });
  await index.add(rows, {}, run);
  expect(run.warnings.join()).toContain("read as missing");
  await index.remove(
    rows.filter(({ email }) => email === ADA.email),
    {},
    quiet,
  );
  expect(bytesIn(space).includes("quexworth")).toBe(false);
});

it("says so if a reader keeps the old pages alive, and erases them at the next write", async () => {
  const [space, run] = [workspace(), listening()];
  await (await filled([...people, ADA], space.path("i.db"))).close();
  const [reader, writer] = [
    await opened(space.path("i.db"), { readOnly: true }),
    await opened(space.path("i.db"), { wait: 0 }),
  ];
  await reader.file.read(() => writer.remove(["ada"], {}, run));
  expect(run.warnings.join()).toMatch(/still reading/);
  await writer.add(people.slice(0, 1), {}, quiet);
  expect(bytesIn(space).includes("quexworth")).toBe(false);
});
