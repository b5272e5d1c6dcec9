/** What the review page asks of `label` and of `serve`. */
import { describe, expect, it } from "vitest";
import { COMMANDS, idsOf, reviewing } from "../page/support.ts";
import { ADA, bodyOf, CUSTOMERS, indexes } from "../server/support.ts";
import { range } from "../support/property.ts";

const { serve } = indexes();

async function largest({ call }) {
  const { items } = await call("clusters", { limit: 500 });
  return call("cluster", { id: items.toSorted((x, y) => y.size - x.size)[0].id });
}

describe.each(COMMANDS)("under %s", (command) => {
  it("search finds a record by each of its values, and says when there are more", async () => {
    const { call, clusterOf } = await reviewing(command, serve);
    for (const row of CUSTOMERS.filter((_, i) => i % 40 === 3)) {
      const { id } = await clusterOf(row.id);
      const retyped = [
        row.phone.replace(/^0(\d+) (\d+) /, "+44 ($1) $2-"),
        row.date_of_birth.split("-").reverse().join("/"),
      ];
      for (const text of [...Object.values(row), ...retyped, row.email.slice(2, -8), `${row.surname} ${row.town}`]) {
        if (text.trim().length < 3) continue;
        const { items, more } = await call("search", { text });
        expect(more || items.some((item) => item.id === id), text).toBe(true);
      }
    }
    expect(await call("search", { text: "example" })).toMatchObject({ items: { length: 20 }, more: true });
    expect(await call("search", { text: "zzyzx MALL" })).toMatchObject({ items: [{ size: 1 }], more: false });
  });

  it("the list has every cluster in doubt from the weakest, and a confirmed one leaves it", async () => {
    const { call } = await reviewing(command, serve);
    const [few, all] = [await call("clusters", { limit: 5 }), await call("clusters", { limit: 500 })];
    const scores = all.items.map(({ score }) => score);
    expect(scores).toEqual(scores.toSorted((x, y) => x - y));
    expect([few.items.map(({ score }) => score), few.more, all.more]).toEqual([scores.slice(0, 5), true, false]);
    expect(all.items.length).toBeGreaterThan(100);

    const { id, table, version, weakest, score } = await call("cluster", { id: few.items[0].id });
    expect(score).toBe(scores[0]);
    expect(idsOf(table.records)).toEqual(expect.arrayContaining([weakest.left.id, weakest.right.id]));
    await call("regroup", { action: "confirm", together: table.records, apart: [], seen: [version] });
    expect((await call("clusters", { limit: 500 })).items.map((item) => item.id)).not.toContain(id);
  });

  it.each([
    ["take out", 1],
    ["split", 2],
  ])("%s parts just the chosen records, and its undo leaves no verdict", async (action, count) => {
    const page = await reviewing(command, serve);
    const { table, version, id } = await largest(page);
    const [together, apart] = [table.records.slice(0, -count), table.records.slice(-count)];
    const asked = { action, together, apart, seen: [version] };
    const { undo, lost, gained } = await page.call("regroup", asked);
    expect([lost, gained]).toEqual([0, 0]);
    expect([await page.membersOf(together[0].id), await page.membersOf(apart[0].id)]).toEqual(
      [together, apart].map(idsOf),
    );
    expect(await page.labels()).toHaveLength(undo.length);
    await expect(page.call("regroup", asked)).rejects.toThrow(/409 The cluster or its verdicts changed/);

    await page.call("answer", { changes: undo });
    expect(await page.labels()).toEqual([]);
    expect(idsOf((await page.call("cluster", { id })).table.records)).toEqual(idsOf(table.records));
  });

  it("a merge joins two whole clusters, overrules a no between them, and its undo gives both their ids", async () => {
    const page = await reviewing(command, serve);
    const [first, second] = [await largest(page), await page.clusterOf("c2")];
    const [a, b] = [first, second].map(({ table }) => table.records[0].id);
    await page.answer(await page.pair(a, b), "non-match");
    const { table, seen } = await page.call("merging", { ids: [first.id, second.id] });
    const { undo } = await page.call("regroup", { action: "merge", together: table.records, apart: [], seen });
    expect((await page.membersOf(a)).sort()).toEqual(idsOf([...first.table.records, ...second.table.records]).sort());

    await page.call("answer", { changes: undo });
    expect((await page.pair(a, b)).clusters).toEqual([first.id, second.id]);
    expect(await page.labels()).toEqual([`${[a, b].sort().join(" ")} non-match`]);
  });

  it("verdicts are listed, changed and withdrawn, and a second reviewer is told of the first", async () => {
    const { call, pair, answer, labels } = await reviewing(command, serve);
    const shown = await pair("c1", "c3");
    await answer(shown, "match");
    await expect(answer(shown, "non-match")).rejects.toThrow(/409 Meanwhile somebody said yes to "c1" and "c3"/);
    expect(await answer(shown, "match")).toEqual({ undo: [] });
    expect((await call("verdicts", { from: 0 })).items).toMatchObject([
      { left: { id: "c1" }, right: { id: "c3" }, answer: "match" },
    ]);
    expect(await pair("c1", "c3")).toMatchObject({ match: true, answer: "match" });

    await answer(await pair("c3", "c1"), "non-match");
    expect([await labels(), (await pair("c1", "c3")).match]).toEqual([["c1 c3 non-match"], false]);
    await answer(await pair("c1", "c3"), "unsure");
    expect(await labels()).toEqual(command === "label" ? ["c1 c3 unsure"] : []);
    await answer(await pair("c1", "c3"), null);
    expect([await labels(), (await call("state")).counts.match]).toEqual([[], 0]);
  });

  it("an answer that contradicts others is refused, and so is a pair that is none", async () => {
    const { pair, answer, labels } = await reviewing(command, serve);
    for (const other of ["c3", "c4"]) await answer(await pair("c1", other), "match");
    await expect(answer(await pair("c3", "c4"), "non-match")).rejects.toThrow(/through other records/);
    expect(await labels()).toEqual(["c1 c3 match", "c1 c4 match"]);
    await expect(pair("c1", "nobody")).rejects.toThrow(/no record "nobody"/);
    await expect(pair("c1", "crm:c1")).rejects.toThrow(/one record twice/);
  });

  it("the queue asks no pair that earlier answers have settled", async () => {
    const { call, answer, pair } = await reviewing(command, serve);
    const joined = new Map();
    const rootOf = (id) => (joined.has(id) ? rootOf(joined.get(id)) : id);
    for (let asked = 0; asked < 25; asked++) {
      const question = await call("question", { skipped: [] });
      const ids = idsOf(question.table.records);
      expect(Object.keys(question)).toEqual(["table", "signs", "answer"]);
      expect([question.answer, rootOf(ids[0]) === rootOf(ids[1])]).toEqual([null, false]);
      await answer(question, "match");
      joined.set(rootOf(ids[0]), rootOf(ids[1]));
    }
    for (const ids of joined) expect((await pair(...ids)).match).toBe(true);
  });
});

