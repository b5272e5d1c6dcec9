import { describe, expect, it } from "vitest";
import { holdOut } from "../../src/evaluate/holdout.ts";
import { resolveLabels } from "../../src/labels/row-labels.ts";
import { openDataset } from "../../src/table/open-dataset.ts";

const records = Array.from({ length: 300 }, (_, id) => ({ id, name: `n${id}`, entity: Math.floor(id / 3) }));

function heldOut(left, known, ids = {}) {
  const dataset = openDataset({ left }, ids);
  return new Set(Array.from(holdOut(dataset, resolveLabels(dataset, known, {})).heldOut, (row) => left[row].id));
}

describe("holding entities out", () => {
  it.each([{}, { rowIds: true }])("takes half of them, each whole, whatever the order of the rows (%j)", (ids) => {
    const held = heldOut(records, { entityColumn: "entity" }, ids);
    expect(held.size).toBe(150);
    expect(records.every(({ id, entity }) => held.has(id) === held.has(entity * 3))).toBe(true);
    expect(heldOut(records.toReversed(), { entityColumn: "entity" }, ids)).toEqual(held);
  });

  it("keeps most labelled non-matches within a half", () => {
    const labels = Array.from({ length: 99 }, (_, i) => [
      { left: 3 * i, right: 3 * i + 1, match: true },
      { left: 3 * i, right: 3 * i + 3, match: false },
    ]).flat();
    const held = heldOut(records, { labels });
    const cut = labels.filter(({ left, right }) => held.has(left) !== held.has(right));
    expect(cut.some(({ match }) => match)).toBe(false);
    expect(cut.length).toBeLessThan(20);
    expect(held.size).toBeGreaterThan(120);
  });
});
