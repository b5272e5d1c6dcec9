import { beforeAll, describe, expect, test } from "vitest";
import { Explainer } from "../../src/explain/explainer.ts";
import { InputError, Matcher } from "../../src/index.ts";
import { predict } from "../../src/predict/predict.ts";
import { customers, shops, deduper as trainedDeduper, linker as trainedLinker } from "../matcher/support.ts";
import { running } from "../support/records.ts";

const run = { threads: 1 };
const people = { left: customers };
const sum = (steps) => steps.reduce((total, { logOdds }) => total + logOdds, 0);
const chance = (logOdds) => 1 / (1 + Math.exp(-logOdds));

let linker: Matcher;
let deduper: Matcher;
let best: [string, string];
const explain = (pair, input = {}, matcher = linker) => matcher.explain({ ...shops, pair, ...input }, run);

beforeAll(async () => {
  [linker, deduper] = [await trainedLinker(), await trainedDeduper()];
  const [{ left, right }] = (await linker.predict(shops, run)).matches;
  best = [left, right];
}, 120_000);

describe.each(["linking", "deduplication"])("in %s", (task) => {
  test("the steps add up to the decision value that prediction used, and lead to the score that it gave", async () => {
    const [{ model }, tables] = task === "linking" ? [linker, shops] : [deduper, people];
    const outcome = await running((runner) => predict(model, tables, runner));
    const { candidates: pairs, logOdds, prepared } = outcome;
    const scores = new Map(
      Array.from(outcome.eachMatch(), ([a, b, score]) => [`${Math.min(a, b)} ${Math.max(a, b)}`, score]),
    );
    const rowOf = (record) => prepared.copies.rows[prepared.copies.rowStarts[record]];
    const explainer = new Explainer(outcome);
    let matches = 0;
    for (let pair = 0; pair < pairs.a.length; pair += 3) {
      const [a, b] = [rowOf(pairs.a[pair]), rowOf(pairs.b[pair])].sort((x, y) => x - y);
      const { steps, decisionValue, status, score, pairScore, match } = explainer.explain(a, b);
      const first = steps.filter(({ kind }) => ["typical", "field", "record", "words", "size"].includes(kind));
      expect(sum(first)).toBeCloseTo(decisionValue, 10);
      if (status !== "skipped") expect(Math.fround(decisionValue)).toBe(logOdds[pair]);
      expect(match ? score : undefined).toBe(scores.get(`${a} ${b}`));
      if (score > 0 && score < 1) expect(chance(sum(steps))).toBeCloseTo(score, 3);
      const alone = outcome.clusterOf.filter((cluster) => cluster === outcome.clusterOf[a]).length === 2;
      if (match && alone) expect(pairScore).toBeCloseTo(score, 3);
      matches += Number(match);
    }
    expect(matches).toBeGreaterThan(50);
  });
});

test("it shows each value as written and as compared", async () => {
  const { pair, fields } = await explain(["a1", "b278"]);
  expect(pair).toEqual(["a1", "b278"]);
  expect(fields.map(({ name }) => name)).toEqual(["title", "description", "brand", "price"]);
  expect(fields[2]).toEqual({ name: "brand", written: ["Felltek", "Felltek"], normalised: ["felltek", "felltek"] });
});

async function pushOfPrice(price) {
  const right = shops.right.map((row) => (row.id === "b278" ? { ...row, price } : row));
  return (await explain(["a1", "b278"], { right })).steps.find(({ name }) => name === "price").logOdds;
}

test("a field that disagrees pushes against a match, and less than one that agrees", async () => {
  expect(await pushOfPrice("3.50")).toBeLessThan(Math.min(0, await pushOfPrice("193.99")));
});

test("a field that agrees pushes towards a match", async () => {
  expect(await pushOfPrice("193.99")).toBeGreaterThan(0);
});

