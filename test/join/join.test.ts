import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { affiliations } from "../../bench/made-up/kinds/affiliations.ts";
import { audit, auditSample, EntityIndex, join, Matcher, match, readTable, review } from "../../src/index.ts";
import { SHOP_MODEL, sample } from "../support/cli.ts";
import { check } from "../support/property.ts";
import { refusal } from "../table/files.ts";
import { AFFILIATIONS, BANK, LEDGER, quiet, REGISTRY, TRULY, takenIn } from "./support.ts";

const registry = { table: AFFILIATIONS, reference: REGISTRY };
const rules = { apartIfFurther: { date: 3, amount: 0.5 } };
const statement = { table: BANK, reference: LEDGER, cardinality: "one-to-one", config: { rules } };
const made = affiliations(31);

describe("a join to a registry", () => {
  it("finds names inside longer text, by short forms, aliases and acronyms, and namesakes by their town", async () => {
    expect(takenIn((await join(registry, quiet)).rows)).toMatchObject(TRULY);
  });

  it("gives every row once and in order, with the reference's columns between the match and the runner-up", async () => {
    const { rows } = await join(registry, quiet);
    expect(rows.map(({ id, affiliation }) => ({ id, affiliation }))).toEqual(AFFILIATIONS);
    expect(Object.keys(rows[0]).join()).toBe(
      "id,affiliation,match_id,match_score,match_status,name,aliases,acronym,city,country,runner_up_id,runner_up_score,runner_up",
    );
    expect(rows[3]).toMatchObject({ match_status: "match", city: "Santa Oria", runner_up_id: "R4" });
    expect(rows[3].runner_up).toBe("Institute of Marine Science");
    expect(rows[7]).toMatchObject({ match_id: "", match_score: "", match_status: "none", name: "", city: "" });
  });

  it("flags a row that nothing tells between two namesakes", async () => {
    const { rows, doubtful } = await join(registry, quiet);
    expect(rows[8].match_status).toBe("doubtful");
    expect([rows[8].match_id, rows[8].runner_up_id].sort()).toEqual(["R4", "R5"]);
    expect(doubtful).toBe(rows.filter(({ match_status }) => match_status === "doubtful").length);
  });

  it("flags a near miss, and leaves its match empty", async () => {
    const { rows } = await join({ ...registry, threshold: 0.9 }, quiet);
    expect(rows[8]).toMatchObject({ match_id: "", match_status: "doubtful", runner_up: "Institute of Marine Science" });
  });

  it("lists the reference rows that none took", async () => {
    const { unmatched } = await join(registry, quiet);
    expect(unmatched).toEqual(REGISTRY.filter(({ id }) => ["R3", "R8", "R9", "R10"].includes(id)));
  });

  it.each([
    ["a column called address", ({ id, affiliation }) => ({ id, address: affiliation }), (row) => row],
    [
      "capitals and no commas",
      (row) => ({ id: row.id, raw: row.affiliation.toUpperCase().replaceAll(",", "") }),
      (row) => row,
    ],
    [
      "headers that say nothing",
      ({ id, affiliation }) => ({ id, c1: affiliation }),
      ({ id, name, aliases, acronym, city, country }) => ({
        id,
        c2: name,
        c3: aliases,
        c4: acronym,
        c5: city,
        c6: country,
      }),
    ],
  ])("does the same with %s", async (_, ofRow, ofReference) => {
    const { rows } = await join({ table: AFFILIATIONS.map(ofRow), reference: REGISTRY.map(ofReference) }, quiet);
    expect(takenIn(rows)).toMatchObject(TRULY);
  });

  it("is mostly right on a made-up registry, and nearly always where it says match", async () => {
    const { rows } = await join({ table: made.left, reference: made.right }, quiet);
    const truth = new Map(made.matches);
    const right = (some) => some.filter(({ id, match_id }) => truth.get(id) === match_id).length;
    const sure = rows.filter(({ match_status }) => match_status === "match");
    expect(right(rows) / truth.size).toBeGreaterThan(0.8);
    expect(right(sure) / sure.length).toBeGreaterThan(0.95);
  });

  it("gives the same whatever the order of either table", async () => {
    const byId = (rows) => rows.toSorted((x, y) => x.id.localeCompare(y.id));
    const expected = byId((await join(registry, quiet)).rows);
    const shuffled = (rows) => fc.shuffledSubarray(rows, { minLength: rows.length });
    await check(
      fc.asyncProperty(shuffled(AFFILIATIONS), shuffled(REGISTRY), async (table, reference) => {
        expect(byId((await join({ table, reference }, quiet)).rows)).toEqual(expected);
      }),
      5,
    );
  });
});

