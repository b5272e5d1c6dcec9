import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { check, range } from "../support/property.ts";
import { ADA, BRUNO, feedOf, filled, key, people, recordsIn, replay } from "./support.ts";

const verdict = (left, right, match) => ({ left: key(left), right: key(right), match });
const idsOf = (index, names) => Promise.all(names.map((name) => index.entityOf(key(name))));
const brunos = (count) => range(count).map((i) => ({ ...BRUNO, id: `bruno${i}`, phone: i ? "" : BRUNO.phone }));

describe("withdrawing a verdict", () => {
  it("lets the model decide again, in either order of the pair, and is nothing where there is none", async () => {
    const index = await filled([...people, ADA, { ...ADA, id: "twin" }]);
    await index.judge([verdict("ada", "twin", false)]);
    expect(new Set(await idsOf(index, ["ada", "twin"])).size).toBe(2);
    const { sequence } = await index.judge([verdict("twin", "ada", null)]);
    expect(new Set(await idsOf(index, ["ada", "twin"])).size).toBe(1);
    expect(await index.verdicts()).toEqual([]);
    expect((await index.judge([verdict("ada", "twin", null)])).sequence).toBe(sequence);
  });
});

describe("undoing a merge", () => {
  it.each([null, false])(
    "by a match of %s gives each part its id back, though the retired one was larger",
    async (match) => {
      const index = await filled([...people, ADA, ...brunos(3)]);
      const names = ["ada", "bruno0", "bruno1", "bruno2"];
      const [before, { entities }] = [await idsOf(index, names), await index.summary()];
      const merge = (as) => names.slice(1).map((name) => verdict("ada", name, as));
      await index.judge(merge(true));
      expect(await idsOf(index, names)).toEqual(names.map(() => before[0]));
      await index.add([{ ...BRUNO, id: "later", town: "" }]);

      const update = await index.judge(merge(match));
      expect(await idsOf(index, [...names, "later"])).toEqual([...before, before[1]]);
      expect([(await index.entity(before[1])).id, update.entities]).toEqual([before[1], entities]);
      expect(await feedOf(index, update.since)).toContainEqual(
        expect.objectContaining({ change: "split", entityId: before[1], otherEntityId: before[0] }),
      );
    },
  );

  it("does not hand the retired id to just a piece of what had it", async () => {
    const index = await filled([...people, ADA, ...brunos(2)]);
    const [ada, bruno] = await idsOf(index, ["ada", "bruno0"]);
    await index.judge([verdict("ada", "bruno0", true), verdict("ada", "bruno1", true)]);
    await index.judge([verdict("ada", "bruno1", false)]);
    const [first, second] = await idsOf(index, ["bruno0", "bruno1"]);
    expect([first, second > bruno, (await index.entity(bruno)).id]).toEqual([ada, true, ada]);
  });

  it("restores every id when any merges are undone from the last, and the feed agrees", async () => {
    const strangers = people.filter((_, i) => i % 7 === 0).slice(0, 5);
    const names = strangers.map(({ id }) => id);
    const end = fc.constantFrom(...names);
    const pairs = fc.uniqueArray(fc.uniqueArray(end, { minLength: 2, maxLength: 2 }), {
      maxLength: 5,
      selector: (pair) => `${pair.toSorted()}`,
    });
    const index = await filled(strangers);
    expect(new Set(await idsOf(index, names)).size).toBe(5);
    const property = fc.asyncProperty(pairs, async (merges) => {
      const history = [];
      for (const [a, b] of merges) {
        history.push(await idsOf(index, names));
        await index.judge([verdict(a, b, true)]);
      }
      for (const [a, b] of merges.toReversed()) {
        const { entities } = await index.judge([verdict(a, b, null)]);
        const ids = await idsOf(index, names);
        expect([ids, entities]).toEqual([history.pop(), new Set(ids).size]);
        const replayed = replay(await feedOf(index));
        expect(names.map((name) => replayed.get(`records ${name}`))).toEqual(ids);
      }
      expect(Object.keys(await recordsIn(index))).toHaveLength(5);
    });
    await check(property, 40);
  });
});
