import { copyFileSync, readFileSync } from "node:fs";
import Database from "libsql";
import { describe, expect, test } from "vitest";
import { InputError, inferConfig, readLabels, readTable } from "../../src/index.ts";
import { placeName, sourceName } from "../../src/table/place-names.ts";
import { parseCsv, ROOT, workspace } from "../support/cli.ts";
import { writeRows } from "./write-rows.ts";

const PEOPLE = `${ROOT}/test/fixtures/format-1/people.csv`;
const MODEL = `${ROOT}/test/fixtures/format-1/people.model.json`;

/** A workspace with the database crm.sqlite, made by `sql`. */
function withDatabase(sql: string, name = "crm.sqlite") {
  const space = workspace();
  const db = new Database(space.path(name));
  db.exec(sql);
  const place = (table: string) => `${space.path(name)}#${table}`;
  const records = async (table: string) => [...(await readTable(place(table)))];
  return { ...space, db, place, records, all: (query: string) => db.prepare(query).raw().all() };
}

function withPeople() {
  const people = parseCsv(readFileSync(PEOPLE, "utf8"));
  const names = Object.keys(people[0]);
  const space = withDatabase(`CREATE TABLE people (${names.map((name) => `"${name}"`)}); BEGIN`);
  const insert = space.db.prepare(`INSERT INTO people VALUES (${names.map(() => "nullif(?, '')")})`);
  for (const person of people) insert.run(Object.values(person));
  space.db.exec("COMMIT");
  return space;
}

const MANY = "CREATE TABLE t AS WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 30000) SELECT i FROM n";

