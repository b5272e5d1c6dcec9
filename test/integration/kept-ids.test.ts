import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { csvOf } from "../sources/support.ts";
import { parseCsv, sample, workspace } from "../support/cli.ts";

/** Rows match by their card alone, so that each month's clusters are known. `a1` is the row `a` with the card 1. */
function monthly() {
  const space = workspace({
    "config.json": '{ "fields": { "card": { "type": "code" } }, "rules": { "matchIfEqual": [["card"]] } }',
  });
  const run = (rows: string, ...flags: string[]) => {
    space.write("rows.csv", csvOf(rows.split(" ").map(([id, card]) => ({ id, card: `K${card.repeat(5)}` }))));
    const keep = space.has("clusters.csv") ? ["--keep-ids", "clusters.csv", "--id-changes", "changes.csv"] : [];
    const words = ["match", "rows.csv", "--config", "config.json", "--threshold", "1", "--clusters", "clusters.csv"];
    const { ids } = space.json(...words, ...keep, ...flags);
    return {
      ids,
      of: Object.fromEntries(space.rows("clusters.csv").map(({ id, cluster_id }) => [id, Number(cluster_id)])),
    };
  };
  return { ...space, run };
}

describe("--keep-ids", () => {
  it("keeps the oldest id in a merge and gives it to the larger part in a split, and counts each fate", () => {
    const { run, rows } = monthly();
    const first = run("a1 b2 c3 d3 e3 f4 g5").of;
    const { ids, of } = run("a1 b1 c6 d3 e3 f4 h7", "--merged", "merged.csv", "--duplicates", "duplicates.csv");
    const [older, younger] = [first.a, first.b].sort();
    expect(of).toEqual({ a: older, b: older, c: 6, d: first.d, e: first.d, f: first.f, h: 7 });
    expect(ids).toEqual({ kept: 3, merged: 1, split: 1, new: 1, gone: 1 });
    const changes = Object.fromEntries(rows("changes.csv").map(Object.values));
    expect(changes).toEqual({ [younger]: `${older}`, [first.g]: "" });
    expect(rows("merged.csv").map(({ cluster_id }) => Number(cluster_id))).toEqual(
      [...new Set(Object.values(of))].sort(),
    );
    expect(
      rows("duplicates.csv")
        .map(({ id, cluster_id }) => `${id}${cluster_id}`)
        .sort(),
    ).toEqual([..."abde"].map((id) => `${id}${of[id]}`));
  });

  it("leaves an id with the part whose row did not change", () => {
    const { run } = monthly();
    const { a } = run("a1 b1").of;
    expect(run("a2 b1").of).toEqual({ a: a + 1, b: a });
  });

  it("never gives a retired id again, even where the same rows part and join by turns", () => {
    const { run } = monthly();
    const seen = ["a1 b2", "a1 b1", "a1 b2", "a1 b1", "a1", "a1 b2"].map((rows) => run(rows).of.b);
    expect([seen[2], seen[5]]).toEqual([3, 4]);
  });

  it.each([
    ["with ids", (row) => row],
    ["without ids", ({ id, ...row }) => row],
  ])("keeps 98%% of the rows' ids when a twentieth are added, %s", (_, shaped) => {
    const all = parseCsv(readFileSync(sample("customers.csv"), "utf8")).map(({ entity, ...row }) => shaped(row));
    const earlier = all.filter((_, at) => at % 20 > 0);
    const { ok, rows } = workspace({ "old.csv": csvOf(earlier), "new.csv": csvOf(all) });
    ok("match", "old.csv", "--clusters", "1.xlsx");
    ok("match", "old.csv", "--clusters", "1.csv");
    expect(ok("match", "new.csv", "--keep-ids", "1.xlsx", "--clusters", "2.csv").stderr).toMatch(
      /Cluster ids: \d+ kept/,
    );
    const now = rows("2.csv").filter((_, at) => at % 20 > 0);
    const kept = rows("1.csv").filter(({ cluster_id }, at) => cluster_id === now[at].cluster_id);
    expect(kept.length / earlier.length).toBeGreaterThanOrEqual(0.98);
  });

  it("finds tables again that are named anew, and tells their equal ids apart", () => {
    const [crm, shop] = [
      "id,name\n1,Amara Okonkwo\n2,Bertil Lindqvist\n",
      "id,name\n1,Chiara Belladonna\n2,Amara Okonkwo\n",
    ];
    const { ok, rows } = workspace({
      "crm-1.csv": crm,
      "shop-1.csv": shop,
      "crm-2.csv": `${crm}3,Farid Rahimi\n`,
      "shop-2.csv": shop,
    });
    ok("match", "crm-1.csv", "shop-1.csv", "--within", "--clusters", "1.csv");
    ok("match", "crm-2.csv", "shop-2.csv", "--within", "--keep-ids", "1.csv", "--clusters", "2.csv");
    const ids = (file) => rows(file).map(({ cluster_id }) => cluster_id);
    expect(ids("2.csv")).toEqual(ids("1.csv").toSpliced(2, 0, "4"));
  });

  it.each([
    ["left_id,right_id\na,b\n", /old.csv has no column "cluster_id"/],
    ["cluster_id,id\n1.2E+11,a\n", /the cluster_id "1.2E\+11" on line 2/],
    ["cluster_id,ids\n1,a | b\n", /old.csv lacks "id"/],
  ])("refuses %j", (content, message) => {
    const { run, has } = workspace({
      "old.csv": content,
      "rows.csv": "id,name\na,Amara Okonkwo\nb,Bertil Lindqvist\n",
    });
    const refused = run("match", "rows.csv", "--keep-ids", "old.csv", "--clusters", "new.csv");
    expect(refused).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
    expect(has("new.csv")).toBe(false);
  });
});

it("--duplicates has the rows of --clusters that are not alone, cluster by cluster", () => {
  const { ok, rows } = workspace();
  expect(ok("match", sample("contacts.csv"), "--duplicates", "d.csv", "--clusters", "c.csv").stdout).toBe("");
  const all = rows("c.csv");
  const shared = all.filter((row) => all.some((other) => other !== row && other.cluster_id === row.cluster_id));
  expect(shared).toHaveLength(6);
  expect(rows("d.csv")).toEqual(shared.toSorted((x, y) => x.cluster_id - y.cluster_id));
});
