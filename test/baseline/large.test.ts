import { describe, expect, it } from "vitest";
import { people } from "../../bench/made-up/people.ts";
import { Random } from "../../bench/made-up/random.ts";
import { makeRows } from "../../bench/made-up/table.ts";
import { nearNeighboursIn, neighboursIn, productCount } from "../../src/baseline/across.ts";
import { vectorise } from "../../src/baseline/vectors.ts";
import { baseline, tokenize } from "../../src/index.ts";
import { range } from "../support/property.ts";

const corpusOf = (texts) => vectorise(texts.length, (row) => texts[row], tokenize, "log", {});

function found(search, row) {
  return new Map(range(search.find(row)).map((i) => [search.rows[i], search.scores[i]]));
}

describe("the search among near neighbours", () => {
  const random = new Random(1);
  const texts = makeRows(random, people(random), 3000).map(({ row }) => Object.values(row).join(" "));

  it.each([
    ["one table", { starts: [0, 3000], within: [true] }],
    ["three tables", { starts: [0, 1000, 2000, 3000], within: [false, false, false] }],
  ])("finds the close pairs of %s among few, with their exact scores", async (_, dataset) => {
    const corpus = await corpusOf(texts);
    const [all, near] = [neighboursIn(dataset, corpus), nearNeighboursIn(dataset, corpus)];
    const rows = range(500).map((i) => [found(all, 4 * i), found(near, 4 * i)]);
    const close = rows.flatMap(([exact, kept]) =>
      [...exact].filter(([, score]) => score > 0.4).map(([row]) => kept.has(row)),
    );
    expect(close.length).toBeGreaterThan(50);
    expect(close).not.toContain(false);
    expect(
      rows.every(([exact, kept]) => [...kept].every(([row, score]) => Math.abs(score - exact.get(row)) < 1e-12)),
    ).toBe(true);
    expect(Math.max(...rows.map(([, kept]) => kept.size))).toBeLessThan(40);
  });

  it("keeps a group of near copies whole, though it is larger than a shortlist", async () => {
    const copies = range(200).map((i) => `zyxwv qwertz ${"uiop ".repeat(1 + (i % 7))}`);
    const search = nearNeighboursIn(
      { starts: [0, 700], within: [true] },
      await corpusOf([...copies, ...texts.slice(0, 500)]),
    );
    expect([...found(search, 0).keys()].slice(0, 199)).toEqual(range(200).slice(1));
  });

  it("is chosen by the number of products in an exact search", async () => {
    const corpus = await vectorise(
      4,
      (row) => ["a b", "a", "a b", "b c"][row],
      (text) => [text],
      "log",
      {},
    );
    expect(productCount({ starts: [0, 4], within: [true] }, corpus)).toBe(6);
    expect(productCount({ starts: [0, 2, 4], within: [false, false] }, corpus)).toBe(4);
  });

  it("serves the baseline of a large table, which says so", async () => {
    // Every pair shares these words, and two rows share each number.
    const common = range(25)
      .map((i) => `w${i}`)
      .join(" ");
    const left = range(10_000).map((id) => ({ id, text: `${common} n${id >> 1}x`, entity: id >> 1 }));
    const warnings = [];
    const input = { left, entityColumn: "entity", tokenizer: "words" };
    const { summary } = await baseline(input, { onWarning: (message) => warnings.push(message) });
    expect(summary).toMatchObject({ approximate: true, matches: 5000, f1: 1 });
    expect(warnings.join()).toContain("--exact");
  });
});