describe("reading SQLite", () => {
  test("every kind of value keeps its text, and a row of NULLs is a record", async () => {
    const { records } = withDatabase(`CREATE TABLE t (v); INSERT INTO t VALUES (9223372036854775807), (19.99), (2.0),
      (0.1 + 0.2), (NULL), (''), (x'00ff'), ('2024-03-31'), (' a,"b"' || char(13, 10) || 'é😀 '), ('a' || char(0) || 'b')`);
    expect((await records("t")).map(({ v }) => v)).toEqual([
      ...["9223372036854775807", "19.99", "2.0", "0.30000000000000004", "", "", "00ff", "2024-03-31"],
      ...[' a,"b"\r\né😀 ', "a\0b"],
    ]);
  });

  test("views, generated columns, odd names, UTF-16 and 2,000 columns are read", async () => {
    const wide = Array.from({ length: 2000 }, (_, i) => `c${i} DEFAULT ${i}`);
    const { records } = withDatabase(
      `PRAGMA encoding = 'UTF-16be'; CREATE TABLE "a""; b#" ("x""y", twice AS ("x""y" || "x""y"));
       INSERT INTO "a""; b#" VALUES ('é'); CREATE VIEW v AS SELECT twice FROM "a""; b#";
       CREATE TABLE wide (${wide}); INSERT INTO wide DEFAULT VALUES`,
      "no extension? 100%",
    );
    expect(await records('a"; b#')).toEqual([{ 'x"y': "é", twice: "éé" }]);
    expect(await records("v")).toEqual([{ twice: "éé" }]);
    expect(Object.values((await records("wide"))[0])).toEqual(wide.map((_, i) => `${i}`));
  });

  test("a primary key of one column is the id, even beside a column named id", async () => {
    const { place } =
      withDatabase(`CREATE TABLE one (id, code PRIMARY KEY, name); INSERT INTO one VALUES (1, 'x', 'Al');
      CREATE TABLE two (a, b, id, name, PRIMARY KEY (a, b)); INSERT INTO two VALUES (1, 1, 1, 'Al')`);
    expect(inferConfig({ left: await readTable(place("one")) }).id).toBe("code");
    expect(inferConfig({ left: await readTable(place("one")), id: "id" }).id).toBe("id");
    expect(inferConfig({ left: await readTable(place("two")) }).id).toBe("id");
  });

  test("labels are read", async () => {
    const { place } = withDatabase("CREATE TABLE l (id, left_id, right_id, label); INSERT INTO l VALUES (1, 5, 6, 0)");
    expect([...(await readLabels(place("l")))]).toEqual([{ left: "5", right: "6", match: false }]);
  });

  test("what cannot be read is named, and no database is made", async () => {
    const { path, write, has } = withDatabase(
      "CREATE TABLE t (v); INSERT INTO t VALUES ('a'), (CAST(x'e9' AS TEXT)), (1)",
    );
    write("text.db", "id,name\n".repeat(100));
    for (const [place, message] of [
      ["crm.sqlite", /names none of its tables.\nAfter a #, name one of "t"/],
      ["crm.sqlite#u", /no such table.\nAfter a #, name one of "t"/],
      ["crm.sqlite#t", /not UTF-8 on row 2\./],
      ["gone.sqlite#t", /no such file/],
      ["text.db#t", /not a database/],
    ] as const) {
      const error = await readTable(path(place)).catch((error) => error);
      expect(error).toBeInstanceOf(InputError);
      expect(error.message).toMatch(message);
    }
    expect(has("gone.sqlite")).toBe(false);
  });

  test("a file with # in its name is still a file", async () => {
    const { path } = workspace({ "list.db#2": "id,name\n1,Al\n" });
    expect([...(await readTable(path("list.db#2")))]).toEqual([{ id: "1", name: "Al" }]);
  });

  test("a database whose writer was killed reads as it was before", async () => {
    const { db, path } = withDatabase(`${MANY}; PRAGMA cache_size = 1; BEGIN; UPDATE t SET i = 0`);
    for (const ending of ["", "-journal"]) copyFileSync(path(`crm.sqlite${ending}`), path(`killed.db${ending}`));
    db.exec("ROLLBACK");
    expect([...(await readTable(path("killed.db#t")))][0]).toEqual({ i: "1" });
  });

  test("an aborted reading leaves no lock", async () => {
    const { place, db } = withDatabase(MANY);
    const stop = new AbortController();
    // The reading has begun once it keeps writers out.
    const watch = () => {
      try {
        db.exec("BEGIN EXCLUSIVE; ROLLBACK");
        setImmediate(watch);
      } catch {
        stop.abort(new Error("enough"));
      }
    };
    watch();
    await expect(readTable(place("t"), { signal: stop.signal })).rejects.toThrow("enough");
    expect(() => db.exec("DELETE FROM t")).not.toThrow();
  });
});

describe("writing SQLite", () => {
  test("a failure halfway leaves the old table, and replacing it leaves those that refer to it", async () => {
    const { place, all } = withDatabase(`CREATE TABLE t (v PRIMARY KEY); INSERT INTO t VALUES ('old');
      CREATE TABLE notes (v REFERENCES t ON DELETE CASCADE); INSERT INTO notes VALUES ('old')`);
    function* rows(fail: boolean) {
      for (let i = 0; i < 20_001; i++) yield [`${i}`];
      if (fail) throw new Error("halfway");
    }
    await expect(writeRows(place("t"), ["v"], rows(true), { replace: true })).rejects.toThrow("halfway");
    expect(all("SELECT v FROM t")).toEqual([["old"]]);
    await writeRows(place("t"), ["v"], rows(false), { replace: true });
    expect(all("SELECT count(DISTINCT v), (SELECT count(*) FROM notes) FROM t")).toEqual([[20_001, 1]]);
  });

  test("predict gives from and to a database what it gives from and to CSV", async () => {
    const { ok, rows, all, records, path, json } = withPeople();
    ok(
      "predict",
      PEOPLE,
      "--model",
      MODEL,
      "--out",
      "m.csv",
      "--clusters",
      "c.csv",
      "--merged",
      "g.csv",
      "--raw-cells",
    );
    const outputs = ["--out", "crm.sqlite#m", "--clusters", 'crm.sqlite#c"; --', "--merged", "new/out.db#g"];
    ok("predict", "crm.sqlite#people", "--model", MODEL, ...outputs);
    expect(rows("m.csv").length).toBeGreaterThan(20);
    expect(all("SELECT * FROM m")).toEqual(rows("m.csv").map((row) => [row.left_id, row.right_id, Number(row.score)]));
    expect(await records('c"; --')).toEqual(rows("c.csv"));
    expect([...(await readTable(path("new/out.db#g")))]).toEqual(rows("g.csv"));
    expect(json("evaluate", "crm.sqlite#m", "--labels", "m.csv").f1).toBe(1);
  });

  test("only --replace replaces a table, and nothing replaces an input, a view or the database", () => {
    const { run, db, all } = withPeople();
    db.exec("CREATE TABLE m (v); CREATE VIEW v AS SELECT 1");
    const predict = (...words: string[]) => run("predict", "crm.sqlite#people", "--model", MODEL, "--out", ...words);
    for (const [words, message] of [
      ["crm.sqlite#M", "Add --replace"],
      ["./crm.sqlite#PEOPLE --replace", "would overwrite the input"],
      ["crm.sqlite#v --replace", "not a plain table"],
      ["crm.sqlite --replace", "Add the name of a table"],
      ["new.db#a --clusters new.db#a", "the other output"],
      ["new.db#a --clusters new.db", "would overwrite"],
    ]) {
      expect(predict(...words.split(" "))).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
    }
    expect(predict("crm.sqlite#m", "--replace").status).toBe(0);
    expect(all("SELECT name, type FROM pragma_table_info('m')").join(" ")).toBe(
      "left_id,TEXT right_id,TEXT score,REAL",
    );
  });
});

describe("addresses", () => {
  test.each([
    "match p.csv --save-model DB",
    "match p.csv --report DB",
    "match p.csv --config DB",
    "train p.csv --labels l.csv --out DB",
    "predict p.csv --model DB",
    "init p.csv --out DB",
    "label p.csv --labels DB",
    "predict DB --model m.json --engine spark --out found",
  ])("%s is refused, without the password", (call) => {
    const { run, list } = workspace();
    const { status, stderr } = run(...call.replace("DB", "postgres://me:secret@db.invalid/crm#t").split(" "));
    expect(stderr).toContain("cannot be in a database.\nGive a file in place of postgres://me@db.invalid/crm#t.");
    expect([status, list()]).toEqual([2, []]);
  });

  test.each([
    "postgres://me:12#secret@db.invalid/crm#t",
    "postgres://me:12/secret@db.invalid/crm#t",
    "postgres://me:a@b?secret@db.invalid/crm#t",
    "postgres://db.invalid/crm?password=a&secret=1#t",
    "postgres://db.invalid/crm?password=a#secret#t",
    "postgresql+psycopg2://me:secret@db.invalid/crm#t",
    "mysql://me:secret@db.invalid/crm#t",
  ])("the faulty %s is not repeated", async (address) => {
    const error = await readTable(address).catch((error) => error);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).not.toContain("secret");
  });

  test("a place has a name without its password, and a source name", () => {
    expect(placeName("postgres://me:p@ss@[::1]:5/crm?password=x#s.t")).toBe("postgres://me@[::1]:5/crm#s.t");
    const paths = ["a/crm.csv", "crm.CSV.gz", "crm.gz", "crm", "shop.sqlite#crm", 'postgres:///shop#"a.b".crm'];
    expect(paths.map(sourceName)).toEqual(paths.map(() => "crm"));
    expect(["crm.2024.csv", "crm.2024", ".crm"].map(sourceName)).toEqual(["crm.2024", "crm.2024", ".crm"]);
  });
});
