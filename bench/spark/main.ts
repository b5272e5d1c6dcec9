/** Deduplicates made-up people on a standalone cluster with small executors: `npm run bench:spark [100k] [1M]`. */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { StageCost, Summary } from "../../src/runtime/spark/job.ts";
import { ourModel, releasedModel } from "../speed/contestants.ts";
import { RELEASE, releasedCli } from "../speed/released.ts";
import { madeUp, type Part } from "../speed/tables.ts";
import { printTable } from "../support/markdown.ts";
import { runProcess } from "../support/process.ts";
import { projectPath, scratchFolder } from "../support/scratch.ts";
import { agreement, partsOf, sortedRows } from "./agreement.ts";
import { installSpark, sparkFlags, startStandalone } from "./cluster.ts";

const EXECUTOR_MEMORY = "512m";
const SIZES = ["100k", "1M"];

const selfsame = (...args: string[]) => runProcess([process.execPath, projectPath("dist/cli.js"), ...args]);
const megabytes = (bytes: number) => `${Math.round(bytes / 1e6).toLocaleString("en")} MB`;

/** What Spark's own event log says was written to shuffle files, after compression. */
function shuffleWritten(events: string): number {
  const written = readFileSync(partsOf(events)[0], "utf8").matchAll(/"Shuffle Bytes Written":(\d+)/g);
  return [...written].reduce((sum, [, bytes]) => sum + Number(bytes), 0);
}

async function measure(part: Part, model: string, master: string): Promise<Record<string, string>> {
  const folder = mkdtempSync(join(scratchFolder("spark"), "run-"));
  const events = mkdtempSync(join(folder, "events-"));
  const records = join(await madeUp("people", part), "records.csv");
  const predict = ["predict", records, "--model", model];
  const embedded = await selfsame(
    ...predict,
    "--out",
    join(folder, "matches.csv"),
    "--clusters",
    join(folder, "clusters.csv"),
  );
  const flags = sparkFlags(master, {
    "spark.executor.memory": EXECUTOR_MEMORY,
    "spark.eventLog.enabled": "true",
    "spark.eventLog.dir": events,
    "spark.eventLog.compress": "false",
    "spark.eventLog.rolling.enabled": "false",
  });
  const out = join(folder, "out");
  const spark = await selfsame(...predict, ...flags, "--out", out, "--json");
  const { stages, partitions }: Summary = JSON.parse(spark.stdout);
  printTable(
    [`step, ${part}`, "seconds", "shuffled", "largest partition", "largest worker"],
    stages.map((s) => [
      s.stage,
      String(s.seconds),
      ...[s.shuffledBytes, s.largestPartitionBytes, s.workerBytes].map(megabytes),
    ]),
  );

  const released = await runProcess([
    ...[...(await releasedCli()), "predict", records, "--model", await releasedModel("people")],
    ...[...sparkFlags(master, { "spark.executor.memory": EXECUTOR_MEMORY }), "--out", join(folder, "released")],
  ]);

  const most = (of: (stage: StageCost) => number) => megabytes(Math.max(...stages.map(of)));
  const agreed = agreement(sortedRows(partsOf(join(out, "matches"))), sortedRows([join(folder, "matches.csv")]));
  const figures = {
    partitions: String(partitions),
    "Spark, time": `${Math.round(spark.seconds)} s`,
    [`Spark at ${RELEASE}, time`]: `${Math.round(released.seconds)} s`,
    "shuffled, before compression": megabytes(stages.reduce((sum, stage) => sum + stage.shuffledBytes, 0)),
    "shuffled, as written": megabytes(shuffleWritten(events)),
    "largest partition": most((stage) => stage.largestPartitionBytes),
    "largest worker process": most((stage) => stage.workerBytes),
    "embedded, time": `${embedded.seconds.toFixed(1)} s`,
    "embedded, peak memory": megabytes(embedded.megabytes * 2 ** 20),
    "agreement, F1": agreed.toFixed(3),
  };
  rmSync(folder, { recursive: true });
  return figures;
}

const parts = (process.argv.length > 2 ? process.argv.slice(2) : SIZES) as Part[];
if (!parts.every((part) => SIZES.includes(part))) throw new Error(`The sizes are ${SIZES.join(" and ")}.`);
await installSpark();
const model = await ourModel("people");
const cluster = await startStandalone();
try {
  const columns: Record<string, string>[] = [];
  for (const part of parts) columns.push(await measure(part, model, cluster.master));
  printTable(
    [`two executors of ${EXECUTOR_MEMORY}`, ...parts],
    Object.keys(columns[0]).map((name) => [name, ...columns.map((column) => column[name])]),
  );
} finally {
  await cluster.stop();
}
