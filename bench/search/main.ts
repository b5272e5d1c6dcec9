/** How quickly the service's search answers, and whether it finds, beside a plain scan of the index's table. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import Database from "libsql";
import { people } from "../made-up/people.ts";
import { Random } from "../made-up/random.ts";
import { makeRows, type Row, writeCsv } from "../made-up/table.ts";
import { quantile } from "../service/load.ts";
import { startService } from "../service/service.ts";
import { selfsame } from "../speed/contestants.ts";
import { TABLES_VERSION } from "../speed/tables.ts";
import { printTable } from "../support/markdown.ts";
import { runProcess } from "../support/process.ts";
import { cached } from "../support/scratch.ts";

const QUERIES = 100;
const TRAINING_ROWS = 20_000;

const { values } = parseArgs({ options: { records: { type: "string", default: "1000000" } } });
const records = Number(values.records);
if (!(Number.isInteger(records) && records >= 1000 && records <= 2e6))
  throw new Error("--records takes 1000 to 2000000.");

function made(seed: number, count: number) {
  const random = new Random(seed);
  return makeRows(random, people(random), count);
}
const rows: Row[] = made(records, records).map(({ row }, i) => ({ id: `r${i}`, ...row }));

const folder = await cached(`tables/search-${records}`, TABLES_VERSION, async (to) => {
  const [table, training, model] = ["records.csv", "training.csv", "model.json"].map((name) => join(to, name));
  writeCsv(table, rows);
  writeCsv(
    training,
    made(1, TRAINING_ROWS).map(({ entity, row }, i) => ({ id: `t${i}`, ...row, entity: `e${entity}` })),
  );
  console.error("Training, and building the index");
  await runProcess(selfsame("train", training, "--entity-column", "entity", "--out", model));
  await runProcess(selfsame("index", "add", join(to, "people.db"), table, "--model", model));
});
const file = join(folder, "people.db");

/** What a person might type to find a row. */
const KINDS: Record<string, (row: Row) => string> = {
  "an id": (row) => row.id,
  "a phone, formatted otherwise": (row) => row.phone.replace(/^0(\d+) (\d+) /, "+44 ($1) $2-"),
  "the end of a phone": (row) => row.phone.slice(-8),
  "an e-mail": (row) => row.email,
  "an address": (row) => `${row.street}, ${row.town}`,
  "a name": (row) => `${row.surname}, ${row.first_name}`,
  "a surname and a date, day first": (row) => `${row.surname} ${row.date_of_birth.split("-").reverse().join("/")}`,
  "the middle of a surname": (row) => row.surname.slice(1, -1),
  "two letters": (row) => row.surname.slice(0, 2),
  "a word that no record has": (row) => `${row.surname}q`,
};

const random = new Random(2);
const whole = rows.filter((row) => Object.values(row).every((cell) => cell !== ""));
const sought = Array.from({ length: QUERIES }, () => random.pick(whole));

async function timed<T>(work: () => Promise<T> | T): Promise<[number, T]> {
  const start = performance.now();
  const result = await work();
  return [performance.now() - start, result];
}

const db = new Database(file);
const scanning = db.prepare("SELECT count(*) FROM rows WHERE instr(lower(cells), ?)");
const scans: number[] = [];
for (const row of sought.slice(0, 5)) scans.push((await timed(() => scanning.get(row.email)))[0]);
const entityOf = db.prepare("SELECT entity FROM rows JOIN members USING (row) WHERE source = 0 AND id = ?").raw();
const entities = sought.map(({ id }) => (entityOf.get(JSON.stringify(id)) as number[])[0]);
db.close();

const service = await startService(file);
const call = async (name: string, body: object) =>
  JSON.parse((await service.call(`/page/${name}`, { body })).text).result;
const [reading] = await timed(() => call("search", { text: "a" }));
const ms = (value: number) => `${value.toFixed(0)} ms`;
const lines: string[][] = [];
for (const [kind, typedFor] of Object.entries(KINDS)) {
  const times: number[] = [];
  let [shown, lost] = [0, 0];
  for (const [i, row] of sought.entries()) {
    const [time, { items, more }] = await timed(() => call("search", { text: typedFor(row) }));
    const isShown = items.some(({ id }: { id: number }) => id === entities[i]);
    times.push(time);
    [shown, lost] = [shown + Number(isShown), lost + Number(!isShown && !more)];
  }
  const median = quantile(times, 0.5);
  const figures = [ms(median), ms(Math.max(...times)), `${(quantile(scans, 0.5) / median).toFixed(0)}×`];
  lines.push([kind, ...figures, ...[shown, QUERIES - shown - lost, lost].map(String)]);
}
const [[listing], [asking]] = [
  await timed(() => call("clusters", { limit: 50 })),
  await timed(() => call("question", { skipped: [] })),
];
const megabytes = Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${service.pid}/status`, "utf8"))?.[1]) / 1024;
await service.stop();

const header = ["median", "slowest", "faster than a scan", "shown", "among more", "not found"];
printTable([`${records.toLocaleString("en-US")} people, ${QUERIES} searches by`, ...header], lines);
console.log(
  `Search was ready ${(reading / 1000).toFixed(1)} s after the start, and the service had ${megabytes.toFixed(0)} MB. ` +
    `The list of clusters took ${ms(listing)}, and the next pair ${ms(asking)}.`,
);
