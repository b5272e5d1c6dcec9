import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { EntityIndex, join, Matcher, match } from "../../src/index.ts";
import { BANK, LEDGER } from "../join/support.ts";
import { check } from "../support/property.ts";
import { refusal } from "../table/files.ts";
import { quiet } from "./support.ts";

const groupsOf = ({ clusters }) => clusters.map(({ left }) => left.toSorted().join("")).sort();
const idsFor = (cells, column) => cells.map((cell, at) => ({ id: "abcdefgh"[at], card: "K-7731", [column]: cell }));
const limited = (column, limit) => ({ rules: { matchIfEqual: [["card"]], apartIfFurther: { [column]: limit } } });
const grouped = async (column, limit, cells) =>
  groupsOf(await match({ left: idsFor(cells, column), config: limited(column, limit) }, quiet));

describe("apartIfFurther", () => {
  it.each([
    ["date", 3, ["2024-02-27", "1 Mar 2024"], ["ab"]],
    ["date", 3, ["2024-02-26", "1 Mar 2024"], ["a", "b"]],
    ["amount", 0.5, ["10.10", "10.60"], ["ab"]],
    ["amount", 0.5, ["10.10", "10.61"], ["a", "b"]],
    ["amount", 0.5, ["10.10", "", "10.20"], ["abc"]],
    // A thousandth of a degree of latitude is 111 m.
    ["location", 200, ["51.5000, -0.1200", "51.5010, -0.1200"], ["ab"]],
    ["location", 200, ["51.5000, -0.1200", "51.5020, -0.1200"], ["a", "b"]],
  ])("with %s at %d makes of %j the clusters %j", async (column, limit, cells, expected) => {
    expect(await grouped(column, limit, cells)).toEqual(expected);
  });

  it("is no fault beside a table without rows", async () => {
    const config = { rules: { apartIfFurther: { date: 3 } } };
    const { rows } = await join({ table: BANK, reference: [], config }, quiet);
    expect(rows.map((row) => row.match_status)).toEqual(BANK.map(() => "none"));
  });

  it("holds within whole clusters, in a batch and in an index that grows a row at a time", async () => {
    const dayOf = (day) => `2024-03-${10 + day}`;
    const shopper = { name: "Amara Okonkwo", email: "amara.okonkwo@mail.example", phone: "617 735 0328" };
    const fields = {
      name: { type: "name" },
      email: { type: "email" },
      phone: { type: "phone" },
      seen: { type: "date" },
    };
    const config = { fields, rules: { apartIfFurther: { seen: 3 } } };
    const matcher = await Matcher.train({ left: [{ id: "0", ...shopper, seen: dayOf(0) }], config }, quiet);
    await check(
      fc.asyncProperty(fc.uniqueArray(fc.nat(9), { minLength: 5, maxLength: 7 }), async (days) => {
        const left = days.map((day) => ({ id: `${day}`, ...shopper, seen: dayOf(day) }));
        const index = await EntityIndex.open(":memory:", { matcher });
        for (const row of left) await index.add([row], {}, quiet);
        const entities = await Promise.all(left.map(({ id }) => index.entityOf({ source: "records", id })));
        await index.close();
        const inIndex = [...new Set(entities)].map((entity) => days.filter((_, at) => entities[at] === entity));
        const inBatch = (await matcher.predict({ left }, quiet)).clusters.map((cluster) => cluster.left.map(Number));
        for (const clusters of [inBatch, inIndex]) {
          expect(clusters.length).toBeLessThan(days.length);
          for (const own of clusters) expect(Math.max(...own) - Math.min(...own)).toBeLessThanOrEqual(3);
        }
      }),
      10,
    );
  });

  it("bars a lookup, and is named by explain", async () => {
    const left = idsFor(["2024-03-01", "2024-03-20"], "date");
    const matcher = await Matcher.train({ left, config: limited("date", 3) }, quiet);
    const index = await EntityIndex.open(":memory:", { matcher });
    await index.add(left, {}, quiet);
    const found = await index.lookup({ card: "K-7731", date: "2024-03-18" }, {}, quiet);
    await index.close();
    expect(found.filter((one) => one.match).map(({ id }) => id)).toEqual(["b"]);
    const { rule, reason } = await matcher.explain({ left, pair: ["a", "b"] }, quiet);
    expect(rule).toEqual({ kind: "apartIfFurther", fields: ["date"] });
    expect(reason).toMatch(/too far apart in "date"/);
  });

  it.each([
    ["dat", /names "dat".*Did you mean "date"/],
    ["card", /"card", which is read as \w+, and so has no distances/],
  ])("refuses %s", async (name, message) => {
    const left = idsFor(["2024-03-01", "2024-03-20"], "date");
    await expect(match({ left, config: limited(name, 3) }, quiet)).rejects.toMatchObject(refusal(message));
  });

  it("hints at amounts that agree but for their sign, with a remedy that works", async () => {
    const table = BANK.map((row) => ({ ...row, amount: `-${row.amount}` }));
    const rules = { apartIfFurther: { amount: 0.5 } };
    const warnings = [];
    const run = { onWarning: (warning) => warnings.push(warning) };
    expect((await join({ table, reference: LEDGER, config: { rules } }, run)).matches).toEqual([]);
    const [, extract] = /agree but for their sign.*"extract": (\{.*\})/s.exec(warnings.join());
    const fields = {
      payee: { type: "text", left: "description" },
      amount: { type: "money", extract: JSON.parse(extract) },
    };
    warnings.length = 0;
    const { matches } = await join({ table, reference: LEDGER, config: { fields, rules } }, run);
    expect(matches).toContainEqual(expect.objectContaining({ left: "b1", right: "L1" }));
    await join({ table: BANK, reference: LEDGER, config: { rules } }, run);
    expect(warnings.join()).not.toMatch(/sign/);
  });
});