describe("columns", () => {
  it("of the reference get its name in front where theirs is taken, and a row's own give way to the join's", async () => {
    const table = BANK.map((row) => ({ ...row, match_id: "earlier" }));
    const [row] = (await join({ ...statement, table }, quiet)).rows;
    expect(row).toMatchObject({
      date: "2026-03-02",
      reference_date: "2026-02-28",
      match_id: "L1",
      match_id_2: "earlier",
    });
  });

  it("name a reference without ids by its row numbers", async () => {
    const { rows } = await join({ table: AFFILIATIONS, reference: REGISTRY.map(({ id, ...row }) => row) }, quiet);
    expect(rows[6]).toMatchObject({ match_id: "6", name: "Tarnwick College" });
  });
});

describe("one to one", () => {
  it("pairs equal rows off, obeys the limits, and leaves what is not in both", async () => {
    const { rows, unmatched } = await join(statement, quiet);
    expect(takenIn(rows)).toEqual({ b1: "L1", b2: "L2", b3: "L3", b4: "L4", b5: "", b6: "L5", b7: "" });
    expect(unmatched.map(({ id }) => id)).toEqual(["L6", "L7"]);
  });

  it("gives a reference row once, and flags both rows that wanted it", async () => {
    const { rows } = await join({ ...statement, reference: LEDGER.filter(({ id }) => id !== "L4") }, quiet);
    expect(rows.slice(2, 4)).toMatchObject([
      { match_id: "L3", match_status: "doubtful" },
      { match_id: "", match_status: "doubtful", runner_up_id: "L3" },
    ]);
  });

  it("is not the default, where rows share the first of two equal reference rows, and are flagged", async () => {
    const { rows } = await join({ ...statement, cardinality: undefined }, quiet);
    const flagged = { match_id: "L3", match_status: "doubtful", runner_up_id: "L4" };
    expect(rows.slice(2, 4)).toMatchObject([flagged, flagged]);
  });
});

describe("labels", () => {
  it("are obeyed, even where the two have nothing in common", async () => {
    const labels = [
      { left: "8", right: "R10", match: true },
      { left: "9", right: "R4", match: false },
      { left: "7", right: "R6", match: false },
    ];
    const { rows } = await join({ ...registry, labels }, quiet);
    expect(rows[7]).toMatchObject({ match_id: "R10", match_score: 1, match_status: "match" });
    expect(takenIn(rows)).toMatchObject({ 1: "R1", 7: "", 9: "R5" });
    expect(rows[8].runner_up_id).not.toBe("R4");
  });

  it("that list all the matches are the result, and teach a model for other rows", async () => {
    const [table, later] = [made.left.slice(0, 200), made.left.slice(200)];
    const truth = new Map(made.matches);
    const labels = table.flatMap(({ id }) => (truth.has(id) ? { left: id, right: truth.get(id) } : []));
    const { rows, matcher } = await join({ table, reference: made.right, labels }, quiet);
    expect(rows.map(({ match_id }) => match_id)).toEqual(table.map(({ id }) => truth.get(id) ?? ""));
    const { matches } = await join({ table: later, reference: made.right, matcher }, quiet);
    const hits = matches.filter(({ left, right }) => truth.get(left) === right).length;
    expect((2 * hits) / (matches.length + later.filter(({ id }) => truth.has(id)).length)).toBeGreaterThan(0.85);
  });
});

