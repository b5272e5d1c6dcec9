import { describe, expect, it } from "vitest";
import { f1Of, readHalf, tablesOf } from "../../bench/support/tasks.ts";
import { Matcher } from "../../src/index.ts";
import { quiet } from "../matcher/support.ts";

describe.skipIf(!process.env.SELFSAME_DATA)("the matcher on public tasks, with no config", () => {
  it.each([
    ["abt-buy", 95],
    ["dblp-acm", 99],
    ["chicago-sites", 96],
  ])("reaches on %s an F1 of %d, and blocking keeps nearly every true pair", async (task, floor) => {
    const [training, testing] = [readHalf(task, "train"), readHalf(task, "test")];
    const labels = training.matches.map(([left, right]) => ({ left, right }));
    const matcher = await Matcher.train({ ...tablesOf(training), labels }, quiet);
    expect(matcher.summary.truePairsKept / labels.length).toBeGreaterThanOrEqual(0.985);
    expect(f1Of((await matcher.predict(tablesOf(testing), quiet)).matches, testing)).toBeGreaterThanOrEqual(floor);
  });
});
