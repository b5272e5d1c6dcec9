import { describe, expect, it } from "vitest";
import { runComparison } from "../src/compare.ts";
import { readLabels, readTable } from "../src/index.ts";
import { sample } from "./support/cli.ts";

describe("a comparison", () => {
  it("has a curve for each method, whose neighbouring points enclose the method's result", async () => {
    const [left, right] = await Promise.all(["shop-a.csv", "shop-b.csv"].map((name) => readTable(sample(name))));
    const { summary, attempts } = await runComparison(
      { left, right, labels: await readLabels(sample("labels.csv")) },
      {},
    );
    expect(summary.methods).toHaveLength(3);
    for (const [i, { threshold, truePositives }] of summary.methods.entries()) {
      const curve = (await attempts[i].tally()).curve();
      expect(curve.findLast((point) => point.threshold <= threshold).truePositives).toBeGreaterThanOrEqual(
        truePositives,
      );
      expect(curve.find((point) => point.threshold >= threshold).truePositives).toBeLessThanOrEqual(truePositives);
    }
  });
});
