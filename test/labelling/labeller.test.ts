import { describe, expect, it } from "vitest";
import { InputError, Labeller } from "../../src/index.ts";
import {
  accuracy,
  customers,
  keyOf,
  madeUpPeople,
  madeUpShops,
  quiet,
  truePairs,
  withoutEntity,
} from "../matcher/support.ts";

const { tables, matches } = madeUpShops(1, { both: 70, leftOnly: 30, rightOnly: 30 });
const sorted = ({ left, right }) => [left, right].sort().join(" ");

/** Answers up to `count` questions as someone who knows the true matches, and gives the questions. */
function answerTruly(labeller, truth, count) {
  const keys = new Set(truth.map(sorted));
  const asked = [];
  while (asked.length < count && labeller.next()) {
    asked.push(labeller.next());
    labeller.answer(asked.at(-1), keys.has(sorted(asked.at(-1))) ? "match" : "non-match");
  }
  return asked;
}

describe("a question", () => {
  it("shows both records as written, and stays until it is answered, through a refit too", async () => {
    const labeller = await Labeller.open(tables, quiet);
    const question = labeller.next();
    const [left, right] = ["left", "right"].map((side) => tables[side].find(({ id }) => id === question[side]));
    expect(question.fields).toContainEqual({ name: "title", left: left.title, right: right.name });
    expect(labeller.question(question)).toEqual(question);
    expect(await labeller.refit(quiet)).toMatchObject({ changed: 0 });
    expect(labeller.next()).toEqual(question);
    labeller.answer(question, "unsure");
    expect(keyOf(labeller.next())).not.toBe(keyOf(question));
  });

  it("is never asked twice, and in the end none is left", async () => {
    const left = withoutEntity(customers.toSorted((x, y) => x.entity.localeCompare(y.entity)).slice(0, 14));
    const labeller = await Labeller.open({ left: [...left, { ...left[0], id: "twin" }] }, quiet);
    const truth = truePairs([...customers, { ...customers[0], id: "twin" }]);
    const asked = answerTruly(labeller, truth, 10);
    await labeller.refit(quiet);
    asked.push(...answerTruly(labeller, truth, 200));
    expect(asked.length).toBeGreaterThan(20);
    expect(new Set(asked.map(sorted)).size).toBe(asked.length);
    expect(labeller.next()).toBeUndefined();
  });

  it("is not asked again after resuming, which gives the same model", async () => {
    const first = await Labeller.open(tables, quiet);
    const asked = answerTruly(first, matches, 20);
    await first.refit(quiet);
    const labels = asked.map(({ left, right }) => ({
      left,
      right,
      match: matches.map(keyOf).includes(`${left} ${right}`),
    }));
    const resumed = await Labeller.open({ ...tables, labels }, quiet);
    expect(resumed.matcher.toJSON()).toEqual(first.matcher.toJSON());
    expect(answerTruly(resumed, matches, 30).filter((pair) => asked.map(keyOf).includes(keyOf(pair)))).toEqual([]);
  });
});

describe("an answer", () => {
  it("that is taken back leaves no trace in the model, and its pair is asked again", async () => {
    const labeller = await Labeller.open(tables, quiet);
    const [before, question] = [labeller.matcher.toJSON(), labeller.next()];
    labeller.answer(question, "match");
    labeller.forget(question);
    await labeller.refit(quiet);
    expect(labeller.matcher.toJSON()).toEqual(before);
    expect(labeller.next()).toEqual(question);
  });

  it("is refused if it contradicts earlier ones, until one of those is taken back", async () => {
    const labeller = await Labeller.open({ left: withoutEntity(customers.slice(0, 20)) }, quiet);
    labeller.answer({ left: "c1", right: "c2" }, "match");
    labeller.answer({ left: "c2", right: "c3" }, "match");
    const deny = () => labeller.answer({ left: "c3", right: "c1" }, "non-match");
    expect(deny).toThrow(/Earlier answers make "c3" and "c1" a match/);
    labeller.forget({ left: "c3", right: "c2" });
    expect(deny).not.toThrow();
  });

  it.each([
    [{ left: "c1", right: "nobody" }, "match", /no id "nobody"/],
    [{ left: "c1", right: "c2" }, "yes", /"yes" is no answer/],
    [{ left: "c1", right: "c1" }, "match", /one record twice/],
  ])("about %j of %j is refused", async (pair, answer, message) => {
    const labeller = await Labeller.open({ left: withoutEntity(customers.slice(0, 20)) }, quiet);
    expect(() => labeller.answer(pair, answer)).toThrow(InputError);
    expect(() => labeller.answer(pair, answer)).toThrow(message);
  });

  it("is still learned from after a refit that was aborted", async () => {
    const labeller = await Labeller.open(tables, quiet);
    answerTruly(labeller, matches, 10);
    await expect(labeller.refit({ signal: AbortSignal.abort(new Error("stop")) })).rejects.toThrow("stop");
    expect(labeller.matcher.summary.labels).toBe("none");
    await labeller.refit(quiet);
    expect(labeller.matcher.summary.labels).toBe("partial");
  });
});

const people = madeUpPeople(2, 250);

const TO_LABEL = [
  ["two shops", tables, matches],
  ["people who share homes", { left: withoutEntity(people) }, truePairs(people)],
];

it.each(TO_LABEL)("the first ten answers about %s do no harm", async (_, input, truth) => {
  const labeller = await Labeller.open(input, quiet);
  const f1 = async () => accuracy((await labeller.matcher.predict(input, quiet)).matches, truth).f1;
  const before = await f1();
  answerTruly(labeller, truth, 10);
  await labeller.refit(quiet);
  expect(await f1()).toBeGreaterThan(before - 0.02);
});

it.each(TO_LABEL)("forty answers about %s give a good model, and a better one than none", async (_, input, truth) => {
  const labeller = await Labeller.open(input, quiet);
  const f1 = async () => accuracy((await labeller.matcher.predict(input, quiet)).matches, truth).f1;
  const before = await f1();
  let refit = { matches: 0 };
  for (let round = 0; round < 2; round++) {
    answerTruly(labeller, truth, 20);
    refit = await labeller.refit(quiet);
  }
  expect(await f1()).toBeGreaterThan(Math.max(before, 0.85));
  expect(Math.abs(refit.matches - truth.length)).toBeLessThan(0.1 * truth.length);
});
