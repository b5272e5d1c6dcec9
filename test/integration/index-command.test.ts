import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { ADA, csvOf, opened, people, replay, sqlOn, withModel } from "../entities/support.ts";
import { customers } from "../matcher/support.ts";
import { CLI, parseCsv } from "../support/cli.ts";

const headerOf = (csv) => csv.split("\n")[0];

async function withIndex() {
  const space = await withModel();
  space.ok("index", "add", "i.db", "crm.csv", "--model", "model.json");
  return space;
}

describe("selfsame index and lookup", () => {
  it("add, look up, remove, export, and give a feed that replays to the export", async () => {
    const { ok, json, write, rows, read, path, list } = await withIndex();
    const before = readFileSync(path("i.db"));
    const found = ok("lookup", "i.db", "new.csv", "--limit", "2").stdout;
    expect(readFileSync(path("i.db")).equals(before)).toBe(true);
    expect(headerOf(found)).toBe("query_id,entity_id,source,id,score,match");
    const personOf = (id) => customers.find((row) => row.id === id).entity;
    const matches = parseCsv(found).filter(({ match }) => match === "true");
    expect(matches.filter(({ query_id, id }) => personOf(query_id) === personOf(id)).length).toBeGreaterThan(40);

    write("labels.csv", "left_source,left_id,right_source,right_id,label\ncrm,c1,new,c600,1\n");
    expect(json("index", "add", "i.db", "new.csv", "--labels", "labels.csv")).toMatchObject({
      added: 100,
      records: 600,
    });
    write("leavers.csv", "customer\nc2\nc3\nnobody\n");
    expect(ok("index", "remove", "i.db", "leavers.csv", "--source", "crm").stderr).toMatch(
      /does not have 1 id.*\nRemoved 2 records/,
    );

    ok("index", "export", "i.db", "--out", "all.csv", "--merged", "merged.csv");
    expect(headerOf(read("all.csv"))).toBe(`entity_id,source,${Object.keys(people[0])}`);
    const exported = new Map(rows("all.csv").map((row) => [`${row.source} ${row.id}`, row.entity_id]));
    expect(exported.size).toBe(598);
    expect(exported.get("new c600")).toBe(exported.get("crm c1"));
    expect(rows("merged.csv").map((row) => row.entity_id)).toEqual([...new Set(exported.values())]);

    const feed = ok("index", "changes", "i.db").stdout;
    expect(headerOf(feed)).toBe("sequence,change,entity_id,other_entity_id,source,id");
    expect(replay(parseCsv(feed).map((row) => ({ ...row, entityId: row.entity_id })))).toEqual(exported);
    const later = parseCsv(ok("index", "changes", "i.db", "--since", "550").stdout);
    expect(later).toEqual(parseCsv(feed).filter(({ sequence }) => Number(sequence) > 550));
    expect(json("index", "rebuild", "i.db", "--model", "model.json")).toMatchObject({ records: 598 });
    expect(list().filter((name) => name.startsWith("i.db"))).toEqual(["i.db"]);
  });

  it("refuse, and leave untouched, a file that is no index or is of a later version", async () => {
    const { run, path, write, list } = await withIndex();
    sqlOn(path("other.db"), "CREATE TABLE customers (name)");
    write("later.db", readFileSync(path("i.db")).fill(99, 63, 64));
    write("short.db", readFileSync(path("i.db")).subarray(0, 20_000));
    const files = list();
    for (const [name, message, ...command] of [
      ["crm.csv", /crm.csv is not a selfsame index/, "index", "add"],
      ["other.db", /other.db is not a selfsame index/, "index", "add"],
      ["later.db", /format 99, from a later version/, "index", "add"],
      ["short.db", /cut short or damaged/, "lookup"],
    ]) {
      const before = readFileSync(path(name));
      expect(run(...command, name, "new.csv")).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
      expect(readFileSync(path(name)).equals(before)).toBe(true);
    }
    expect(run("index", "remove", "absent.db", "new.csv").stderr).toMatch(/There is no index absent.db/);
    expect(run("index", "export", "i.db", "--out", "i.db").status).toBe(2);
    expect(list()).toEqual(files);
  });

  it("make no file when the first add fails, and let no table without ids overwrite another", async () => {
    const { run, ok, write, has } = await withModel();
    write("twice.csv", csvOf([ADA, ADA]));
    expect(run("index", "add", "i.db", "twice.csv", "--model", "model.json").stderr).toMatch(/twice, on lines 2 and 3/);
    expect(has("i.db")).toBe(false);
    for (const day of [0, 1])
      write(`${day}.csv`, csvOf(people.slice(5 * day, 5 * day + 5).map(({ id: _, ...row }) => row)));
    ok("index", "add", "i.db", "0.csv", "--model", "model.json");
    expect(run("index", "add", "i.db", "1.csv", "--source", "0")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/would replace/),
    });
  });

  it("go on reading during a write, while a second writer waits and then says who holds the file", async () => {
    const { run, json, path } = await withIndex();
    const index = await opened(path("i.db"));
    await index.file.write({}, async ({ db }) => {
      db.run("DELETE FROM changes");
      expect(parseCsv(run("index", "changes", "i.db").stdout)).toHaveLength(500);
      const { status, stderr } = run("index", "add", "i.db", "new.csv", "--wait", "1");
      expect(status).toBe(2);
      expect(stderr).toMatch(new RegExp(`being written by process ${process.pid} on .* within 1 second`));
    });
    expect(json("index", "add", "i.db", "new.csv")).toMatchObject({ added: 100 });
  });

  it.skipIf(process.platform === "win32")("leave the index as it was when the disk is full", async () => {
    const { ok, folder } = await withIndex();
    const before = ok("index", "export", "i.db").stdout;
    const limited = ["-c", 'ulimit -f 128; exec "$@"', "sh", process.execPath, CLI, "index", "add", "i.db", "new.csv"];
    const { status, stderr } = spawnSync("sh", limited, { cwd: folder, encoding: "utf8" });
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/the disk is full or has failed. The index is as it was.\n$/),
    ]);
    expect(ok("index", "export", "i.db").stdout).toBe(before);
  });
});
