import { expect, test } from "vitest";
import { KINDS } from "../bench/made-up/kinds/index.ts";
import { thinned } from "../bench/prior/resample.ts";
import { measure } from "../bench/prior/tables.ts";
import { trainPriors } from "../bench/prior/train.ts";
import { QUIET } from "../bench/support/tasks.ts";
import { conflictsOf } from "../src/model/prior.ts";
import { withThreads } from "../src/runtime/threads/threads.ts";

test("a table without matches teaches the prior that each of its candidates is a non-match", async () => {
  const names = ["red oak table", "red oak chair", "red pine table", "white pine chair"];
  const half = { left: names.map((name, row) => ({ id: `r${row}`, name })), matches: [] };
  const { labels } = await withThreads(QUIET, undefined, (runner) => measure(half, runner));
  expect(new Set(labels)).toEqual(new Set([0]));
});

test("in a newly trained prior, a conflict can only lower a pair's log-odds, alone and in its context", async () => {
  const [prior] = await withThreads({ ...QUIET, threads: 1 }, undefined, async (runner) => {
    const tables = [];
    for (const name of ["households", "couples", "bills", "branches", "tracks"]) {
      for (const seed of [0, 1])
        tables.push({ name, kind: "made-up", ...(await measure(thinned(KINDS[name](seed), 80), runner)) });
    }
    return trainPriors([tables], 0, runner);
  });
  for (const classifier of [prior.pair, prior.context]) {
    const totals = conflictsOf(classifier).features.map(({ weights }) => weights.reduce((sum, weight) => sum + weight));
    expect(Math.max(...totals)).toBeLessThanOrEqual(0);
    expect(Math.min(...totals)).toBeLessThan(0);
  }
});
