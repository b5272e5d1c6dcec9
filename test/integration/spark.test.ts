import { once } from "node:events";
import { chmodSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { parquetWriteBuffer } from "hyparquet-writer";
import iconv from "iconv-lite";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { agreement, partsOf, sortedRows } from "../../bench/spark/agreement.ts";
import { installSpark, sparkFlags, startStandalone } from "../../bench/spark/cluster.ts";
import { parseCsv, sample, workspace } from "../support/cli.ts";

// Jobs this short are over before the JVM's optimising compiler has paid for itself.
const QUICK_START = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";
const LOCAL = sparkFlags("local[2]", { "spark.driver.extraJavaOptions": QUICK_START });
const SHOPS = [sample("shop-a.csv"), sample("shop-b.csv")];

beforeAll(installSpark);

function csv(rows, delimiter = ",", lineEnd = "\n") {
  const line = (cells) => cells.map((cell) => `"${String(cell).replaceAll('"', '""')}"`).join(delimiter) + lineEnd;
  return line(Object.keys(rows[0])) + rows.map((row) => line(Object.values(row))).join("");
}

const sampleRows = (name) => parseCsv(readFileSync(sample(name), "utf8"));

function withShopModel(files = {}) {
  const here = workspace(files);
  here.ok("train", ...SHOPS, "--labels", sample("labels.csv"), "--out", "model.json");
  return here;
}

/** The matches and the clusters of both engines, once Spark's are in out/. */
function bothResults(here, ...words) {
  here.ok("predict", ...words, "--out", "matches.csv", "--clusters", "clusters.csv");
  expect(readdirSync(here.path("out")).sort()).toEqual(["_SUCCESS", "_summary.json", "clusters", "matches"]);
  const of = (name) => ({
    spark: sortedRows(partsOf(here.path(`out/${name}`))),
    embedded: sortedRows([here.path(`${name}.csv`)]),
  });
  return { matches: of("matches"), clusters: of("clusters") };
}

function expectSameResults(here, ...words) {
  const { matches, clusters } = bothResults(here, ...words);
  expect(matches.embedded.length).toBeGreaterThan(50);
  expect(matches.spark).toEqual(matches.embedded);
  expect(clusters.spark).toEqual(clusters.embedded);
}

describe.skipIf(!process.env.SELFSAME_DATA)("on public data", () => {
  test.for([
    ["abt-buy", ["left.csv", "right.csv"], [1, 4]],
    ["musicbrainz", ["records.csv"], [2]],
    ["historical-people", ["records.csv"], [3]],
  ])("the matches of %s agree with the embedded engine's", ([task, tables, partitionCounts]) => {
    const path = (half) => (name) => join(process.env.SELFSAME_DATA, "tasks", task, half, name);
    const model = workspace();
    model.ok("train", ...tables.map(path("train")), "--labels", path("train")("matches.csv"), "--out", "model.json");
    const call = [...tables.map(path("test")), "--model", model.path("model.json")];
    for (const partitions of partitionCounts) {
      const here = workspace();
      here.ok("predict", ...call, ...LOCAL, "--partitions", String(partitions), "--out", "out");
      const { matches } = bothResults(here, ...call);
      const f1 = agreement(matches.spark, matches.embedded);
      console.log(`${task} in ${partitions} partitions: F1 ${f1}`);
      expect(f1).toBeGreaterThanOrEqual(99.5);
    }
  });
});

test("tabs, line breaks, quotes and other scripts survive, in a file of several blocks with a word in every row", () => {
  const odd = ['say "hi"', "tab\there", "two\r\nlines", "a\n\nb\rc", "Москва; 東京 🙂", "=1+1", " \u2028\\n,"];
  const customers = sampleRows("customers.csv").map(({ entity: _, ...row }) => row);
  const rows = Array.from({ length: 4800 }, (_, i) => ({
    ...customers[(i % 4700) % customers.length],
    id: `${odd[i % 5]} ${i}`,
    branch: `north wing ${i % 4700}`,
    note: `${odd[i % odd.length]}\n`.repeat(20),
  }));
  const fields = Object.fromEntries(
    [...Object.keys(customers[0]).slice(1), "branch"].map((name) => [name, { type: "text" }]),
  );
  const here = workspace({
    "odd 100%.csv": `\uFEFF${csv(rows, ";", "\r\n")}`,
    "train.csv": csv(sampleRows("customers.csv").map((row) => ({ ...row, branch: "north wing 0" }))),
    "config.json": JSON.stringify({ fields, blocking: { keys: [["postcode"]] } }),
  });
  here.ok("train", "train.csv", "--entity-column", "entity", "--config", "config.json", "--out", "my model.json");
  const call = ["odd 100%.csv", "--model", "my model.json", "--raw-cells"];
  here.ok("predict", ...call, ...LOCAL, "--partitions", "2", "--out", "out");
  expectSameResults(here, ...call);
  const written = partsOf(here.path("out/clusters")).flatMap((part) => parseCsv(readFileSync(part, "utf8")));
  const byId = new Map(written.map(({ cluster_id: _, ...row }) => [row.id, row]));
  expect(rows.map(({ id }) => byId.get(id))).toEqual(rows);
});

test("a folder of Parquet files links to gzipped CSV in a code page, by row numbers", () => {
  const left = sampleRows("shop-a.csv");
  const parquet = (from, to) => {
    const rows = left.slice(from, to);
    const columnData = [
      ...Object.keys(left[0]).map((name) => ({ name, type: "STRING", data: rows.map((row) => row[name] || null) })),
      { name: "serial", type: "INT64", data: rows.map((_, i) => 2n ** 60n + BigInt(from + i)) },
      { name: "weight", type: "DOUBLE", data: rows.map((_, i) => (from + i) / 4) },
      { name: "seen", type: "TIMESTAMP", data: rows.map((_, i) => new Date((from + i) * 43_200_000)) },
    ];
    return new Uint8Array(parquetWriteBuffer({ columnData }));
  };
  const right = sampleRows("shop-b.csv").map((row) => ({ ...row, note: "café €5" }));
  const here = withShopModel({
    "whole.parquet": parquet(0),
    "right.csv.gz": gzipSync(iconv.encode(csv(right), "cp1252")),
  });
  mkdirSync(here.path("left"));
  here.write("left/part-0.parquet", parquet(0, 100));
  here.write("left/part-1.parquet", parquet(100));
  const rest = [
    "right.csv.gz",
    "--model",
    "model.json",
    "--row-ids",
    "--encoding",
    "windows-1252",
    "--threshold",
    "0.2",
  ];
  const figures = here.json("predict", "left", ...rest, ...LOCAL, "--partitions", "2", "--out", "out");
  expectSameResults(here, "whole.parquet", ...rest);
  expect(figures).toMatchObject(here.json("predict", "whole.parquet", ...rest));
});

test("bad input is refused as the embedded engine refuses it, and a folder in use is left alone", () => {
  const rows = sampleRows("shop-a.csv");
  const here = withShopModel({ "twice.csv": csv([...rows, rows[3]]) });
  const call = ["predict", "twice.csv", SHOPS[1], "--model", "model.json"];
  const { status, stderr } = here.run(...call, ...LOCAL, "--out", "out");
  expect(status).toBe(2);
  expect(stderr).toContain(here.run(...call).stderr);
  expect(here.has("out")).toBe(false);

  const before = here.list();
  expect(here.run(...call, ...LOCAL, "--out", ".")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("is there already"),
  });
  expect(here.list()).toEqual(before);
});

