import { describe, expect, it } from "vitest";
import { evaluate } from "../../src/index.ts";
import { workspace } from "../support/cli.ts";

/** "a-b c-d" as pairs. A pair that ends in + or ! is labelled a match or a non-match. */
const pairs = (text) =>
  text.split(" ").map((pair) => {
    const [, left, right, mark] = /^(\w+)-(\w+)([+!])?$/.exec(pair);
    return { left, right, match: mark && mark === "+" };
  });

function measure(matches, labels, task?) {
  const warnings = [];
  const result = evaluate(
    { matches: pairs(matches), labels: pairs(labels), task },
    { onWarning: (w) => warnings.push(w) },
  );
  return { ...result, warnings };
}

describe("evaluate", () => {
  it("counts true, false and missed pairs", () => {
    expect(measure("a-x b-y c-x", "a-x b-y c-z d-w")).toMatchObject({
      precision: 2 / 3,
      recall: 0.5,
      f1: 4 / 7,
      warnings: [],
    });
  });

  it("takes the labels' columns in either order, and a repeated pair once", () => {
    expect(measure("a-x a-x b-y", "x-a y-b")).toMatchObject({ f1: 1, matches: 2 });
  });

  it("judges only the listed pairs when there are non-matches", () => {
    expect(measure("a-x b-y c-z", "a-x+ b-y! d-w+")).toMatchObject({ precision: 0.5, recall: 0.5, unjudged: 1 });
  });

  it("follows chains of labels within one table, in any order", () => {
    expect(measure("b-a a-c b-c", "a-b b-c")).toMatchObject({ task: "dedupe", f1: 1, truePairs: 3, warnings: [] });
  });

  it("does not chain the links between two tables", () => {
    expect(measure("a-x b-y", "a-x a-y b-x")).toMatchObject({ task: "link", precision: 0.5, truePairs: 3 });
  });

  it("keeps apart two tables that use the same ids, and says that it guessed", () => {
    const result = measure("1-2 2-3 3-4 4-1", "1-2 2-3 3-4 4-5");
    expect(result).toMatchObject({ task: "link", precision: 0.75, recall: 0.75 });
    expect(result.warnings).toEqual([expect.stringContaining("--task")]);
  });

  it("does as it is told", () => {
    expect(measure("1-2 2-3", "1-2 2-3", "dedupe")).toMatchObject({ recall: 2 / 3, warnings: [] });
  });

  it("warns when the two lists have no id in common", () => {
    expect(measure("a-b", "1-2").warnings).toEqual([expect.stringContaining("same id column")]);
  });

  it("refuses labels that contradict each other or have no match", () => {
    expect(() => measure("a-x", "a-x+ a-x!")).toThrow("both a match and a non-match");
    expect(() => measure("a-x", "a-x!")).toThrow("no true match");
  });
});

describe("selfsame evaluate", () => {
  const labels = "left_id,right_id\n007,x\n7,y\n";

  it("prints the figures, reading matches from standard input", () => {
    const { stdout } = workspace({ labels }).pipe(
      "left_id,right_id,score\n007,x,0.9\n007,y,0.8\n",
      "evaluate",
      "-",
      "--labels",
      "labels",
    );
    expect(stdout).toMatch(/^precision +50.0%\nrecall +50.0%\nF1 +50.0%\n/);
  });

  it("takes no matches as a result", () => {
    const { json } = workspace({ labels, none: "left_id,right_id,score\n" });
    expect(json("evaluate", "none", "--labels", "labels")).toMatchObject({ f1: 0, falseNegatives: 2 });
  });

  it.each(["found.csv", "found.jsonl", "found.parquet"])("reads ids that look like formulas back from %s", (found) => {
    const { ok, json } = workspace({
      "t.csv": "id,name\n=1+1,oak table\n@home,oak table\n-x,pine bed\n",
      "labels.csv": "left_id,right_id\n=1+1,@home\n",
    });
    ok("baseline", "t.csv", "--threshold", "0.9", "--out", found);
    expect(json("evaluate", found, "--labels", "labels.csv").f1).toBe(1);
  });
});
