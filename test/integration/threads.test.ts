import { expect, it } from "vitest";
import { Matcher } from "../../src/index.ts";
import { madeUpPeople, quiet } from "../matcher/support.ts";
import { stillRunning, watchThreads } from "../support/threads.ts";

const large = { left: madeUpPeople(1, 4000) };
const reason = new Error("no longer wanted");

it("one thread, which starts no other, and three give the same model", async () => {
  const input = { left: large.left.slice(0, 1000), entityColumn: "entity" };
  const threads = watchThreads();
  const expected = JSON.stringify(await Matcher.train(input, quiet));
  expect(threads).toEqual([]);
  expect(JSON.stringify(await Matcher.train(input, { ...quiet, threads: 3 }))).toBe(expected);
  expect(threads.length).toBeGreaterThan(1);
});

it.each(["indexing", "finding candidates", "fitting"])(
  "an abort signal stops training at %s, and leaves no thread",
  async (last) => {
    const threads = watchThreads();
    const controller = new AbortController();
    const stages = [];
    const onProgress = ({ stage }) => {
      stages.push(stage);
      if (stage === last) controller.abort(reason);
    };
    const training = Matcher.train(
      { ...large, entityColumn: "entity" },
      { ...quiet, threads: 2, signal: controller.signal, onProgress },
    );
    await expect(training).rejects.toBe(reason);
    expect([stages.at(-1), stillRunning(threads)]).toEqual([last, []]);
    if (last === "fitting") expect(threads).toHaveLength(1);
  },
);