describe("with one model, lookup chooses the same reference row", async () => {
  const shops = {
    table: [...(await readTable(sample("shop-a.csv")))],
    reference: [...(await readTable(sample("shop-b.csv")))],
  };
  const tables = { table: made.left, reference: made.right };
  const saved = async (result) => Matcher.fromJSON((await result).matcher.toJSON());

  it.each([
    ["of join", tables, () => saved(join(tables, quiet))],
    ["of match", shops, () => saved(match({ left: shops.table, right: shops.reference }, quiet))],
    ["of train", shops, () => Matcher.load(SHOP_MODEL)],
    ["trained the other way round", { table: shops.reference, reference: shops.table }, () => Matcher.load(SHOP_MODEL)],
  ])("%s", async (_, { table, reference }, make) => {
    const matcher = await make();
    const index = await EntityIndex.open(":memory:", { matcher });
    await index.add(reference, { distinct: true }, quiet);
    const found = (await index.lookupAll(table, {}, quiet)).map((all) => all.find((one) => one.match));
    await index.close();
    const { rows } = await join({ table, reference, matcher }, quiet);
    expect(found.filter(Boolean).length).toBeGreaterThan(200);
    expect(rows.map(({ match_id, match_score }) => [match_id, match_score])).toEqual(
      found.map((one) => [one?.id ?? "", one?.score ?? ""]),
    );
  });
});

it("with its own model gives what it gave, and a row's result does not depend on the other rows", async () => {
  const { rows, matcher } = await join({ table: made.left, reference: made.right }, quiet);
  const again = await join({ table: made.left.slice(0, 25), reference: made.right, matcher }, quiet);
  expect(again.rows).toEqual(rows.slice(0, 25));
});

it("can be reviewed and audited", async () => {
  const result = await join({ table: made.left, reference: made.right }, quiet);
  const truth = new Map(made.matches);
  const answered = (pairs) => pairs.map(({ left, right }) => ({ left, right, match: truth.get(left) === right }));
  const hitsOf = ({ matches }) => answered(matches).filter((pair) => pair.match).length;
  const f1 = (one) => (2 * hitsOf(one)) / (one.matches.length + truth.size);
  const labels = answered(await review(result, { size: 40 }, quiet));
  expect(f1(await join({ table: made.left, reference: made.right, labels }, quiet))).toBeGreaterThan(f1(result));

  const { precision } = await audit(result, { answers: answered(await auditSample(result, {}, quiet)) }, quiet);
  expect(precision.low).toBeLessThan(hitsOf(result) / result.matches.length);
  expect(precision.high).toBeGreaterThan(hitsOf(result) / result.matches.length);
});

it("takes an empty table, an empty reference, and blank rows", async () => {
  expect(await join({ table: [], reference: REGISTRY }, quiet)).toMatchObject({ rows: [], unmatched: REGISTRY });
  const none = { match_id: "", match_status: "none", runner_up_id: "" };
  expect((await join({ table: AFFILIATIONS, reference: [] }, quiet)).rows).toMatchObject(AFFILIATIONS.map(() => none));
  const { rows } = await join({ ...registry, table: [{ id: "0", affiliation: "" }, ...AFFILIATIONS] }, quiet);
  expect(rows[0]).toMatchObject(none);
});

it("refuses a call without a reference, or with a config beside a matcher", async () => {
  await expect(join({ table: AFFILIATIONS }, quiet)).rejects.toMatchObject(refusal(/needs a table and its reference/));
  const matcher = await Matcher.load(SHOP_MODEL);
  await expect(join({ ...registry, matcher, config: {} }, quiet)).rejects.toMatchObject(
    refusal(/either that or config/),
  );
});
