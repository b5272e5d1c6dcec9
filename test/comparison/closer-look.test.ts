import { expect, it } from "vitest";
import { CLOSER_LOOK, CloserLook } from "../../src/comparison/closer-look.ts";
import { HOPELESS } from "../../src/features/rivals.ts";
import { glanceFeatures, ScreenMaker } from "../../src/features/screen.ts";
import { Scorer } from "../../src/model/scorer.ts";
import { preparedOf, typed } from "../support/records.ts";

const prepare = (...texts) =>
  preparedOf(
    typed({ x: "text" }),
    texts.map((x) => ({ x })),
  );

async function look(first, second) {
  const { records } = await prepare(first, second);
  const [forth, back] = [
    [0, 1],
    [1, 0],
  ].map(([a, b]) => {
    const values = new Float64Array(CLOSER_LOOK.length);
    new CloserLook(records, { spelling: true, amounts: true }).compare(records.cells[a], records.cells[b], values);
    return Object.fromEntries(CLOSER_LOOK.map(({ id }, i) => [id, values[i]]));
  });
  expect(back).toEqual(forth);
  return forth;
}

it.each([
  ["smith", "smyth", { spelling: 0.8, "same-initial": 1, "words-within": 0, "each-has-own-word": 1 }],
  ["sarah", "saarh", { spelling: 0.6, "one-typo": 1, "one-starts-the-other": 0 }],
  ["sarah", "sanyh", { spelling: 0.6, "one-typo": 0 }],
  ["henry", "h", { "same-initial": 1, "one-typo": 0, "one-starts-the-other": 1 }],
  ["red kettle", "kettle", { "same-initial": 0, "words-within": 1, "each-has-own-word": 0, "one-has-own-word": 1 }],
  ["kettle ab-123", "kettle ab123", { "long-number-agrees": 1, "long-numbers-conflict": 0, "numbers-conflict": 0 }],
  ["kettle ab-123", "kettle ab125", { "long-number-agrees": 0, "long-numbers-conflict": 1, "numbers-conflict": 1 }],
  [
    "kettle 123 mk 2",
    "kettle 123 mk 3",
    { "long-number-agrees": 1, "long-numbers-conflict": 0, "numbers-conflict": 1 },
  ],
  ["red kettle 2 kg", "old blue kettle 3 kg", { "quantities-conflict": 1, "each-has-own-letters": 1 / 4 }],
  ["kettle 123", "kettle", { "long-number-agrees": 0, "numbers-conflict": 0 }],
])("a closer look at %s and %s", async (first, second, expected) => {
  expect(await look(first, second)).toMatchObject(expected);
});

it("a glance sees that two names have changed places, but not a name that is also a town", async () => {
  const rows = [
    { first: "julia", last: "hailley", town: "york" },
    { first: "hailley", last: "julia", town: "leeds" },
    { first: "york", last: "smith", town: "julia" },
  ];
  const { records, plan, copies } = await preparedOf(typed({ first: "name", last: "name", town: "text" }), rows);
  const features = glanceFeatures(plan);
  const maker = new ScreenMaker(records, plan, features);
  const swapped = (a, b) =>
    Array.from(maker.slots.subarray(0, maker.compare(copies.recordOf[a], copies.recordOf[b], 0)), (at) => features[at])
      .filter(({ id }) => id === "in-another-field")
      .map(({ field }) => field);
  expect([swapped(0, 1), swapped(1, 0), swapped(0, 2)]).toEqual([["first", "last"], ["first", "last"], []]);
});

it.each([
  ["keeps the log-odds of a screen that is sure", 100_000, 8, 8],
  ["is scored in full in a small table", 1000, 8, 1],
  ["is scored in full where the screen is in doubt", 100_000, 5, 1],
  ["is dropped where the screen sees no hope", 100_000, -4, HOPELESS],
])("a pair %s", async (_, population, screened, expected) => {
  const { records, plan } = await prepare("red kettle", "kettle");
  const screen = { features: [], bias: screened, cut: -7, settling: { leastSimilarity: 0, cut: -3, sure: 6 } };
  const classifier = { features: [], tokens: [], bias: 1, population, screen };
  expect(new Scorer({ ...records, counts: { ...records.counts, population } }, plan, classifier).score(0, 1)).toBe(
    expected,
  );
});

it.each([
  ["keeps the log-odds of a glance that is sure", 9, 9],
  ["is dropped where a glance sees no hope", -9, HOPELESS],
  ["goes to the screen where a glance is in doubt", 0, 8],
])("a pair %s", async (_, glanced, expected) => {
  const { records, plan } = await prepare("red kettle", "kettle");
  const glance = { features: [], bias: glanced, cut: -8, sure: 7 };
  const screen = { features: [], bias: 8, cut: -7, settling: { leastSimilarity: 0, cut: -3, sure: 6, glance } };
  const [population, counts] = [100_000, { ...records.counts, population: 100_000 }];
  const classifier = { features: [], tokens: [], bias: 1, population, screen };
  expect(new Scorer({ ...records, counts }, plan, classifier).score(0, 1)).toBe(expected);
});