describe("missing", () => {
  const left = ["Amara Okonkwo", "Bertil Lindqvist", "Farid Rahimi"].map((name, at) => ({
    id: "abc"[at],
    name,
    email: at < 2 ? "Till@shop.example" : "farid@mail.example",
  }));
  const rules = { matchIfEqual: [["email"]] };

  it("makes a value no agreement, however it is spelt, and a saved model keeps it", async () => {
    expect(groupsOf(await match({ left, config: { rules } }, quiet))).toEqual(["ab", "c"]);
    const trained = await Matcher.train({ left, config: { rules, missing: { EMAIL: ["till@shop.example"] } } }, quiet);
    expect(groupsOf(await (await Matcher.fromJSON(trained.toJSON())).predict({ left }, quiet))).toEqual([
      "a",
      "b",
      "c",
    ]);
  });

  it("does not hide a column's type", async () => {
    const rows = idsFor(["2024-03-01", "ask Sam", "ask Sam", "2024-03-20"], "due");
    const config = { ...limited("due", 3), missing: { due: ["ask Sam"] } };
    const groups = groupsOf(await match({ left: rows, config }, quiet));
    expect(groups.map((group) => group.replace(/[bc]/g, "")).sort()).toEqual(["a", "d"]);
  });
});

it("ignore gives the result of a table without the column, which stays in the rows", async () => {
  const left = BANK.map((row, at) => ({ ...row, notes: `checked by clerk number ${at}` }));
  const [ignoring, without] = [
    await match({ left, config: { ignore: ["Notes"] } }, quiet),
    await match({ left: BANK }, quiet),
  ];
  expect(ignoring.matcher.toJSON()).toEqual(without.matcher.toJSON());
  expect(ignoring.rows.map(({ cluster_id, ...row }) => row)).toEqual(left);
});

it.each([{ ignore: ["amont"] }, { missing: { amont: ["0"] } }])(
  "%j is refused with the nearest name",
  async (config) => {
    await expect(match({ left: BANK, config }, quiet)).rejects.toMatchObject(
      refusal(/names "amont".*Did you mean "amount"/),
    );
  },
);
