import { describe, expect, it, onTestFinished } from "vitest";
import { InputError, Matcher } from "../../src/index.ts";
import { customers, deduper, lazy, madeUpPeople, quiet } from "../matcher/support.ts";

const large = { left: madeUpPeople(1, 4000) };

/** The threads that the process starts from now until the test ends. */
function watchThreads() {
  const started = [];
  const note = (worker) => started.push(worker);
  process.on("worker", note);
  onTestFinished(() => void process.off("worker", note));
  return started;
}
const running = (threads) => threads.filter(({ threadId }) => threadId !== -1);

describe("threads", () => {
  const predict = async (threads) => {
    const { matches, clusters } = await (await deduper()).predict(large, { ...quiet, threads });
    return { matches, clusters };
  };
  const onOne = lazy(async () => {
    const threads = watchThreads();
    return { expected: await predict(1), started: threads.length };
  });

  it("are not started where one is asked for, on a job that is large enough for more", async () => {
    expect((await onOne()).started).toBe(0);
  });

  it.each([2, 3])("give the same prediction when there are %d as when there is one, and all end", async (count) => {
    const { expected } = await onOne();
    const threads = watchThreads();
    expect(await predict(count)).toEqual(expected);
    expect(expected.matches.length).toBeGreaterThan(1000);
    expect([threads.length, running(threads)]).toEqual([count - 1, []]);
  });

  it("give the same model", async () => {
    const input = { left: large.left.slice(0, 1000), entityColumn: "entity" };
    const threads = watchThreads();
    const expected = JSON.stringify(await Matcher.train(input, quiet));
    expect(threads).toEqual([]);
    expect(JSON.stringify(await Matcher.train(input, { ...quiet, threads: 3 }))).toBe(expected);
    expect(threads.length).toBeGreaterThan(1);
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

  it.each(["indexing", "finding candidates", "fitting"])("stops training at %s, and leaves no thread", async (last) => {
    const threads = watchThreads();
    const controller = new AbortController();
    const stages = [];
    const onProgress = ({ stage }) => {
      stages.push(stage);
      if (stage === last) controller.abort(reason);
    };
    const training = Matcher.train(
      { left: large.left.slice(0, 1000), entityColumn: "entity" },
      { ...quiet, threads: 2, signal: controller.signal, onProgress },
    );
    await expect(training).rejects.toBe(reason);
    expect([stages.at(-1), running(threads)]).toEqual([last, []]);
    if (last === "fitting") expect(threads).toHaveLength(1);
  });
});

it("progress names each stage, and counts up to its total with the time left", async () => {
  const reports = [];
  await (await deduper()).predict(large, { ...quiet, onProgress: (progress) => reports.push(progress) });
  expect(reports.map(({ stage }) => stage)).toEqual(expect.arrayContaining(["indexing", "scoring pairs"]));
  expect(reports.filter(({ done, total }) => !(done >= 0 && done <= total))).toEqual([]);
  const blocking = reports.filter(({ stage }) => stage === "finding candidates");
  expect(blocking.map(({ done }) => done)).toEqual(blocking.map(({ done }) => done).sort((x, y) => x - y));
  for (const { done, total, secondsLeft } of blocking) expect(Math.sign(secondsLeft)).toBe(Math.sign(total - done));
  expect(blocking.at(-1).done).toBe(blocking.at(-1).total);
});
