import { describe, expect, it } from "vitest";
import { audit, auditSample, match } from "../../src/index.ts";
import { SHOPS } from "../labelling/support.ts";
import {
  accuracy,
  customers,
  listening,
  madeUpShops,
  quiet,
  shopMatches,
  shops,
  truePairs,
} from "../matcher/support.ts";
import { answering, csvOf, pairOf, people, peopleResult, shopResult, sorted } from "../review/support.ts";
import { SHOP_MODEL, sample, workspace } from "../support/cli.ts";

const truly = answering();
const audited = async (result, answer = truly) =>
  audit(result, { answers: (await auditSample(result, {}, quiet)).map(answer) }, quiet);

function expectToHold(figures, actual) {
  for (const rate of ["precision", "recall"]) {
    expect(figures[rate].low).toBeLessThanOrEqual(actual[rate]);
    expect(figures[rate].high).toBeGreaterThanOrEqual(actual[rate]);
  }
}

describe("an audit's sample", () => {
  it("has 150 different pairs, with the matches scattered among the others and written as those are", async () => {
    const result = await peopleResult();
    const matched = new Set(result.matches.map(sorted));
    const pairs = await auditSample(result, {}, quiet);
    expect(new Set(pairs.map(sorted)).size).toBe(150);
    const kinds = pairs.map((pair) => matched.has(sorted(pair)));
    expect(kinds.filter(Boolean)).toHaveLength(80);
    expect(kinds.filter((kind, i) => kind !== kinds[i + 1]).length).toBeGreaterThan(55);
    expect(pairs.filter(({ left, right }) => left > right)).toEqual([]);
    expect(Object.keys(pairs[0])).toEqual(["left", "right", "fields", "equal"]);
  });

  it("does not depend on the order of the rows", async () => {
    const { matcher } = await peopleResult();
    const reversed = await matcher.predict({ left: people.toReversed() }, quiet);
    expect(await auditSample(reversed, {}, quiet)).toEqual(await auditSample(await peopleResult(), {}, quiet));
  });

  it("has only pairs across tables, where no other is sought", async () => {
    const { left, right } = madeUpShops(7, { both: 40, copies: [2, 2] }).tables;
    const result = await match({ tables: { one: left.slice(0, 40), two: left.slice(40), three: right } }, quiet);
    const pairs = await auditSample(result, { size: 400 }, quiet);
    expect(pairs).toHaveLength(400);
    expect(pairs.filter((pair) => pair.leftSource === pair.rightSource)).toEqual([]);
    expect(
      (await audit(result, { answers: pairs.map((pair, i) => ({ ...pair, match: i % 2 === 0 })), size: 400 }, quiet))
        .answered,
    ).toBe(400);
  });

  it("is refused for a result that whole labels decided", async () => {
    await expect(auditSample(await match({ ...shops, labels: shopMatches }, quiet), {}, quiet)).rejects.toThrow(
      /nothing to audit/,
    );
  });
});

describe("an audit", () => {
  it("holds the true rates of one table and of two", async () => {
    for (const [result, truth] of [
      [await shopResult(), shopMatches],
      [await peopleResult(), truePairs(customers)],
    ]) {
      const figures = await audited(result);
      expectToHold(figures, accuracy(result.matches, truth));
      expect(figures.precision.high - figures.precision.low).toBeLessThan(0.16);
      expect(figures.recall.high - figures.recall.low).toBeLessThan(0.3);
    }
  });

  it("sees what too high a threshold loses, and advises one that does better", async () => {
    const at = async (threshold) => (await peopleResult()).matcher.predict({ left: people, threshold }, quiet);
    const strict = await at(0.995);
    const [figures, actual] = [await audited(strict), accuracy(strict.matches, truePairs(customers))];
    expect(figures.recall.high).toBeLessThan(0.9);
    expectToHold(figures, actual);
    expect(accuracy((await at(figures.betterThreshold)).matches, truePairs(customers)).f1).toBeGreaterThan(
      actual.f1 + 0.1,
    );
  });

  it("advises no other threshold if every answer agrees with the result", async () => {
    const result = await shopResult();
    expect(await audited(result, answering(result.matches))).toMatchObject({
      precision: { estimate: 1, high: 1 },
      betterThreshold: null,
    });
  });

  it("has no precision for a result with no matches, and a recall of 0", async () => {
    const result = await (await shopResult()).matcher.predict({ ...shops, threshold: 1 }, quiet);
    expect(await audited(result)).toMatchObject({ precision: { estimate: null }, recall: { estimate: 0, high: 0 } });
  });

  it("warns of answers that are all yes, and refuses none, or one that is given both ways", async () => {
    const result = await shopResult();
    const answers = (await auditSample(result, {}, quiet)).map(truly);
    const run = listening();
    await audit(result, { answers: answers.filter((answer) => answer.match) }, run);
    expect(run.warnings).toEqual([expect.stringContaining("no answer but yes")]);
    await expect(audit(result, { answers: [] }, quiet)).rejects.toThrow(/has no answers/);
    const twice = [...answers, { ...answers[0], match: !answers[0].match }];
    await expect(audit(result, { answers: twice }, quiet)).rejects.toThrow(/both ways, on rows 1 and 151/);
  });
});

