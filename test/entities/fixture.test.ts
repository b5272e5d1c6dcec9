import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { quiet } from "../matcher/support.ts";
import { parseCsv, workspace } from "../support/cli.ts";
import { key, opened, sqlOn } from "./support.ts";

const stored = (name) => readFileSync(new URL(`../fixtures/index-1/${name}`, import.meta.url));
const unpacked = () =>
  workspace({ "index.db": gunzipSync(stored("index.db.gz")), "queries.csv": stored("queries.csv") });

it("reads an index of format 1: its entities, its feed and its matches", () => {
  const { ok } = unpacked();
  expect(ok("index", "export", "index.db").stdout).toBe(String(stored("export.csv")));
  expect(ok("index", "changes", "index.db").stdout).toBe(String(stored("changes.csv")));
  const matches = (csv) =>
    parseCsv(csv).flatMap((row) => (row.match === "true" ? `${row.query_id} ${row.entity_id}` : []));
  expect(matches(stored("lookup.csv")).length).toBeGreaterThan(3);
  expect(matches(ok("lookup", "index.db", "queries.csv", "--limit", "1").stdout)).toEqual(
    matches(stored("lookup.csv")),
  );
});

it("goes on with an index of format 1, whose hashes are still today's", async () => {
  const path = unpacked().path("index.db");
  const index = await opened(path);
  await index.add(parseCsv(stored("queries.csv")), { source: "crm" }, quiet);
  expect(await index.entityOf(key("c1", "crm"))).toBe(await index.entityOf(key("c3", "crm")));
  const rows = [...parseCsv(stored("export.csv")), ...parseCsv(stored("queries.csv"))];
  for (const source of ["crm", "shop"]) await index.remove(rows, { source }, quiet);
  await index.close();
  // With other hashes, the removals would have missed the stored counts.
  for (const table of ["word_counts", "value_counts"]) {
    expect(sqlOn(path, `SELECT total(length(entries)) FROM ${table}`)).toEqual([[0]]);
  }
});
