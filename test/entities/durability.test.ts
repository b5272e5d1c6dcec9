import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, readFileSync, renameSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { setTimeout } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { readTable } from "../../src/index.ts";
import { madeUpPeople, quiet, withoutEntity } from "../matcher/support.ts";
import { CLI, parseCsv, workspace } from "../support/cli.ts";
import {
  ADA,
  BRUNO,
  csvOf,
  filled,
  key,
  NUMBERED,
  opened,
  people,
  recordsIn,
  STRANGERS,
  sqlOn,
  withModel,
} from "./support.ts";

/** Runs SQL through a second copy of SQLite in this process, which knows nothing of the first one's locks. */
function onSecondCopy(path, sql) {
  const { resolve } = createRequire(import.meta.url);
  const copy = workspace().path("sqlite.node");
  copyFileSync(resolve(`@libsql/linux-${process.arch}-gnu`), copy);
  const sqlite = { exports: {} };
  process.dlopen(sqlite, copy);
  const db = sqlite.exports.databaseOpen(path, "", "aes256cbc", "", 0, "");
  sqlite.exports.databaseExecSync.call(db, sql);
  sqlite.exports.databaseClose.call(db);
}

/** The ids that another process finds in an index. It opens and closes the file, and tidies up if it seems to be alone. */
function idsOnDisk(path) {
  return parseCsv(spawnSync(process.execPath, [CLI, "index", "export", path], { encoding: "utf8" }).stdout).map(
    ({ id }) => id,
  );
}

const INTRUSIONS = [
  ["a table is looked for in its file", (path) => readTable(`${path}#meta`)],
  ["its file is read", (path) => readFileSync(path)],
  ...(process.platform === "linux"
    ? [["a second copy of SQLite reads it", (path) => onSecondCopy(path, "SELECT * FROM rows")]]
    : []),
];

describe.each(INTRUSIONS)("when %s in the same process", (_, intrude) => {
  it("between two writes, both are in the file", async () => {
    const path = workspace().path("i.db");
    const index = await filled(NUMBERED, path);
    await index.summary();
    await intrude(path);
    idsOnDisk(path);
    await index.add([ADA], {}, quiet);
    expect(idsOnDisk(path)).toEqual(expect.arrayContaining(["1", "ada"]));
  });

  it("during a write, that is in the file or else refused, and the next is in it", async () => {
    const path = workspace().path("i.db");
    const index = await filled(NUMBERED, path);
    const isAcknowledged = await index.file
      .write({}, async ({ db }) => {
        db.run(`UPDATE rows SET id = '"changed"' WHERE row = 1`);
        await intrude(path);
        idsOnDisk(path);
      })
      .then(
        () => true,
        (error) => !expect(error.message).toMatch(/replaced or removed during a write/) && false,
      );
    expect(idsOnDisk(path).includes("changed")).toBe(isAcknowledged);
    await index.add([ADA], {}, quiet);
    expect(idsOnDisk(path)).toContain("ada");
    expect(sqlOn(path, "PRAGMA integrity_check")).toEqual([["ok"]]);
  });
});

it("looking at an index's name during a write takes none of its locks away", async () => {
  const path = workspace().path("i.db");
  const index = await filled(NUMBERED, path);
  await index.file.write({}, async ({ db }) => {
    db.run(`UPDATE rows SET id = '"changed"' WHERE row = 1`);
    await expect(readTable(path)).rejects.toThrow(/is a database/);
    idsOnDisk(path);
  });
  expect(idsOnDisk(path)).toContain("changed");
});

describe("when another file takes an open index's place", () => {
  async function twoIndexes() {
    const { path } = workspace();
    await (await filled(STRANGERS, path("other.db"))).close();
    const index = await filled(NUMBERED, path("i.db"));
    await index.lookup(NUMBERED[0], {}, quiet);
    return { index, file: path("i.db"), other: path("other.db") };
  }

  it.each([
    ["moved", renameSync],
    ["copied", copyFileSync],
  ])("%s, reads and writes go on in that one", async (_, put) => {
    const { index, file, other } = await twoIndexes();
    await setTimeout(20);
    put(other, file);
    expect((await index.lookup(STRANGERS[0], {}, quiet))[0]).toMatchObject({ score: 1, record: STRANGERS[0] });
    await index.add([ADA], {}, quiet);
    await index.close();
    expect(Object.values(await recordsIn(await opened(file)))).toEqual(expect.arrayContaining([...STRANGERS, ADA]));
    expect(sqlOn(file, "PRAGMA integrity_check")).toEqual([["ok"]]);
  });

  it("during a write, the write is refused and the new file keeps every byte", async () => {
    const { index, file, other } = await twoIndexes();
    const bytes = readFileSync(other);
    const onProgress = () => existsSync(other) && renameSync(other, file);
    await expect(index.add(people.slice(100, 200), {}, { ...quiet, onProgress })).rejects.toThrow(
      /replaced or removed/,
    );
    expect(await index.summary()).toMatchObject({ records: 12 });
    await index.close();
    expect(readFileSync(file).equals(bytes)).toBe(true);
  });
});

it("a write to an index that has been deleted is refused", async () => {
  const { path, list } = workspace();
  const index = await filled(NUMBERED, path("i.db"));
  rmSync(path("i.db"));
  await expect(index.add([ADA], {}, quiet)).rejects.toThrow(/There is no index/);
  expect(list()).toEqual([]);
});

it("no writer begins between another's commit and the end of its checkpoint", async () => {
  const path = workspace().path("i.db");
  const [first, reader, second] = [await filled(NUMBERED, path), await opened(path), await opened(path, { wait: 0 })];
  let removing: Promise<unknown> | undefined;
  // The reader holds the removal's checkpoint up, and sees its commit only afterwards.
  await reader.file.read(async () => {
    removing = first.remove(["1"], {}, quiet);
    while ((await second.entityOf(key("1"))) !== undefined) await setTimeout(10);
    await expect(second.add([BRUNO], {}, quiet)).rejects.toThrow(/is being written by process/);
  });
  await removing;
  expect(await second.add([BRUNO], {}, quiet)).toMatchObject({ added: 1, records: 12 });
});

it.each(["FULL", "INCREMENTAL"])("an index with auto_vacuum = %s stays sound through a removal", async (mode) => {
  const { path, read } = workspace();
  await (await filled([...people, ADA], path("made.db"))).close();
  sqlOn(path("made.db"), `PRAGMA auto_vacuum = ${mode}; PRAGMA page_size = 512; VACUUM INTO '${path("i.db")}'`);
  const index = await opened(path("i.db"));
  expect(await index.remove(["ada", "c1"], {}, quiet)).toMatchObject({ removed: 2 });
  await index.close();
  expect(read("i.db").toLowerCase()).not.toContain("quexworth");
  expect(sqlOn(path("i.db"), "PRAGMA auto_vacuum")).not.toEqual([[0]]);
  expect(sqlOn(path("i.db"), "PRAGMA integrity_check")).toEqual([["ok"]]);
});

it.skipIf(process.platform === "win32")("Ctrl-C on a first add leaves nothing", async () => {
  const { write, start, has, list } = await withModel();
  write("many.csv", csvOf(withoutEntity(madeUpPeople(1, 20_000))));
  const before = list();
  const child = start("index", "add", "new/i.db", "many.csv", "--model", "model.json");
  const closed = once(child, "close");
  while (!has("new/i.db-wal")) await setTimeout(5);
  child.kill("SIGINT");
  expect([await closed, list()]).toEqual([[null, "SIGINT"], before]);
});
