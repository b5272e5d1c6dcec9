import fc from "fast-check";
import { expect, it } from "vitest";
import { descending, groupBy, membersOf, sortByKey, where } from "../../src/collections/sorting.ts";
import { check, range } from "../support/property.ts";

const listOf = (item) => fc.array(item, { maxLength: 200, size: "max" });

it("groups items in their order, and leaves out those of no group", () => {
  const property = fc.property(listOf(fc.integer({ min: -1, max: 7 })), (groups) => {
    const grouped = groupBy(groups.length, 8, (item) => groups[item]);
    expect(range(8).map((group) => [...membersOf(grouped, group)])).toEqual(
      range(8).map((group) => range(groups.length).filter((item) => groups[item] === group)),
    );
  });
  check(property);
});

it("lists the numbers that pass a test", () => {
  expect([...where(10, (n) => n % 3 === 0)]).toEqual([0, 3, 6, 9]);
  expect([...where(0, () => true)]).toEqual([]);
});

it("sorts keys as unsigned numbers, and keeps the payloads of equal keys in order", () => {
  const key = fc.oneof(fc.integer(), fc.constantFrom(0, -1, 2047, 2048, 1 << 22, 1 << 31));
  const property = fc.property(listOf(key), (keys) => {
    const order = range(keys.length).sort((a, b) => (keys[a] >>> 0) - (keys[b] >>> 0));
    const sorted = sortByKey(Int32Array.from(keys), Int32Array.from(range(keys.length)));
    expect([...sorted.payloads]).toEqual(order);
    expect([...sorted.keys]).toEqual(order.map((position) => keys[position]));
  });
  check(property);
});

it("orders values of either sign from the highest down, ties as they came, without touching them", () => {
  const value = fc.oneof(fc.float({ noNaN: true }), fc.constantFrom(Infinity, -Infinity, 0.5, -0.5, 0));
  const property = fc.property(listOf(value.filter((x) => !Object.is(x, -0))), (values) => {
    const floats = Float32Array.from(values);
    const order = range(values.length).sort((a, b) => Number(values[a] < values[b]) - Number(values[a] > values[b]));
    expect([...descending(floats)]).toEqual(order);
    expect([...floats]).toEqual(values);
  });
  check(property);
});
