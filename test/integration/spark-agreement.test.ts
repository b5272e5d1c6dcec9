import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { agreement } from "../../bench/spark/agreement.ts";
import { madeUp } from "../../bench/speed/tables.ts";
import { csv, expectAgreement, jobOf } from "../spark/agreement.ts";
import { runJob } from "../spark/stand-in.ts";
import { parseCsv, sample, workspace } from "../support/cli.ts";

describe.skipIf(!process.env.SELFSAME_DATA)("the stages on public data, without Spark", () => {
  test.for([
    ["abt-buy", ["left.csv", "right.csv"], 4],
    ["musicbrainz", ["records.csv"], 2],
    ["historical-people", ["records.csv"], 3],
  ])("%s gives the embedded engine's results", async ([task, tables, partitions]) => {
    const path = (half) => (name) => join(process.env.SELFSAME_DATA, "tasks", task, half, name);
    const here = workspace();
    here.ok("train", ...tables.map(path("train")), "--labels", path("train")("matches.csv"), "--out", "model.json");
    await expectAgreement(here, [partitions], "predict", ...tables.map(path("test")), "--model", "model.json");
  });
});

test("the stages agree with the embedded engine on a table large enough for learned keys", async () => {
  const folder = await madeUp("people", "100k");
  const [table, here] = [join(folder, "records.csv"), workspace()];
  here.ok("train", table, "--labels", join(folder, "matches.csv"), "--out", "model.json");
  expect(JSON.parse(here.read("model.json")).blocking.keySets).not.toHaveLength(0);
  await expectAgreement(here, [3], "predict", table, "--model", "model.json");
});

const CUSTOMERS = parseCsv(readFileSync(sample("customers.csv"), "utf8"));

test.for([
  ["an entity column", ["--entity-column", "entity"]],
  ["a list of matches", ["--labels", "labels.csv"]],
  ["no labels", []],
])("match with %s trains on a sample that keeps entities together", async ([, flags]) => {
  const truth = CUSTOMERS.flatMap((x) =>
    CUSTOMERS.flatMap((y) => (x.entity === y.entity && x.id < y.id ? [[x.id, y.id]] : [])),
  );
  const here = workspace({
    "people.csv": csv(CUSTOMERS.map(({ entity, ...row }) => (flags.includes("entity") ? { ...row, entity } : row))),
    "labels.csv": csv(truth.map(([left_id, right_id]) => ({ left_id, right_id }))),
  });
  const job = { ...jobOf(here, "match", "people.csv", ...flags), sampleRows: CUSTOMERS.length / 4 };
  const { rows, summary } = await runJob(job, here.folder, 2);
  const share = summary.training.records / CUSTOMERS.length;
  expect(share).toBeGreaterThan(0.15);
  expect(share).toBeLessThan(0.35);
  // Rows picked at random would keep the square of that share.
  if (flags.length > 0) expect(summary.training.truePairs / truth.length).toBeGreaterThan(0.7 * share);
  const found = rows("matches").map((row) => String(JSON.parse(row).slice(0, 2)));
  expect(agreement(found, ["", ...truth.map(String)])).toBeGreaterThan(90);
  expect(summary.warnings.join()).not.toContain("unknown id");
});
