import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { csv, expectAgreement, jobOf } from "../spark/agreement.ts";
import { runJob } from "../spark/stand-in.ts";
import { parseCsv, ROOT, sample, workspace } from "../support/cli.ts";

const stored = (name) => join(ROOT, "test/fixtures/format-1", name);
const SHOPS = [sample("shop-a.csv"), sample("shop-b.csv")];
const CUSTOMERS = parseCsv(readFileSync(sample("customers.csv"), "utf8"));

test("linking gives the embedded engine's matches, clusters and merged records, in any number of partitions", async () => {
  const model = ["--model", stored("shops.model.json")];
  const { costs } = await expectAgreement(workspace(), [1, 4], "predict", ...SHOPS, ...model);
  // Pairs once lay in the partition of their lower record, which left the last partition almost none.
  for (const { bytes } of costs.filter(({ stage }) => ["score", "rank", "weigh"].includes(stage))) {
    expect(Math.max(...bytes) / Math.min(...bytes)).toBeLessThan(1.5);
  }
});

test("labels are obeyed across partitions, even between identical rows, and an unknown id is named", async () => {
  const rows = [...CUSTOMERS.slice(0, 400), { ...CUSTOMERS[0], id: "copy" }];
  const here = workspace({
    "labels.csv": "left_id,right_id,label\nc1,copy,0\nc2,c3,1\nc3,c9,1\nc58,c6,0\nc4,nobody,1\n",
  });
  here.write("people.csv", csv(rows));
  const call = ["predict", "people.csv", "--model", stored("people.model.json"), "--labels", "labels.csv"];
  const { rows: written, summary } = await expectAgreement(here, [3], ...call);
  expect(written("matches")).toContain('["c2","c9","1"]');
  expect(written("matches").join()).not.toContain('"c1","copy"');
  expect(summary.warnings.join()).toContain('"nobody" on line 6');
});

test("identical rows get their labelled partners, and a complete list is all that match writes, as on one machine", async () => {
  const [left, right] = SHOPS.map((path) => parseCsv(readFileSync(path, "utf8")).slice(0, 200));
  const ids = new Set([...left, ...right].map(({ id }) => id));
  const listed = parseCsv(readFileSync(sample("labels.csv"), "utf8")).filter(
    (row) => ids.has(row.left_id) && ids.has(row.right_id),
  );
  const alone = right.find(({ id }) => !listed.some(({ right_id }) => right_id === id));
  const here = workspace({
    "a.csv": csv([...left, { ...left.find(({ id }) => id === listed[0].left_id), id: "copy" }]),
    "b.csv": csv(right),
    "labels.csv": csv([...listed, { left_id: "copy", right_id: alone.id }]),
  });
  const { rows } = await expectAgreement(here, [3], "match", "a.csv", "b.csv", "--labels", "labels.csv");
  expect(rows("matches")).toHaveLength(listed.length + 2);
  expect(rows("matches").filter((row) => row.includes("copy"))).toEqual([`["copy","${alone.id}","1"]`]);
});

test.for([[[]], [["--within"]]])(
  "match %j on three tables obeys rules, and learns the embedded engine's model",
  async ([flags]) => {
    // A card that many unlike people share joins them, but never two passports.
    const rows = CUSTOMERS.slice(0, 330).map(({ entity: _, ...row }, i) => ({
      ...row,
      card: i % 5 === 0 ? `K${7000 + (i % 100)}` : "",
      passport: i % 15 < 7 ? `P${90000 + i}` : "",
    }));
    const here = workspace({
      ...Object.fromEntries(
        ["crm", "shop", "billing"].map((name, at) => [`${name}.csv`, csv(rows.filter((_, i) => i % 3 === at))]),
      ),
      "config.json": JSON.stringify({ rules: { matchIfEqual: [["card"]], apartIfDifferent: ["passport"] } }),
    });
    const call = [
      "match",
      "crm.csv",
      "shop.csv",
      "billing.csv",
      "--config",
      "config.json",
      "--save-model",
      "model.json",
      ...flags,
    ];
    const { rows: written, summary, stderr, notice } = await expectAgreement(here, [3], ...call);
    expect(written("matches")[0]).toBe('["left_source","left_id","right_source","right_id","score"]');
    const clashes = /The rules clash in \d+ case/;
    expect(summary.warnings.join()).toContain(clashes.exec(stderr)[0]);
    expect(JSON.parse(notice("model"))).toEqual(JSON.parse(here.read("model.json")));
  },
);

test("match obeys a limit from a flag, and merges by dates and sums that only the whole table shows how to read", async () => {
  // Few dates show that the month comes first, and few amounts that the comma starts a fraction.
  const rows = CUSTOMERS.slice(0, 330).map(({ entity: _, ...row }, i) => ({
    ...row,
    updated: `${1 + (i % 12)}/${i % 100 === 0 ? 25 : 1 + (i % 11)}/2024`,
    spend: i % 100 === 0 ? "12,5" : `${1 + (i % 9)},250`,
    seen: `2024-03-${10 + (i % 7)}`,
  }));
  const config = { merge: { newestBy: "updated", columns: { spend: "sum" } }, missing: { town: [rows[0].town] } };
  const here = workspace({ "crm.csv": csv(rows), "config.json": JSON.stringify(config) });
  const flags = ["--config", "config.json", "--ignore", "spend", "--apart-if-further", "seen=4"];
  await expectAgreement(here, [3], "match", "crm.csv", ...flags);
  const days = new Map();
  for (const { cluster_id, seen } of here.rows("clusters.csv"))
    days.set(cluster_id, [...(days.get(cluster_id) ?? []), Number(seen.slice(-2))]);
  expect(Math.max(...[...days.values()].map((own) => Math.max(...own) - Math.min(...own)))).toBe(4);
});

test("an id that stands twice is refused as on one machine", async () => {
  const here = workspace({ "people.csv": csv([...CUSTOMERS.slice(0, 50), CUSTOMERS[3]]) });
  const call = ["predict", "people.csv", "--model", stored("people.model.json")];
  const refusal = here
    .run(...call)
    .stderr.replace("error: ", "")
    .trim();
  expect(refusal).toContain("twice");
  await expect(runJob(jobOf(here, ...call), here.folder, 3)).rejects.toThrow(refusal);
});
