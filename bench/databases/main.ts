/** The database benchmark: `predict` on the same made-up people from CSV, PostgreSQL and SQLite, as whole processes. */
import { readFileSync, rmSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { Option, program } from "commander";
import { parse } from "csv-parse/sync";
import Database from "libsql";
import { Race } from "../speed/race.ts";
import { madeUp } from "../speed/tables.ts";
import { printTable } from "../support/markdown.ts";
import { runProcess } from "../support/process.ts";
import { projectPath, scratchFolder } from "../support/scratch.ts";
import { startPostgres } from "./server.ts";

const LIMIT_SECONDS = 600;

const { rows, runs } = program
  .name("npm run bench:databases --")
  .addOption(new Option("--rows <N>", "how many people").choices(["100k", "1M"]).default("1M"))
  .addOption(new Option("--runs <N>", "rounds of timing").choices(["1", "3", "5"]).default("3"))
  .parse()
  .opts<{ rows: "100k" | "1M"; runs: string }>();

const scratch = (name: string) => join(scratchFolder("databases"), name);
const selfsame = (...words: string[]) => [process.execPath, projectPath("dist/cli.js"), ...words];
const sortedLines = (text: string) => text.trim().split("\n").sort().join("\n");

function fillSqlite(file: string, definition: string, csv: Buffer): void {
  const [header, ...records]: string[][] = parse(csv);
  rmSync(file, { force: true });
  const db = new Database(file);
  db.exec(`BEGIN; CREATE TABLE ${definition}`);
  const insert = db.prepare(`INSERT INTO people VALUES (${header.map(() => "nullif(?, '')")})`);
  for (const record of records) insert.run(record);
  db.exec("COMMIT");
  db.close();
}

const training = await madeUp("people", "train");
const model = scratch("model.json");
await runProcess(selfsame("train", `${training}/records.csv`, "--labels", `${training}/matches.csv`, "--out", model));

const file = join(await madeUp("people", rows), "records.csv");
const csv = readFileSync(file);
const [id, ...fields] = csv.toString("utf8", 0, csv.indexOf("\n")).split(",");
const definition = `people ("${id}" text PRIMARY KEY, ${fields.map((name) => `"${name}" text`)})`;
fillSqlite(scratch("people.sqlite"), definition, csv);

const server = await startPostgres();
try {
  server.psql(`CREATE TABLE ${definition}; COPY people FROM STDIN (FORMAT csv, HEADER)`, csv);
  server.psql("VACUUM ANALYZE people");

  const predict = (name: string, table: string, out: string) => ({
    name,
    command: selfsame("predict", table, "--model", model, "--out", out, "--replace"),
    matches: () =>
      out.endsWith(".csv") ? readFileSync(out, "utf8") : server.psql("COPY matches TO STDOUT (FORMAT csv, HEADER)"),
  });
  const contestants = [
    predict("CSV to CSV", file, scratch("from-csv.csv")),
    predict("PostgreSQL to CSV", `${server.url}#people`, scratch("from-postgres.csv")),
    predict("PostgreSQL to PostgreSQL", `${server.url}#people`, `${server.url}#matches`),
    predict("SQLite to CSV", `${scratch("people.sqlite")}#people`, scratch("from-sqlite.csv")),
  ];
  const race = await Race.run(contestants, Number(runs), LIMIT_SECONDS);
  const expected = sortedLines(contestants[0].matches());
  const same = contestants.map((one) => sortedLines(one.matches()) === expected);

  const machine = `${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}`;
  const found = `${expected.split("\n").length - 1} matches among ${rows} made-up people`;
  console.log(`${machine}, PostgreSQL ${server.psql("SHOW server_version").trim()}. Rounds: ${runs}. ${found}.\n`);
  printTable(
    ["predict", "median time", "against CSV (target: at most 2×)", "peak memory", "same pairs and scores"],
    contestants.map((one, i) => [
      one.name,
      race.time(one),
      race.ratio(one, contestants[0]),
      race.memory(one),
      same[i] ? "yes" : "NO",
    ]),
  );
  if (same.includes(false)) process.exitCode = 1;
} finally {
  await server.stop();
}
