import { expect, test } from "vitest";
import { KINDS, UNSEEN_KINDS } from "../bench/made-up/kinds/index.ts";
import { patients } from "../bench/made-up/patients.ts";
import { Random } from "../bench/made-up/random.ts";
import { makeRows } from "../bench/made-up/table.ts";

test.each(Object.entries({ ...KINDS, ...UNSEEN_KINDS }))("made-up %s are repeatable and well-formed", (_, make) => {
  const halves = [1, 2, 3, 4].map(make);
  expect(make(1)).toEqual(halves[0]);
  expect(halves[1]).not.toEqual(halves[0]);
  expect(halves.some(({ matches }) => matches.length > 0)).toBe(true);
  for (const { left, right, matches } of halves) {
    const rows = [...left, ...(right ?? [])];
    expect(rows.length).toBeGreaterThanOrEqual(10);
    expect(rows.length).toBeLessThanOrEqual(600);
    expect(new Set(rows.map((row) => row.id)).size).toBe(rows.length);
    expect(
      rows.flatMap(Object.values).filter((cell) => typeof cell !== "string" || /undefined|NaN/.test(cell)),
    ).toEqual([]);
    const [lefts, rights] = [left, right ?? left].map((table) => {
      expect(new Set(table.map((row) => Object.keys(row).join())).size).toBe(1);
      return new Set(table.map((row) => row.id));
    });
    expect(matches.filter(([a, b]) => a === b || !lefts.has(a) || !rights.has(b))).toEqual([]);
    expect(new Set(matches.map((pair) => pair.toSorted().join())).size).toBe(matches.length);
  }
});

test("made-up patients are repeatable", () => {
  const make = (seed) => {
    const random = new Random(seed);
    return makeRows(random, patients(random), 200);
  };
  expect(make(1)).toEqual(make(1));
  expect(make(2)).not.toEqual(make(1));
});
