import { readFileSync, writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { inspect } from "node:util";
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { startPostgres } from "../../bench/databases/server.ts";
import { InputError, inferConfig, readLabels, readTable } from "../../src/index.ts";
import { parseCsv, ROOT, workspace } from "../support/cli.ts";
import { writeRows } from "../table/write-rows.ts";

const PEOPLE = `${ROOT}/test/fixtures/format-1/people.csv`;
const MODEL = `${ROOT}/test/fixtures/format-1/people.model.json`;

let server: Awaited<ReturnType<typeof startPostgres>>;
const at = (table: string, query = "") => `${server.url}${query}#${table}`;
const records = async (address: string) => [...(await readTable(address))];
const exported = (table: string) => parseCsv(server.psql(`COPY (TABLE ${table}) TO STDOUT (FORMAT csv, HEADER)`));

async function refusal(work: Promise<unknown>): Promise<string> {
  const error = await work.catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(inspect(error, { depth: 9 })).not.toContain(server.password);
  return error.message;
}

const TLS_VIEW = "CREATE VIEW tls AS SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()";

beforeAll(async () => {
  server = await startPostgres({ tls: true });
  const csv = readFileSync(PEOPLE, "utf8");
  const columns = Object.keys(parseCsv(csv)[0]).map((name) => `"${name}" text`);
  server.psql(`CREATE TABLE people (${columns}); COPY people FROM STDIN (FORMAT csv, HEADER); ${TLS_VIEW}`, csv);
  server.psql(`CREATE ROLE reader LOGIN PASSWORD 'p@ss/w#rd?%'; GRANT SELECT ON people TO reader;
    REVOKE CREATE ON SCHEMA public FROM PUBLIC`);
});
afterAll(() => server?.stop());
afterEach(() => void vi.unstubAllEnvs());

describe("reading PostgreSQL", () => {
  test("values read as in an export, whatever the zone or the style of dates", async () => {
    server.psql(String.raw`CREATE VIEW kinds AS SELECT 9223372036854775807 AS big, 12345678901234567890.10 AS exact,
      0.1::float8 + 0.2 AS real, date '2024-03-31' AS day, timestamp '2024-03-31 02:30' AS time, true AS yes,
      timestamptz '2024-01-01 00:00+00' AS instant, NULL AS nothing, E' a,"b"\r\né😀 ' AS text, ARRAY[1, 2] AS list`);
    vi.stubEnv("PGOPTIONS", "-c DateStyle=German -c extra_float_digits=0");
    vi.stubEnv("PGTZ", "Asia/Tokyo");
    expect(await records(at("kinds"))).toEqual([
      {
        big: "9223372036854775807",
        exact: "12345678901234567890.10",
        real: "0.30000000000000004",
        day: "2024-03-31",
        time: "2024-03-31 02:30:00",
        yes: "t",
        instant: "2024-01-01 09:00:00+09",
        nothing: "",
        text: ' a,"b"\r\né😀 ',
        list: "{1,2}",
      },
    ]);
  });

  test("names are taken as written, and a row of NULLs is a record", async () => {
    server.psql(String.raw`CREATE SCHEMA "My.Data"; CREATE TABLE "My.Data"."a""; b" (gone int, "Full ""Name""" text);
      ALTER TABLE "My.Data"."a""; b" DROP gone; INSERT INTO "My.Data"."a""; b" VALUES (NULL), ('\.'), (NULL)`);
    expect((await records(at('"My.Data".a"; b'))).map((row) => row['Full "Name"'])).toEqual(["", "\\.", ""]);
  });

  test("the primary key is the id and the order, in a partitioned table too", async () => {
    server.psql(`CREATE TABLE keyed (id int, code int, name text, PRIMARY KEY (code) INCLUDE (name)) PARTITION BY RANGE (code);
      CREATE TABLE part PARTITION OF keyed DEFAULT; INSERT INTO keyed VALUES (1, 10, 'Al'), (2, 9, 'Bo')`);
    const left = await readTable(at("public.keyed"));
    expect([inferConfig({ left }).id, [...left].map(({ code }) => code)]).toEqual(["code", ["9", "10"]]);
  });

  test("labels may be booleans", async () => {
    server.psql("CREATE VIEW known (left_id, right_id, label) AS VALUES (1, 2, true), (1, 3, false)");
    expect([...(await readLabels(at("known")))].map(({ match }) => match)).toEqual([true, false]);
  });

  test("faults are named, without the password", async () => {
    server.psql("CREATE VIEW faulty AS SELECT 1 / (50000 - i) AS v FROM generate_series(1, 60000) i");
    expect(await refusal(readTable(at("People")))).toMatch(/no such table.\nAfter a #, name one of .*"people"/);
    expect(await refusal(readTable(server.url))).toMatch(/names none of its tables/);
    expect(await refusal(readTable(at("faulty")))).toMatch(/division by zero/);
    expect(await refusal(readTable(`${server.url}2#people`))).toMatch(/database "postgres2" does not exist/);
    expect(await refusal(readTable(at("people").replace("@", "x@")))).toMatch(/authentication failed/);
  });

  test("a reading that is aborted or cut off fails, and leaves no session", async () => {
    // A server learns that its client has left only when it sends, which long rows make it do.
    server.psql(
      `CREATE VIEW slow AS SELECT repeat('x', 9000), pg_sleep((i > 50)::int * 0.1)::text FROM generate_series(1, 9000) i`,
    );
    const sessions = "FROM pg_stat_activity WHERE application_name = 'selfsame'";
    async function until(condition: string) {
      while (server.psql(`SELECT ${condition}`).trim() !== "t") await setTimeout(50);
    }
    const stop = new AbortController();
    const aborted = readTable(at("slow"), { signal: stop.signal });
    await until(`EXISTS (SELECT ${sessions} AND wait_event = 'PgSleep')`);
    stop.abort(new Error("enough"));
    await expect(aborted).rejects.toThrow("enough");
    await until(`NOT EXISTS (SELECT ${sessions})`);

    const cut = refusal(readTable(at("slow")));
    await until(`pg_terminate_backend(pid) ${sessions} AND wait_event = 'PgSleep'`);
    expect(await cut).toMatch(/cannot be read: .*terminat/);
  });
});

describe("connecting", () => {
  test("the PG* variables and the password file fill in what the address leaves out", async () => {
    const file = workspace().path("pgpass");
    writeFileSync(file, "", { mode: 0o600 });
    const variables = { HOST: "127.0.0.1", PORT: server.port, USER: "reader", DATABASE: "postgres", PASSFILE: file };
    for (const [name, value] of Object.entries(variables)) vi.stubEnv(`PG${name}`, `${value}`);
    expect(await refusal(readTable("postgres://#people"))).toMatch(/needs a password/);
    writeFileSync(file, "127.0.0.1:*:*:reader:p@ss/w#rd?%\n");
    expect(await records("postgres://#people")).toHaveLength(200);
    expect(await records(`postgres://reader:${encodeURIComponent("p@ss/w#rd?%")}@/postgres#people`)).toHaveLength(200);
    vi.stubEnv("PGPASSWORD", server.password);
    expect(await records(`postgresql://tester@?host=${server.folder}#tls`)).toEqual([{ ssl: "f" }]);
  });

  test("sslmode means what it does to psql", async () => {
    const usesTls = async (query: string) => (await records(at("tls", query)))[0].ssl === "t";
    const trusted = `sslrootcert=${server.certificate}`;
    expect(await usesTls("")).toBe(true);
    expect(await usesTls("?sslmode=disable")).toBe(false);
    expect(await usesTls("?sslmode=allow")).toBe(false);
    expect(await usesTls("?sslmode=require")).toBe(true);
    expect(await usesTls(`?sslmode=verify-full&${trusted}`)).toBe(true);
    expect(await usesTls(`?host=localhost&sslmode=verify-ca&${trusted}`)).toBe(true);
    expect(await refusal(usesTls(`?host=localhost&sslmode=verify-full&${trusted}`))).toMatch(/does not match/);
    expect(await refusal(usesTls("?sslmode=verify_full"))).toMatch(/unknown sslmode/);
    vi.stubEnv("PGSSLMODE", "verify-full");
    expect(await refusal(usesTls(""))).toMatch(/self-signed/);
  });

  test("a server without TLS is used unless TLS is required, and a stopped one is reported", async () => {
    const plain = await startPostgres();
    try {
      plain.psql(TLS_VIEW);
      expect(await records(`${plain.url}#tls`)).toEqual([{ ssl: "f" }]);
      expect(await refusal(readTable(`${plain.url}?sslmode=require#tls`))).toMatch(/does not support SSL/);
    } finally {
      await plain.stop();
    }
    expect(await refusal(readTable(`${plain.url}#tls`))).toMatch(/ECONNREFUSED/);
  });
});

describe("writing PostgreSQL", () => {
  const predict = (...words: string[]) => workspace().run("predict", at("people"), "--model", MODEL, "--out", ...words);

  test("match gives from and to a database what it gives from and to CSV, and keeps no password", () => {
    const { ok, rows, read } = workspace();
    ok("match", PEOPLE, "--out", "m.csv", "--clusters", "c.csv", "--merged", "g.csv", "--raw-cells");
    const outputs = ["--out", at("m"), "--clusters", at('public.C"; --'), "--merged", at("g")];
    const { stderr } = ok("match", at("people"), ...outputs, "--save-model", "model.json", "--report", "report.html");
    expect(rows("m.csv").length).toBeGreaterThan(20);
    expect(["m", '"C""; --"', "g"].map(exported)).toEqual(["m.csv", "c.csv", "g.csv"].map(rows));
    expect(stderr + read("model.json") + read("report.html")).not.toContain(server.password);
  });

  test("--replace keeps the views on a table, even after a result with no rows", async () => {
    await writeRows(at("kept"), ["left_id", "right_id", "score"], []);
    server.psql("CREATE VIEW sure AS SELECT * FROM kept WHERE score > 0.5");
    expect(predict(at("kept"))).toMatchObject({ status: 2, stderr: expect.stringContaining("Add --replace") });
    for (const _ of [1, 2]) expect(predict(at("kept"), "--replace").status).toBe(0);
    expect(exported("kept")).toEqual(parseCsv(predict("-").stdout));
    expect(exported("sure").length).toBeGreaterThan(20);
  });

  test("what cannot be written is refused before any work", () => {
    const reader = `postgres://reader:p%40ss%2Fw%23rd%3F%@127.0.0.1:${server.port}/postgres`;
    for (const [out, message] of [
      [at("public.people", `?host=${server.folder}`), "would overwrite the input"],
      [at("tls"), "not a plain table"],
      [at("nowhere.m"), "no such schema"],
      [at("x".repeat(64)), "longer than 63 bytes"],
      [`${reader}#mine`, "permission is denied"],
      [server.url, "Add the name of a table"],
    ]) {
      const { status, stderr } = predict(out, "--replace", "--clusters", at("never"));
      expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
      expect(stderr).not.toContain(server.password);
    }
    expect(server.psql("SELECT to_regclass('never')").trim()).toBe("");
  });

  test("a table is not replaced while an input reads it through views or as a partition", () => {
    server.psql(`CREATE TABLE whole (LIKE people) PARTITION BY RANGE (id); CREATE TABLE piece PARTITION OF whole DEFAULT;
      INSERT INTO whole TABLE people; CREATE VIEW near AS TABLE whole; CREATE VIEW far AS TABLE near`);
    const { status, stderr } = workspace().run(
      "predict",
      at("far"),
      "--model",
      MODEL,
      "--merged",
      at("piece"),
      "--replace",
    );
    expect([status, stderr]).toEqual([2, expect.stringMatching(/a table that the input .*#far reads/)]);
    expect(exported("piece")).toHaveLength(200);
  });

  test("no table or file is written if a later table cannot be", () => {
    server.psql("CREATE TABLE first AS SELECT 1 AS v; CREATE TABLE last (v int); CREATE VIEW on_last AS TABLE last");
    const { run, list } = workspace();
    const outputs = ["--clusters", at("first"), "--merged", "g.csv", "--out", at("last"), "--replace"];
    expect(run("predict", PEOPLE, "--model", MODEL, ...outputs)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("Drop what depends"),
    });
    expect([exported("first"), list()]).toEqual([[{ v: "1" }], []]);
  });

  test("a failure halfway, here or on the server, leaves the old table", async () => {
    server.psql("CREATE TABLE old AS SELECT 1 AS v");
    function* rows(middle: () => string) {
      for (let i = 0; i < 200_000; i++) yield [i === 50_000 ? middle() : "a cell"];
    }
    const write = (middle: () => string) => writeRows(at("old"), ["v"], rows(middle), { replace: true });
    await expect(write(() => expect.fail("halfway"))).rejects.toThrow("halfway");
    expect(await refusal(write(() => "\0"))).toMatch(/invalid byte sequence/);
    expect(exported("old")).toEqual([{ v: "1" }]);
    await write(() => "");
    expect(server.psql("SELECT count(*), count(v) FROM old").trim()).toBe("200000|199999");
  });
});