describe("selfsame audit", () => {
  const AUDIT = ["audit", ...SHOPS, "--model", SHOP_MODEL];
  const filled = (rows) => rows.map((row) => ({ ...row, label: truly(pairOf(row)).match ? "Y" : "n" }));

  it("writes a blind sheet of what match gives, whose answers give the library's figures", async () => {
    const { ok, rows, write, json } = workspace();
    ok("audit", ...SHOPS, "--out", "a.csv");
    const sheet = rows("a.csv");
    expect(Object.keys(sheet[0]).filter((name) => !/\((left|right)\)/.test(name))).toEqual([
      "left_id",
      "right_id",
      "label",
      "audit",
    ]);
    expect(new Set(sheet.map((row) => row.label + row.audit)).size).toBe(1);
    write("a.csv", csvOf(filled(sheet).toReversed(), ";"));
    expect(json("audit", ...SHOPS, "--answers", "a.csv")).toEqual({
      ...(await audited(await shopResult())),
      answered: 150,
    });
  });

  it("takes a part of a sheet of any size, with wider intervals, and says what it cannot see and what to do", () => {
    const { ok, rows, write, json } = workspace();
    ok(...AUDIT, "--out", "a.csv", "--size", "200");
    const sheet = rows("a.csv");
    write("all.csv", csvOf(filled(sheet)));
    write("some.csv", csvOf([...filled(sheet.slice(0, 40)), ...sheet.slice(40, 90)]));
    const [all, some] = ["all.csv", "some.csv"].map((file) => json(...AUDIT, "--answers", file));
    expect([all.answered, some.answered]).toEqual([200, 40]);
    expect(some.precision.high - some.precision.low).toBeGreaterThan(all.precision.high - all.precision.low);
    expect(ok(...AUDIT, "--answers", "some.csv").stdout).toMatch(
      /precision +[\d.]+%, between.*recall +[\d.]+%, between.*cannot see.*other 160 pairs.*threshold/s,
    );
  });

  it("refuses a sheet of another result, even without its mark, or where both samples have every pair", () => {
    const { ok, rows, write, run } = workspace();
    const refusal = { status: 2, stdout: "", stderr: expect.stringContaining("drawn from another result") };
    ok(...AUDIT, "--out", "a.csv");
    const sheet = filled(rows("a.csv"));
    write("a.csv", csvOf(sheet));
    write("bare.csv", csvOf(sheet.map(({ left_id, right_id, label }) => ({ left_id, right_id, label }))));
    expect(ok(...AUDIT, "--answers", "bare.csv", "--json").stdout).toBe(
      ok(...AUDIT, "--answers", "a.csv", "--json").stdout,
    );
    for (const file of ["a.csv", "bare.csv"])
      expect(run(...AUDIT, "--answers", file, "--threshold", "0.9")).toMatchObject(refusal);

    ok("audit", sample("contacts.csv"), "--out", "c.csv");
    write("c.csv", csvOf(filled(rows("c.csv"))));
    expect(run("audit", sample("contacts.csv"), "--answers", "c.csv", "--threshold", "0.92")).toMatchObject(refusal);
  });

  it.each([
    [[], /needs a sheet/],
    [["--out", "a.csv", "--answers", "b.csv"], /cannot be used with/],
    [["--out", "a.csv", "--size", "9000"], /from 1 to 5,000/],
    [["--answers", sample("labels.csv")], /has no answers/],
  ])("refuses %j", (words, message) => {
    const { run, list } = workspace();
    expect(run(...AUDIT, ...words)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
    expect(list()).toEqual([]);
  });
});
