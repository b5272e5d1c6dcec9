import { expect, it } from "vitest";
import { Matcher } from "../../src/index.ts";
import { accuracy, madeUpPeople, quiet, withoutEntity } from "../matcher/support.ts";

it("80,000 people without labels are matched by learned keys, the same in any order and on any threads", async () => {
  const people = madeUpPeople(7, 80_000, 0.15);
  const rows = withoutEntity(people);
  const matchAll = async (left, threads) => {
    const matcher = await Matcher.train({ left }, { ...quiet, threads });
    return { model: matcher.toJSON(), matches: (await matcher.predict({ left }, { ...quiet, threads })).matches };
  };
  const first = await matchAll(rows, 1);
  expect(await matchAll(rows.toReversed(), 2)).toEqual(first);
  expect(first.model.summary.records).toBe(80_000);
  expect(first.model.blocking.keySets[0].keys.length).toBeGreaterThan(2);

  const [members, truth] = [new Map(), []];
  for (const { id, entity } of people) {
    for (const other of members.get(entity) ?? [])
      truth.push(other < id ? { left: other, right: id } : { left: id, right: other });
    members.set(entity, [...(members.get(entity) ?? []), id]);
  }
  expect(accuracy(first.matches, truth).f1).toBeGreaterThan(0.9);
}, 600_000);
