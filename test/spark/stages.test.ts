import { expect, test } from "vitest";
import { sortedRows } from "../../bench/spark/agreement.ts";
import { sample, workspace } from "../support/cli.ts";
import { jobIn, runJob } from "./stand-in.ts";

const SHOPS = [sample("shop-a.csv"), sample("shop-b.csv")];

const jobOf = (here, ...words) =>
  jobIn(here.ok(...words, "--engine", "spark", "--out", "out", "--print-command").stdout);

/** Runs the command on one machine and in partitions, and expects the same files and figures. */
async function expectAgreement(here, partitionCounts: number[], ...words: string[]) {
  const figures = here.json(...words, "--out", "matches.csv", "--clusters", "clusters.csv");
  expect(figures.matches).toBeGreaterThan(50);
  const job = jobOf(here, ...words);
  for (const partitions of partitionCounts) {
    const { rows, summary } = await runJob(job, here.folder, partitions);
    for (const name of ["matches", "clusters"]) expect(rows(name)).toEqual(sortedRows([here.path(`${name}.csv`)]));
    expect(summary).toMatchObject(figures);
  }
}

test("linking gives the embedded engine's matches, scores and cluster ids, in any number of partitions", async () => {
  const here = workspace();
  here.ok("train", ...SHOPS, "--labels", sample("labels.csv"), "--out", "model.json");
  await expectAgreement(here, [1, 3], "predict", ...SHOPS, "--model", "model.json");
});

test("so does deduplication, with a config's blocking key", async () => {
  const here = workspace({ "config.json": JSON.stringify({ blocking: { keys: [["postcode"]] } }) });
  const table = sample("customers.csv");
  here.ok("train", table, "--entity-column", "entity", "--config", "config.json", "--out", "model.json");
  await expectAgreement(here, [4], "predict", table, "--model", "model.json");
});
