import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { partsOf, sortedRows } from "../../bench/spark/agreement.ts";
import { sparkFlags, startStandalone } from "../../bench/spark/cluster.ts";
import { csv } from "../spark/agreement.ts";
import { installQuickSpark } from "../spark/quick-start.ts";
import { parseCsv, ROOT, sample, workspace } from "../support/cli.ts";

const LOCAL = sparkFlags("local[2]");
const SHOPS = [sample("shop-a.csv"), sample("shop-b.csv")];

beforeAll(installQuickSpark);

const sampleRows = (name) => parseCsv(readFileSync(sample(name), "utf8"));

const withShopModel = (files = {}) =>
  workspace({ ...files, "model.json": readFileSync(join(ROOT, "test/fixtures/format-1/shops.model.json")) });

/** The matches and the clusters of both engines, once Spark's are in out/. */
function bothResults(here, ...words) {
  here.ok(...words, "--out", "matches.csv", "--clusters", "clusters.csv", "--merged", "merged.csv");
  const ofMatch = words[0] === "match" ? ["_model.json"] : [];
  expect(readdirSync(here.path("out")).sort()).toEqual([
    "_SUCCESS",
    ...ofMatch,
    "_summary.json",
    "clusters",
    "matches",
  ]);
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

test("match obeys labels and writes merged records and its model, though its driver cannot be heard", () => {
  const here = workspace({ "my labels.csv": "left_id,right_id,label\na1,b1,1\na5,b11,0\n" });
  mkdirSync(here.path("bin"));
  // As in cluster mode on Kubernetes, the job's own spark-submit says nothing and ends with 0.
  const real = `SPARK_HOME="${process.env.SPARK_HOME}" "${process.env.SPARK_HOME}/bin/spark-submit" "$@"`;
  here.write(
    "bin/spark-submit",
    `#!/bin/sh\ncase "$*" in *"mode client"*) ${real};; *) ${real} >/dev/null; true;; esac\n`,
  );
  chmodSync(here.path("bin/spark-submit"), 0o755);
  vi.stubEnv("SPARK_HOME", here.folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  const call = ["match", ...SHOPS, "--labels", "my labels.csv"];
  const flags = [...LOCAL, "--out", "out", "--merged", "merged"];
  const figures = here.json(...call, ...flags, "--save-model", "spark.json");
  expectSameResults(here, ...call, "--save-model", "embedded.json");
  expect(sortedRows(partsOf(here.path("merged")))).toEqual(sortedRows([here.path("merged.csv")]));
  expect(JSON.parse(here.read("spark.json"))).toEqual(JSON.parse(here.read("embedded.json")));
  expect(figures.training.labels).toBe("partial");

  // The folder is now in use, so the job fails unheard beside the last one's _SUCCESS.
  expect(here.run(...call, ...flags)).toMatchObject({ status: 1, stderr: expect.stringContaining("did not finish") });
});

/** Writes nanoseconds, as pandas does. Only the second part has the column "late". */
const WRITE_PARQUET = `
import sys, pyarrow as pa, pyarrow.csv, pyarrow.parquet as pq
table = pa.csv.read_csv(sys.argv[1])
rows = range(table.num_rows)
times = [(row - 50) * 43_200 * 10**9 + row % 3 * 10**6 for row in rows]
for name, cells, kind in [
    ("serial", [2**60 + row for row in rows], pa.int64()),
    ("weight", [row / 4 for row in rows], pa.float64()),
    ("seen", times, pa.timestamp("ns")),
    ("seen (Tokyo)", times, pa.timestamp("ns", "Asia/Tokyo")),
    ("sold", [time // 10**6 for time in times], pa.timestamp("ms", "UTC")),
    ("late", [None if row < 100 else f"note {row}" for row in rows], pa.string()),
]:
    table = table.append_column(name, pa.array(cells, kind))
pq.write_table(table, "whole.parquet")
pq.write_table(table.slice(0, 100).drop_columns("late"), "left/part-0.parquet")
pq.write_table(table.slice(100), "left/part-1.parquet")
`;

test("a folder of unlike Parquet files with nanoseconds links to gzipped CSV in a code page, by row numbers", () => {
  const right = sampleRows("shop-b.csv").map((row) => ({ ...row, note: "café €5" }));
  const here = withShopModel({ "right.csv.gz": gzipSync(iconv.encode(csv(right), "cp1252")) });
  mkdirSync(here.path("left"));
  execFileSync(process.env.PYSPARK_PYTHON, ["-c", WRITE_PARQUET, SHOPS[0]], { cwd: here.folder });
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
  expectSameResults(here, "predict", "whole.parquet", ...rest);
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
  const { status, stderr } = here.run(
    "predict",
    ...SHOPS,
    "--model",
    "model.json",
    ...LOCAL,
    "--partitions",
    "1",
    "--out",
    "out",
  );
  expect(status).toBe(1);
  expect(stderr).toContain("The Node worker for list ended with 1");
  expect(here.has("out")).toBe(false);
});

/** A file of several blocks, with a word in every row, and a model for it. */
function oddTable() {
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
  return { here, rows, call: ["odd 100%.csv", "--model", "my model.json", "--raw-cells"] };
}

test("on a standalone cluster, tabs, line breaks, quotes and other scripts survive, though a worker and an executor are killed", async () => {
  const { here, rows, call } = oddTable();
  const cluster = await startStandalone();
  onTestFinished(cluster.stop);
  const flags = sparkFlags(cluster.master, {
    "spark.executor.memory": "512m",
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
  await kill(", parse", /^node .*spark-worker/, /The Node worker for \w+ ended with -9/);
  await kill(", borrow", /CoarseGrainedExecutorBackend/, /Lost executor/);

  expect((await ended)[0], log).toBe(0);
  expect(log).toMatch(/ended with -9[\s\S]*Lost executor/);
  expectSameResults(here, "predict", ...call);
  const written = partsOf(here.path("out/clusters")).flatMap((part) => parseCsv(readFileSync(part, "utf8")));
  const byId = new Map(written.map(({ cluster_id: _, ...row }) => [row.id, row]));
  expect(rows.map(({ id }) => byId.get(id))).toEqual(rows);
});