test("a pair that loses to a rival names it, and the rule that kept the pair apart", async () => {
  const partner = shops.right.find(({ id }) => id === best[1]);
  const right = [...shops.right, { ...partner, id: "copy", name: `${partner.name} new` }];
  const both = await Promise.all([best[1], "copy"].map((id) => explain([best[0], id], { right, threshold: 0.01 })));
  const [loser, winner] = both.sort((x, y) => x.score - y.score);
  expect([winner.match, loser.match, loser.score]).toEqual([true, false, 0]);
  expect(loser.rivals[0]).toEqual({ pair: winner.pair, decisionValue: Math.fround(winner.decisionValue) });
  expect(loser.steps.find(({ kind }) => kind === "rivals").logOdds).toBeLessThan(0);
  expect(loser.reason).toContain(`linking is one-to-one, and "${best[0]}" is matched with "${winner.pair[1]}"`);
});

test("a pair that was never a candidate says so, and what it would have scored", async () => {
  const explanation = await explain(["a1", "b11"]);
  expect(explanation).toMatchObject({ status: "no-candidate", match: false, score: 0 });
  expect(explanation.reason).toMatch(/never a candidate.*would have scored/);
});

test("a skipped pair says so, and would have scored what it does when it is not skipped", async () => {
  const json = linker.toJSON();
  json.pair.cheapStage = { slope: 0, intercept: -10, cut: -5, sure: 5 };
  const [skipped, scored] = [await explain(best, {}, await Matcher.fromJSON(json)), await explain(best)];
  expect(skipped).toMatchObject({ status: "skipped", match: false, score: 0, decisionValue: scored.decisionValue });
  expect(skipped.pairScore).toBeGreaterThan(0.5);
  expect(skipped.reason).toContain(`would have scored ${skipped.pairScore}`);
});

test("tables larger than those of training count against a pair, as a step of the sum", async () => {
  const json = linker.toJSON();
  json.pair.population = 100;
  const { steps, decisionValue } = await explain(best, {}, await Matcher.fromJSON(json));
  const size = steps.findIndex(({ kind }) => kind === "size");
  expect(steps[size].logOdds).toBeLessThan(0);
  expect(sum(steps.slice(0, size + 1))).toBeCloseTo(decisionValue, 10);
});

test("a hopeless pair says so", async () => {
  const json = linker.toJSON();
  json.pair.bias -= 100;
  json.pair.cheapStage = undefined;
  const explanation = await explain(best, {}, await Matcher.fromJSON(json));
  expect(explanation).toMatchObject({ status: "hopeless", match: false, pairScore: 0 });
  expect(explanation.reason).toContain("hopeless");
});

test("identical rows say so", async () => {
  const left = [...people.left, { ...people.left[0], id: "twin", surname: people.left[0].surname.toUpperCase() }];
  const explanation = await deduper.explain({ left, pair: ["twin", "c1"] }, run);
  expect(explanation).toMatchObject({ pair: ["twin", "c1"], status: "identical", match: true, score: 1 });
});

test("labels that were obeyed are given as the reason", async () => {
  const labels = [
    { left: best[0], right: best[1], match: false },
    { left: "a1", right: "b11", match: true },
  ];
  expect(await explain(best, { labels })).toMatchObject({ status: "labelled", match: false });
  expect(await explain(["a1", "b11"], { labels })).toMatchObject({ status: "labelled", match: true, score: 1 });
});

test.each([
  [["a1", "nobody"], /no id "nobody" in the right table/],
  [["b278", "a1"], /left table's id first/],
  [["a1"], /two ids/],
])("the pair %j is refused with the remedy", async (pair, message) => {
  await expect(explain(pair)).rejects.toThrow(InputError);
  await expect(explain(pair)).rejects.toThrow(message);
});

test("a record is not explained against itself", async () => {
  await expect(deduper.explain({ ...people, pair: ["c1", "c1"] }, run)).rejects.toThrow(/one record twice/);
});
