import { expect, it } from "vitest";
import { patients } from "../../bench/made-up/patients.ts";
import { Random } from "../../bench/made-up/random.ts";
import { makeRows } from "../../bench/made-up/table.ts";
import { Counter, withCounts } from "../../src/records/counts.ts";
import { cellText } from "../../src/records/records.ts";
import { fieldReaders } from "../../src/schema/normalise.ts";
import { sourceLayouts } from "../../src/store/parse.ts";
import { prepare } from "../../src/store/prepare.ts";
import { Store } from "../../src/store/store.ts";
import { range } from "../support/property.ts";
import { preparedOf, typed } from "../support/records.ts";

function described(records, record) {
  const { cells, fieldCount, numbers, wordStarts, words, wordHashes, counts } = records;
  return range(fieldCount).map((field) => {
    const value = cells[record * fieldCount + field];
    const span = [wordStarts[value], wordStarts[value + 1]];
    const wordCounts = Array.from(words.subarray(...span), (word) => counts.words[word]);
    return [
      cellText(records, record, field),
      numbers[value],
      counts.values[value],
      wordCounts,
      [...wordHashes.subarray(...span)],
    ];
  });
}

it("a table that is loaded at once has the values and counts of one added row by row", async () => {
  const random = new Random(1);
  const rows = makeRows(random, patients(random), 2000).map(({ row }) => row);
  const { records, plan, reading, dataset, copies } = await preparedOf({}, rows);
  const plain = new Store(plan.fields.length, sourceLayouts(plan, dataset.within));
  const readers = fieldReaders(plan, reading, dataset.sources[0].sheet, 0);
  for (const record of range(records.size)) {
    plain.add(
      0,
      readers.map((read) => read(copies.rows[copies.rowStarts[record]])),
    );
  }
  const counter = new Counter();
  counter.allow(plain.words.size, plain.values.size);
  for (const record of range(plain.size)) counter.count(plain.records, record, 1);
  const expected = withCounts(plain.records, counter.counts);
  const all = (counted) => range(records.size).map((record) => described(counted, record));
  expect(all(records)).toEqual(all(expected));
  expect(Buffer.compare(Buffer.from(records.counts.grams.buffer), Buffer.from(expected.counts.grams.buffer))).toBe(0);
});

it("the counts are the same if every batch goes to a thread of its own", async () => {
  const random = new Random(2);
  const rows = makeRows(random, patients(random), 500).map(({ row }) => row);
  const { records, plan, dataset } = await preparedOf({}, rows);
  const map = async (stage, job, { items, batch = 100 }) =>
    range(Math.ceil(items / batch)).map((at) => stage.start(job)(at * batch, Math.min(items, (at + 1) * batch)));
  const apart = await prepare(dataset, plan, { run: { onWarning() {} }, map });
  const all = (counted) => range(records.size).map((record) => described(counted, record));
  expect(all(apart.records)).toEqual(all(records));
  expect(apart.records.counts.population).toBe(records.size);
  expect(apart.records.counts.grams.every((count, gram) => count === records.counts.grams[gram])).toBe(true);
});

it("of 200,000 rows, the trigrams are counted in half, whatever their order", async () => {
  const rows = range(200_000).map((n) => ({ code: `${n % 4 === 0 ? "oak" : "elm"}${n}` }));
  const gramsOf = async (table) => (await preparedOf(typed({ code: "code" }), table)).records.counts.grams;
  const [grams, reversed] = [await gramsOf(rows), await gramsOf(rows.toReversed())];
  const oak = (15 << 12) | (1 << 6) | 11;
  expect(grams[oak] / 50_000).toBeCloseTo(1, 1);
  expect(grams.every((count, gram) => count % 2 === 0 && count === reversed[gram])).toBe(true);
});
