import { describe, expect, it } from "vitest";
import { workspace } from "../support/cli.ts";
import { accuracy, keyOf, lazy, linker, madeUpPeople, quiet, shops, truePairs } from "./support.ts";

const training = madeUpPeople(1, 400);

it("words that mean something to JavaScript are ordinary as columns, ids and values", () => {
  const words = ["__proto__", "constructor", "toString", "hasOwnProperty", "prototype", "valueOf"];
  const idOf = (id) => words[id.slice(1)] ?? id;
  const lines = training.map(({ id, first_name, surname, date_of_birth, street, entity }) =>
    [
      idOf(id),
      first_name,
      words[entity.slice(1) % 20] ?? surname,
      date_of_birth,
      street,
      words[entity.slice(1)] ?? entity,
    ].join(),
  );
  const { ok, rows, read } = workspace({
    "people.csv": ["id,constructor,__proto__,toString,valueOf,prototype", ...lines].join("\n"),
  });
  ok("train", "people.csv", "--entity-column", "prototype", "--out", "model.json");
  ok("predict", "people.csv", "--model", "model.json", "--out", "found.csv", "--clusters", "clusters.csv");
  const found = rows("found.csv").map((row) => ({ left: row.left_id, right: row.right_id }));
  expect(accuracy(found, truePairs(training.map((row) => ({ ...row, id: idOf(row.id) })))).f1).toBeGreaterThan(0.9);
  expect(read("model.json")).toContain('"field":"__proto__"');
  expect(read("clusters.csv").replace(/^\w+,/gm, "").trimEnd()).toBe(read("people.csv"));
});

describe("ids", () => {
  const predict = async (tables) => (await (await linker()).predict(tables, quiet)).matches;
  const usual = lazy(() => predict(shops));
  const number = (id) => id.slice(1);

  it.each([
    ["differ only in leading zeros", (id) => "0".repeat(number(id) % 4) + (7 + Math.floor(number(id) / 4))],
    ["have twenty digits", (id) => `12345678901234567${number(id).padStart(3, "0")}`],
    ["are the same on both sides", (id) => `r${number(id)}`],
  ])("that %s come back as they were given", async (_, rename) => {
    const [left, right] = [shops.left, shops.right].map((rows) => rows.map((row) => ({ ...row, id: rename(row.id) })));
    const expected = (await usual()).map((match) => ({
      ...match,
      left: rename(match.left),
      right: rename(match.right),
    }));
    expect(await predict({ left, right })).toEqual(expected);
  });

  it("are row numbers from 1 where a table has none", async () => {
    const [left, right] = [shops.left, shops.right].map((rows) => rows.map(({ id: _, ...row }) => row));
    const expected = (await usual()).map(({ left, right }) => `${number(left)} ${number(right)}`);
    expect((await predict({ left, right })).map(keyOf)).toEqual(expected);
  });

  it("that are the same on both sides are read from labels by their side", async () => {
    const [left, right] = [shops.left, shops.right].map((rows) => rows.map((row) => ({ ...row, id: number(row.id) })));
    const found = (
      await predict({
        left,
        right,
        labels: [
          { left: "7", right: "7" },
          { left: "2", right: "3" },
        ],
      })
    ).map(keyOf);
    expect(found).toEqual(expect.arrayContaining(["7 7", "2 3"]));
    expect(found).not.toContain("3 2");
  });
});
