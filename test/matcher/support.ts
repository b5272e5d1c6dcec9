import { readFileSync } from "node:fs";
import { people } from "../../bench/made-up/people.ts";
import { products } from "../../bench/made-up/products.ts";
import { Random } from "../../bench/made-up/random.ts";
import { makeRows } from "../../bench/made-up/table.ts";
import { Matcher } from "../../src/index.ts";
import { parseCsv, sample } from "../support/cli.ts";

export const quiet = { threads: 1, onWarning() {} };

/** Options for a run that keep its warnings. */
export function listening() {
  const warnings: string[] = [];
  return { threads: 1, warnings, onWarning: (message) => void warnings.push(message) };
}

/** Makes a value when it is first asked for, so that tests can share a model. */
export function lazy<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

const rowsOf = (name) => parseCsv(readFileSync(sample(name), "utf8"));

export const shops = { left: rowsOf("shop-a.csv"), right: rowsOf("shop-b.csv") };
export const shopMatches = rowsOf("labels.csv").map((row) => ({ left: row.left_id, right: row.right_id }));
export const customers = rowsOf("customers.csv");

export const linker = lazy(() => Matcher.train({ ...shops, labels: shopMatches }, quiet));
export const deduper = lazy(() => Matcher.train({ left: customers, entityColumn: "entity" }, quiet));

export const withoutEntity = (rows) => rows.map(({ entity: _, ...row }) => row);

/** Every pair of rows that have the same `entity`: within one table, or across two. */
export function truePairs(left, right = left) {
  const ids = new Map();
  for (const { id, entity } of right) ids.set(entity, [...(ids.get(entity) ?? []), id]);
  return left.flatMap(({ id, entity }) =>
    (ids.get(entity) ?? [])
      .filter((other) => left !== right || id < other)
      .map((other) => ({ left: id, right: other })),
  );
}

export const keyOf = ({ left, right }) => `${left} ${right}`;

/** Precision, recall and F1, with none of the product's code. */
export function accuracy(found, truth) {
  const keys = new Set(truth.map(keyOf));
  const hits = found.filter((pair) => keys.has(keyOf(pair))).length;
  return { precision: hits / found.length, recall: hits / keys.size, f1: (2 * hits) / (found.length + keys.size) };
}

/** People with an `id` and an `entity`, of whom the share `repeated` were entered several times. */
export function madeUpPeople(seed, count, repeated = 0.35) {
  const random = new Random(seed);
  return makeRows(random, people(random), count, repeated).map(({ entity, row }, i) => ({
    id: `r${i}`,
    ...row,
    entity: `e${entity}`,
  }));
}

/** Two shops with the columns of the samples, and their `matches`. Each lists a product `copies` times. */
export function madeUpShops(seed, { both, leftOnly = 0, rightOnly = 0, copies = [1, 1] }) {
  const random = new Random(seed);
  const subject = products(random, { brandCount: 30, largestFamily: 3 });
  const made = [];
  while (made.length < both + leftOnly + rightOnly) made.push(...subject.lookAlikes());
  const range = random.shuffled(made).map((product, entity) => ({ product, entity }));
  const shop = (side, from, count, columnsOf) =>
    random
      .shuffled(range.slice(from, from + count).flatMap((item) => Array(copies[side]).fill(item)))
      .map(({ product, entity }, i) => ({
        id: "ab"[side] + i,
        ...columnsOf(subject.record(product), product),
        entity,
      }));
  const left = shop(0, 0, leftOnly + both, (row, { kind }) => ({
    ...row,
    description: `${kind.names[0]}: ${random.shuffled(kind.features).slice(0, 2).join("; ")}`,
  }));
  const right = shop(1, leftOnly, both + rightOnly, ({ title, brand, price }) => ({
    name: title,
    manufacturer: brand,
    price,
  }));
  return { tables: { left: withoutEntity(left), right: withoutEntity(right) }, matches: truePairs(left, right) };
}
