/** Random adds, updates, removals, verdicts and rebuilds, against a plain model of what an index promises. */
import fc from "fast-check";
import { expect, it } from "vitest";
import { EntityIndex, InputError, Matcher } from "../../src/index.ts";
import { customers, deduper, quiet, withoutEntity } from "../matcher/support.ts";
import { feedOf, groupsOf, replay } from "./support.ts";

/** The records of a few people, so that most rows meet others. */
const POOL = customers.filter(({ entity }) => ["p2", "p4", "p5", "p6", "p7", "p8", "p9", "p10"].includes(entity));

const id = fc.integer({ min: 0, max: 7 }).map(String);
const source = fc.constantFrom("crm", "crm", "shop", "list");
const rows = fc.uniqueArray(fc.tuple(id, fc.nat(POOL.length - 1)), {
  selector: ([id]) => id,
  minLength: 1,
  maxLength: 5,
});
const add = fc.record({ kind: fc.constant("add"), source, rows });
const remove = fc.record({
  kind: fc.constant("remove"),
  source,
  ids: fc.uniqueArray(id, { minLength: 1, maxLength: 3 }),
});
const judge = fc.record({ kind: fc.constant("judge"), picks: fc.tuple(fc.nat(), fc.nat()), match: fc.boolean() });
const rebuild = fc.constant({ kind: "rebuild" });
const stepsOf = (...kinds) => fc.array(fc.oneof(...kinds), { minLength: 14, maxLength: 14 });

const keyOf = (name) => ({ source: name.split(" ")[0], id: name.split(" ")[1] });

class Plain {
  rows = new Map();
  verdicts = new Map();
  entityOf = new Map();
  /** What a reader of the feed has, who read each change as it came. */
  followed = new Map();
  successors = new Map();
  highest = 0;

  constructor(
    readonly index,
    readonly pool,
  ) {}

  async take(step) {
    const { index, rows, verdicts } = this;
    if (step.kind === "rebuild") return index.rebuild({}, quiet);
    if (step.kind === "add") {
      const given = step.rows.map(([id, row]) => ({ ...this.pool[row], id }));
      const options = { source: step.source, distinct: step.source === "list" };
      const update = await index.add(given, options, quiet);
      expect(update.added).toBe(given.filter(({ id }) => !rows.has(`${step.source} ${id}`)).length);
      for (const row of given) rows.set(`${step.source} ${row.id}`, row);
      expect(await index.add(given, options, quiet)).toMatchObject({
        unchanged: given.length,
        since: update.sequence,
        sequence: update.sequence,
      });
      return update;
    }
    if (step.kind === "remove") {
      const names = step.ids.map((id) => `${step.source} ${id}`).filter((name) => rows.delete(name));
      for (const [pair, { ends }] of verdicts) if (ends.some((name) => names.includes(name))) verdicts.delete(pair);
      return names.length > 0 ? index.remove(step.ids, { source: step.source }, quiet) : undefined;
    }
    const ends = step.picks.map((pick) => [...rows.keys()][pick % rows.size]).sort();
    if (ends[0] === ends[1]) return undefined;
    const tried = new Map(verdicts).set(ends.join(), { ends, match: step.match });
    const judging = index.judge([{ left: keyOf(ends[0]), right: keyOf(ends[1]), match: step.match }], quiet);
    if (contradict([...tried.values()])) return void (await expect(judging).rejects.toThrow(InputError));
    this.verdicts = tried;
    return judging;
  }

