import { describe, expect, it } from "vitest";
import { audit, auditSample, Labeller, match, review } from "../../src/index.ts";
import { accuracy, lazy, madeUpPeople, truePairs, withoutEntity } from "../matcher/support.ts";
import { answering, sorted } from "../review/support.ts";

const run = { onWarning() {} };

describe("a table that is learned from through a sample", () => {
  const rows = madeUpPeople(11, 80_000, 0.15);
  const [left, truth] = [withoutEntity(rows), truePairs(rows)];
  const truly = answering(truth);
  const unlabelled = lazy(() => match({ left }, run));

  it("still is with a few labels, which it learns from and obeys, wherever their rows are", async () => {
    const first = await unlabelled();
    const labels = (await review(first, { size: 20 })).map(truly);
    const { matches, matcher } = await match({ left, labels }, run);
    expect(matcher.summary).toMatchObject({
      labels: "partial",
      records: 80_000,
      truePairs: labels.filter((label) => label.match).length,
    });
    expect(matcher.summary.candidates).toBeLessThan(1.05 * first.matcher.summary.candidates);
    const found = new Set(matches.map(sorted));
    expect(labels.filter((label) => label.match !== found.has(sorted(label)))).toEqual([]);
    expect(accuracy(matches, truth).f1).toBeGreaterThan(accuracy(first.matches, truth).f1);
  });

  it("is labelled through it, with any pair on call and the matches counted for the whole", async () => {
    const labeller = await Labeller.open({ left }, run);
    const { matches } = await unlabelled();
    const surest = matches.slice(0, 4000).filter((_, i) => i % 200 === 0);
    expect(Math.min(...surest.map((pair) => labeller.question(pair).score))).toBeGreaterThan(0.9);
    const question = labeller.next();
    for (const pair of surest) labeller.answer(pair, "match");
    const refit = await labeller.refit(run);
    expect(labeller.next()).toMatchObject({ left: question.left, right: question.right });
    expect(labeller.matcher.summary).toMatchObject({ records: 80_000, truePairs: 20 });
    expect(refit.matches / matches.length).toBeCloseTo(1, 0.7);
    expect(refit.changed).toBeLessThan(0.05 * matches.length);
  });

  it("has an audit that holds its true recall, though blocking offers few pairs", async () => {
    const result = await unlabelled();
    const { recall } = await audit(result, { answers: (await auditSample(result, {}, run)).map(truly) }, run);
    expect(recall.low).toBeLessThan(accuracy(result.matches, truth).recall);
    expect(recall.high).toBeGreaterThan(accuracy(result.matches, truth).recall);
  });
});