test("a job whose last worker crashes after all its output leaves nothing that looks complete", () => {
  const here = withShopModel({ crash: `#!/bin/sh\n"${process.execPath}" "$@" && test "$2" != list\n` });
  chmodSync(here.path("crash"), 0o755);
  vi.stubEnv("SELFSAME_NODE", here.path("crash"));
  onTestFinished(() => void vi.unstubAllEnvs());
  const { status, stderr } = here.run("predict", ...SHOPS, "--model", "model.json", ...LOCAL, "--out", "out");
  expect(status).toBe(1);
  expect(stderr).toContain("The Node worker for list ended with 1");
  expect(here.has("out")).toBe(false);
});

test("on a standalone cluster, killing a Node worker and then an executor changes nothing", async () => {
  const here = withShopModel();
  const cluster = await startStandalone();
  onTestFinished(cluster.stop);
  const call = [...SHOPS, "--model", "model.json"];
  const flags = sparkFlags(cluster.master, {
    "spark.executor.memory": "512m",
    "spark.driver.extraJavaOptions": QUICK_START,
    "spark.executor.extraJavaOptions": QUICK_START,
    "spark.shuffle.io.maxRetries": "0",
  });
  const job = here.start("predict", ...call, ...flags, "--partitions", "2", "--out", "out");
  const ended = once(job, "close");
  let log = "";
  job.stderr.on("data", (text) => {
    log += text;
  });

  /** From a step on, kills one such process of the cluster, and another if that one ended by itself first. */
  async function kill(step, command, effect) {
    while (job.exitCode === null && !effect.test(log)) {
      const victim = log.includes(step) && cluster.processes().find((found) => command.test(found.command));
      try {
        if (victim) process.kill(victim.pid, "SIGKILL");
      } catch {}
      for (let waited = 0; waited < (victim ? 100 : 1) && !effect.test(log); waited++) await sleep(30);
    }
  }
  await kill(", encode", /^node .*spark-worker/, /The Node worker for \w+ ended with -9/);
  await kill(", shortlist", /CoarseGrainedExecutorBackend/, /Lost executor/);

  expect((await ended)[0], log).toBe(0);
  expect(log).toMatch(/ended with -9[\s\S]*Lost executor/);
  expectSameResults(here, ...call);
});