  async check(update) {
    const { index, rows, entityOf: before, successors } = this;
    const after = new Map();
    for (const name of rows.keys()) after.set(name, await index.entityOf(keyOf(name)));
    const changes = await feedOf(index, update.since);
    expect(replay(changes, this.followed)).toEqual(after);
    expect(replay(await feedOf(index))).toEqual(after);
    expect(update).toMatchObject({ records: rows.size, entities: new Set(after.values()).size });
    for (const { ends, match } of this.verdicts.values()) expect(after.get(ends[0]) === after.get(ends[1])).toBe(match);

    for (const entity of new Set(after.values())) {
      const { records } = await index.entity(entity);
      expect(records.map(({ source, id }) => after.get(`${source} ${id}`))).toEqual(records.map(() => entity));
      for (const { source, id, record } of records) expect(record).toEqual(rows.get(`${source} ${id}`));
      if ([...before.values()].includes(entity)) continue;
      expect(entity).toBeGreaterThan(this.highest);
      expect(changes).toContainEqual(
        expect.objectContaining({ change: expect.stringMatching(/create|split/), entityId: entity }),
      );
    }
    for (const entity of new Set(before.values())) {
      const parts = [...before].flatMap(([name, was]) => (was === entity && after.has(name) ? after.get(name) : []));
      if (parts.length === 0) continue;
      const size = (part) => parts.filter((other) => other === part).length;
      const heir = (await index.entity(entity)).id;
      expect(size(heir)).toBe(Math.max(...parts.map(size)));
      expect(heir).toBeLessThanOrEqual(entity);
      if (heir === entity) continue;
      expect(changes).toContainEqual(
        expect.objectContaining({ change: "merge", entityId: heir, otherEntityId: entity }),
      );
      successors.set(entity, heir);
    }
    for (const [retired, heir] of successors)
      expect((await index.entity(retired))?.id).toBe((await index.entity(heir))?.id);
    this.highest = Math.max(this.highest, ...after.values());
    this.entityOf = after;
  }
}

function contradict(verdicts) {
  const reach = (names) => {
    const met = verdicts.flatMap(({ ends, match }) => (match && ends.some((end) => names.has(end)) ? ends : []));
    return met.every((name) => names.has(name)) ? names : reach(new Set([...names, ...met]));
  };
  return verdicts.some(({ ends, match }) => !match && reach(new Set([ends[0]])).has(ends[1]));
}

function forAnySteps(steps, numRuns, matcher, pool, more) {
  const property = fc.asyncProperty(steps, async (some) => {
    const plain = new Plain(await EntityIndex.open(":memory:", { matcher }), pool);
    for (const step of some) {
      const update = await plain.take(step);
      if (update) await plain.check(update);
      more(plain);
    }
    await plain.index.close();
  });
  return fc.assert(property, { seed: 1, numRuns: Number(process.env.SELFSAME_RUNS ?? numRuns), endOnFailure: true });
}

it("keeps its promises of ids, verdicts and the feed through any changes", async () => {
  const steps = stepsOf(add, add, add, add, remove, remove, judge, judge, rebuild);
  await forAnySteps(steps, 8, await deduper(), withoutEntity(POOL), ({ rows, entityOf, verdicts }) => {
    // Only verdicts and identical rows put two records of a distinct source together.
    const listed = [...entityOf].filter(([name]) => name.startsWith("list"));
    const contents = new Map(listed.map(([name, entity]) => [JSON.stringify({ ...rows.get(name), id: "" }), entity]));
    if (![...verdicts.values()].some(({ match }) => match)) expect(new Set(contents.values()).size).toBe(contents.size);
  });
});

it("has just the entities that rules dictate, through any changes", async () => {
  // The key has nothing to do with who a row describes, so the model pulls the other way.
  const keyed = (some) => withoutEntity(some).map((row, i) => ({ ...row, key: `K${i % 4}` }));
  const rules = { matchIfEqual: [["key"]], apartIfDifferent: ["key"] };
  const matcher = await Matcher.train({ left: keyed(customers.slice(0, 60)), config: { rules } }, quiet);
  const sought = fc.record({ kind: fc.constant("add"), source: fc.constantFrom("crm", "shop"), rows });
  await forAnySteps(stepsOf(sought, sought, sought, remove, rebuild), 4, matcher, keyed(POOL), (plain) => {
    expect(groupsOf(plain.entityOf)).toEqual(groupsOf([...plain.rows].map(([name, { key }]) => [name, key])));
  });
});