describe.each(COMMANDS)("with 220 identical rows under %s", (command) => {
  it("all are shown, and taking one out leaves the others together", async () => {
    const copies = range(220).map((i) => ({ ...ADA, id: `ada${i}` }));
    const page = await reviewing(command, serve, copies);
    const { table, version } = await page.clusterOf("ada219");
    expect(idsOf(table.records)).toEqual(idsOf(copies));
    const [out, ...together] = table.records;
    expect(await page.call("regroup", { action: "take out", together, apart: [out], seen: [version] })).toMatchObject({
      lost: 0,
      gained: 0,
    });
    expect([await page.membersOf("ada0"), await page.membersOf("ada219")]).toEqual([["ada0"], idsOf(together)]);
    expect((await page.call("search", { text: "crm:ada0" })).items[0].size).toBe(1);
  });
});

describe("while an index changes", () => {
  const put = (server, id, body) => server.call(`/records/crm/${id}`, { method: "PUT", body });

  it("an answer on a changed or erased record is refused, and search follows", async () => {
    const { server, call, pair, answer, labels } = await reviewing("serve", serve);
    const names = async (text) => (await call("search", { text })).items.map(({ name }) => name);
    await put(server, "ada", ADA);
    const shown = await pair("ada", "c1");
    expect(await names("quillfeather")).toEqual(["Ada Quillfeather"]);
    await put(server, "ada", { ...ADA, surname: "Lovelace", email: "ada+x@post.example" });
    await expect(answer(shown, "match")).rejects.toThrow(/409 The record "ada" changed/);
    expect([await names("quillfeather"), await names("ada+x@")]).toEqual([[], ["Ada Lovelace"]]);
    expect((await bodyOf(server.call("/reconcile/suggest/entity?prefix=(020)+7946-0011"))).result[0].name).toBe(
      "Ada Lovelace",
    );

    const again = await pair("ada", "c1");
    await server.call("/records/crm/ada", { method: "DELETE" });
    await expect(answer(again, "match")).rejects.toThrow(/409 A record was removed/);
    expect([await names("lovelace"), await labels()]).toEqual([[], []]);
  });

  it("a no between two entities settles all their pairs, and the next pair is the nearest to the threshold", async () => {
    const { call, pair, answer } = await reviewing("serve", serve);
    const parted = [];
    for (let asked = 0; asked < 15; asked++) {
      const question = await call("question", { skipped: [] });
      const { clusters, reason } = await pair(...idsOf(question.table.records));
      if (asked === 0) expect(Math.abs(Number(/score (0\.\d+)/.exec(reason)[1]) - 0.5)).toBeLessThan(0.2);
      for (const ids of parted) expect((await pair(...ids)).clusters.sort()).not.toEqual(clusters.toSorted());
      await answer(question, "non-match");
      parted.push(idsOf(question.table.records));
    }
  });
});
