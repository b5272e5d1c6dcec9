import { expect, test } from "vitest";
import { measure } from "../bench/prior/tables.ts";
import { QUIET } from "../bench/support/tasks.ts";
import { withThreads } from "../src/runtime/threads/threads.ts";

test("a table without matches teaches the prior that each of its candidates is a non-match", async () => {
  const names = ["red oak table", "red oak chair", "red pine table", "white pine chair"];
  const half = { left: names.map((name, row) => ({ id: `r${row}`, name })), matches: [] };
  const { labels } = await withThreads(QUIET, undefined, (runner) => measure(half, runner));
  expect(new Set(labels)).toEqual(new Set([0]));
});
