import { describe, expect, it } from "vitest";
import { Counter, withCounts } from "../../src/records/counts.ts";
import { cellText } from "../../src/records/records.ts";
import { fieldReaders } from "../../src/schema/normalise.ts";
import { decideReading } from "../../src/schema/reading.ts";
import { sourceLayouts } from "../../src/store/parse.ts";
import { Store } from "../../src/store/store.ts";
import { hashOfWord } from "../../src/text/words.ts";
import { comparerOf } from "../features/support.ts";
import { datasetOf, planOf, times, word } from "../schema/support.ts";
import { randomFrom, range } from "../support/property.ts";
import { preparedOf, typed } from "../support/records.ts";

/** A store with a record for each row, in their order. */
function filled(plan, rows, reading = decideReading(plan, datasetOf(rows), { onWarning() {} })) {
  const store = new Store(plan.fields.length, sourceLayouts(plan, [true]));
  const readers = fieldReaders(plan, reading, datasetOf(rows).sources[0].sheet, 0);
  for (const row of rows.keys())
    store.add(
      0,
      readers.map((read) => read(row)),
    );
  return { store, reading };
}

/** How many records have each word of a record's first field. */
function wordCounts({ cells, fieldCount, wordStarts, words, counts }, record) {
  const value = cells[record * fieldCount];
  return Array.from(words.subarray(wordStarts[value], wordStarts[value + 1]), (id) => counts.words[id]);
}

it("counts each record once for a word, as a map does, while records come and go", () => {
  const random = randomFrom(1);
  const texts = times(1500, (n) => times(8, () => word(Math.floor(random() ** 3 * 4000))).concat(word(n), word(n)));
  const rows = texts.map((words) => ({ x: words.join(" ") }));
  const { store } = filled(planOf(typed({ x: "text" }), rows), rows);
  const counter = new Counter();
  counter.allow(store.words.size, store.values.size);
  for (const row of range(1500)) counter.count(store.records, row, 1);
  for (const row of range(300)) counter.count(store.records, row, -1);

  const expected = new Map();
  for (const text of texts.slice(300).flatMap((words) => [...new Set(words)]))
    expected.set(text, (expected.get(text) ?? 0) + 1);
  const records = withCounts(store.records, counter.counts);
  expect(records.counts.population).toBe(1200);
  expect(texts.map((_, row) => wordCounts(records, row))).toEqual(
    texts.map((words) => words.map((text) => expected.get(text) ?? 0)),
  );
});

describe("equality is exact:", () => {
  it("the phones 2005461230 and 2061456213 do not overlap", async () => {
    const rows = ["2005461230", "2061456213"].map((phone) => ({ phone }));
    const { compare } = await comparerOf({ phone: "phone" }, rows);
    expect(compare(0, 1)).toMatchObject({ "phone: equal": 0, "token overlap": 0, "TF-IDF cosine": 0 });
  });

  it("words whose hashes collide are counted apart, and are not shared", async () => {
    const seen = new Map();
    let [first, second] = [];
    for (let n = 0; first === undefined; n++) {
      second = word(n);
      const hash = hashOfWord(second);
      first = seen.get(hash);
      seen.set(hash, second);
    }
    const rows = [first, second, `${first} oak`, `${first} ${second}`].map((x) => ({ x }));
    const { records, copies } = await preparedOf(typed({ x: "text" }), rows);
    expect(wordCounts(records, copies.recordOf[3])).toEqual([3, 2]);
    const { compare } = await comparerOf({ x: "text" }, rows);
    expect(compare(0, 1)).toMatchObject({ "x: equal": 0, "x: token overlap": 0 });
    expect(compare(0, 3)).toMatchObject({ "x: token overlap": 1 / 2 });
  });
});

it("a fixed reading is reused, where a table alone would be read another way", () => {
  const first = [
    { day: "12/25/2020", weight: "1.234,50" },
    { day: "01/31/2021", weight: "7,25" },
  ];
  const later = [{ day: "03/04/2020", weight: "1.250" }];
  const plan = planOf(typed({ day: "date", weight: "number" }), first);
  const valuesOf = ({ store: { records } }) => [cellText(records, 0, 0), records.numbers[records.cells[1]]];
  const reading = JSON.parse(JSON.stringify(filled(plan, first).reading));
  expect(valuesOf(filled(plan, later))).toEqual(["20200403", 1.25]);
  expect(valuesOf(filled(plan, later, reading))).toEqual(["20200304", 1250]);
});
