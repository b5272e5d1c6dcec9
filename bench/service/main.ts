/** The service against the library: its rate, its latency with and without a writer, overload, and kills. */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { parse } from "csv-parse/sync";
import { people } from "../made-up/people.ts";
import { Random } from "../made-up/random.ts";
import { makeRows, type Row, writeCsv } from "../made-up/table.ts";
import { selfsame } from "../speed/contestants.ts";
import { TABLES_VERSION } from "../speed/tables.ts";
import { printTable } from "../support/markdown.ts";
import { runProcess } from "../support/process.ts";
import { cached, scratchFolder } from "../support/scratch.ts";
import { killWhileWriting } from "./kills.ts";
import { libraryRate, OVERLOAD_BATCH, overload, quantile, type Rate, serviceRate, writeRate } from "./load.ts";
import { startService } from "./service.ts";

const CLIENTS = 32;
const OVERLOAD = 10;
/** Too many for what they load to stay cached from one round to the next. */
const QUERIES = 30_000;
const ADDITIONS = 20_000;
const TRAINING_ROWS = 20_000;

const text = (usual: string) => ({ type: "string", default: usual }) as const;
const { values } = parseArgs({ options: { records: text("1000000"), seconds: text("10"), kills: text("50") } });
function bounded(flag: keyof typeof values, least: number, most: number): number {
  const value = Number(values[flag]);
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new Error(`--${flag} takes a whole number from ${least} to ${most}.`);
}
const [records, seconds, kills] = [bounded("records", 1000, 2e6), bounded("seconds", 1, 60), bounded("kills", 0, 200)];

/** The queries and the additions are further rows of the same made-up people. The model learns from other people. */
const tables = await cached(`tables/service-${records}`, TABLES_VERSION, (folder) => {
  const made = (seed: number, count: number) => {
    const random = new Random(seed);
    return makeRows(random, people(random), count);
  };
  const write = (name: string, rows: Row[]) => writeCsv(join(folder, `${name}.csv`), rows);
  const rows = made(records, records + QUERIES + ADDITIONS).map(({ row }) => row);
  write(
    "records",
    rows.slice(0, records).map((row, i) => ({ id: `r${i}`, ...row })),
  );
  write("queries", rows.slice(records, -ADDITIONS));
  write("additions", rows.slice(-ADDITIONS));
  write(
    "training",
    made(1, TRAINING_ROWS).map(({ entity, row }, i) => ({ id: `t${i}`, ...row, entity: `e${entity}` })),
  );
});
const table = (name: string) => join(tables, `${name}.csv`);
const [queries, additions] = ["queries", "additions"].map((name): Row[] =>
  parse(readFileSync(table(name)), { columns: true }),
);

const whole = (value: number) => Math.round(value).toLocaleString("en-US");
const ms = (value: number) => `${value.toFixed(1)} ms`;

async function measureLoad(file: string): Promise<void> {
  const library = await libraryRate(file, queries, 1, seconds);
  const libraryBatches = await libraryRate(file, queries, OVERLOAD_BATCH, seconds);
  const service = await startService(file, ["--write"], "made-up-token");
  const alone = await serviceRate(service, queries, 1, CLIENTS, seconds);
  const batches = await serviceRate(service, queries, OVERLOAD_BATCH, CLIENTS, seconds);
  const flood = await overload(service, queries, OVERLOAD * batches.perSecond, 3 * seconds);
  const [beside, writes] = await Promise.all([
    serviceRate(service, queries, 1, CLIENTS, seconds),
    writeRate(service, additions, seconds),
  ]);
  await service.stop();

  const row = (name: string, { perSecond, median, p99 }: Rate, batch: number, against?: Rate) => [
    ...[name, whole(batch * perSecond)],
    against ? `${(perSecond / against.perSecond).toFixed(2)}×` : "",
    ...[ms(median), ms(p99)],
  ];
  printTable(
    [`${whole(records)} people`, "records a second", "of the library's", "median", "99th percentile"],
    [
      row("the library, one record a call", library, 1),
      row(`the service, ${CLIENTS} clients`, alone, 1, library),
      row("the same, beside a writer", beside, 1, library),
      row("that writer", writes, 1),
      row(`the library, ${OVERLOAD_BATCH} records a call`, libraryBatches, OVERLOAD_BATCH),
      row(`the service, ${CLIENTS} clients, ${OVERLOAD_BATCH} records a call`, batches, OVERLOAD_BATCH, libraryBatches),
    ],
  );
  const { offered, answered, refused, failed, megabytes } = flood;
  const third = (megabytes.length - 1) / 3;
  const peaks = [0, 1, 2].map((i) => whole(Math.max(...megabytes.slice(1 + i * third, 1 + (i + 1) * third))));
  console.log(
    `At ${(offered / batches.perSecond).toFixed(1)}× its capacity for ${3 * seconds} s: ${whole(answered.length)} requests answered, ` +
      `${whole(refused.length)} refused (median ${ms(quantile(refused, 0.5))}), ${whole(failed.length)} failed.\n` +
      `Memory: ${whole(megabytes[0])} MB before, and at most ${peaks.join(", ")} MB in each third of that time.`,
  );
}

const folder = mkdtempSync(join(scratchFolder("service"), "run-"));
try {
  const [model, file] = ["model.json", "people.db"].map((name) => join(folder, name));
  console.error("Training, and building the index");
  await runProcess(selfsame("train", table("training"), "--entity-column", "entity", "--out", model));
  await runProcess(selfsame("index", "add", file, table("records"), "--model", model));
  await measureLoad(file);
  const { acknowledged, lost } = await killWhileWriting(file, "records", additions.toReversed(), kills);
  console.log(`${kills} kills: ${whole(acknowledged)} writes were acknowledged, and ${lost} of them lost.`);
  if (lost > 0) process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true });
}
