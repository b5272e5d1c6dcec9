import { expect, it } from "vitest";
import { findCandidates } from "../../src/block/block.ts";
import { randomFrom, range } from "../support/property.ts";
import { PAIRS_ONLY, preparedOf, running, typed } from "../support/records.ts";

const DIMENSIONS = 64;
const SIZE = 1500;

it("records that share no character are paired by their sentence vectors, across the tables and never blank", async () => {
  const random = randomFrom(1);
  const noise = (scale) => range(DIMENSIONS).map(() => scale * (random() - 0.5));
  const unit = (vector) => vector.map((x) => x / Math.hypot(...vector));
  const meanings = range(SIZE).map(() => noise(1));
  // A translation has a cosine of about 0.8 with its original.
  const translations = meanings.map((meaning) => noise(0.75).map((x, i) => x + meaning[i]));
  const vectors = Float32Array.from([...meanings, ...translations].flatMap(unit));

  const table = (letters) => range(SIZE).map((n) => ({ name: n ? `${n}`.replace(/\d/g, (d) => letters[d]) : "" }));
  const prepared = await preparedOf(typed({ name: "text" }), table("abcdefghij"), table("klmnopqrst"));
  const { rows } = prepared.copies;
  prepared.records.embeddings[0] = { dimensions: DIMENSIONS, vectors, vectorOf: rows };
  const { a, b } = await running((runner) => findCandidates(prepared, PAIRS_ONLY, runner, "to learn"));

  const pairs = Array.from(a, (_, i) => [rows[a[i]], rows[b[i]] - SIZE]);
  expect(pairs.filter(([left, right]) => left === right).length).toBeGreaterThan(0.99 * SIZE);
  expect(pairs.length).toBeLessThanOrEqual(4 * 2 * SIZE);
  expect(pairs.filter(([left, right]) => left === 0 || left >= SIZE || right <= 0)).toEqual([]);
});
