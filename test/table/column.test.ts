import { expect, it } from "vitest";
import { columnOf, valueReader } from "../../src/table/column.ts";
import { randomFrom, range } from "../support/property.ts";

it("a column of several megabytes gives each value back, in order or at random, ASCII or not", () => {
  const cells = range(60_000).map((n) => `${n} ${"x".repeat(n % 120)}${n > 50_000 && n % 900 === 0 ? "é" : ""}`);
  const read = valueReader(columnOf("text", cells));
  const random = randomFrom(1);
  const codes = range(cells.length).flatMap((code) => [code, Math.floor(random() * code)]);
  expect(codes.filter((code) => read(code) !== cells[code])).toEqual([]);
});
