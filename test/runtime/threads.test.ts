import { describe, expect, it } from "vitest";
import { InputError, Matcher } from "../../src/index.ts";
import { customers, deduper, lazy, madeUpPeople, quiet } from "../matcher/support.ts";
import { stillRunning, watchThreads } from "../support/threads.ts";

const large = { left: madeUpPeople(1, 4000) };

async function predict(threads, onProgress?) {
  const { matches, clusters } = await (await deduper()).predict(large, { ...quiet, threads, onProgress });
  return { matches, clusters };
}

const onOne = lazy(async () => {
  const [threads, reports] = [watchThreads(), []];
  const expected = await predict(1, (progress) => reports.push(progress));
  return { expected, reports, started: threads.length };
});

describe("threads", () => {
  it("are not started where one is asked for, on a job that is large enough for more", async () => {
    expect((await onOne()).started).toBe(0);
  });

  it.each([2, 3])("give the same prediction when there are %d as when there is one, and all end", async (count) => {
    const { expected } = await onOne();
    const threads = watchThreads();
    expect(await predict(count)).toEqual(expected);
    expect(expected.matches.length).toBeGreaterThan(1000);
    expect([threads.length, stillRunning(threads)]).toEqual([count - 1, []]);
  });

  it("are not started for a small job", async () => {
    const matcher = await deduper();
    const threads = watchThreads();
    const { matches } = await matcher.predict({ left: customers.slice(0, 200) }, { ...quiet, threads: 4 });
    expect([matches.length > 0, threads]).toEqual([true, []]);
  });

  it.each([0, 1.5, Number.NaN])("cannot number %d", async (threads) => {
    await expect(predict(threads)).rejects.toThrow(InputError);
  });
});

describe("an abort signal", () => {
  const reason = new Error("no longer wanted");

  it("that has already fired stops training before any work", async () => {
    const stages = [];
    const run = { signal: AbortSignal.abort(reason), onProgress: ({ stage }) => stages.push(stage) };
    await expect(Matcher.train({ left: customers }, run)).rejects.toBe(reason);
    expect(stages).toEqual([]);
  });
});

it("progress names each stage, and counts up to its total with the time left", async () => {
  const { reports } = await onOne();
  expect(reports.map(({ stage }) => stage)).toEqual(expect.arrayContaining(["indexing", "scoring pairs"]));
  expect(reports.filter(({ done, total }) => !(done >= 0 && done <= total))).toEqual([]);
  const blocking = reports.filter(({ stage }) => stage === "finding candidates");
  expect(blocking.map(({ done }) => done)).toEqual(blocking.map(({ done }) => done).sort((x, y) => x - y));
  for (const { done, total, secondsLeft } of blocking) expect(Math.sign(secondsLeft)).toBe(Math.sign(total - done));
  expect(blocking.at(-1).done).toBe(blocking.at(-1).total);
});
