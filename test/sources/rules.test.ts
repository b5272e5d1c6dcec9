import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Matcher, match } from "../../src/index.ts";
import { times, word } from "../schema/support.ts";
import { check } from "../support/property.ts";
import { quiet } from "./support.ts";

const fields = { name: { type: "name" }, email: { type: "email" }, ssn: { type: "code" }, passport: { type: "code" } };
const rules = { matchIfEqual: [["ssn"], ["email", "name"]], apartIfDifferent: ["passport"] };
const row = (id, name, ssn = "", passport = "", email = "") => ({ id, name, ssn, passport, email });
const strangers = times(12, (i) => row(`s${i}`, `${word(i)} ${word(i + 50)}`, `K${7301 + 37 * i}`, `P${911 * i + 17}`));

/** A saved and reopened model, so that each case tests that it keeps its rules. */
const matcher = Matcher.train({ left: strangers, config: { fields, rules } }, quiet).then((trained) =>
  Matcher.fromJSON(trained.toJSON()),
);

async function resolve(rows, options = {}) {
  const warnings = [];
  const run = { threads: 1, onWarning: (warning) => warnings.push(warning) };
  const { clusters, matches } = await (await matcher).predict({ left: [...rows, ...strangers], ...options }, run);
  const groups = clusters.filter(({ left }) => left.length > 1).map(({ left }) => left.toSorted().join(" "));
  return { groups: groups.sort(), matches, clashes: warnings.filter((warning) => warning.includes("clash")) };
}
const explain = async (rows, pair, labels?) =>
  (await matcher).explain({ left: [...rows, ...strangers], pair, labels }, quiet);

describe("matchIfEqual", () => {
  const rows = [row("a", "Amara Okonkwo", "AB-1234"), row("b", "Bertil Lindqvist", "ab 1234")];

  it("joins unlike records whose values are equal once normalised, at any threshold", async () => {
    expect((await resolve(rows, { threshold: 1 })).matches).toEqual([{ left: "a", right: "b", score: 1 }]);
  });

  it("is named by explain", async () => {
    const explained = await explain(rows, ["a", "b"]);
    expect(explained).toMatchObject({ status: "ruled", match: true, rule: { kind: "matchIfEqual", fields: ["ssn"] } });
    expect(explained.reason).toMatch(/matchIfEqual.*"ssn"/);
  });

  it("needs a value in every field of a list", async () => {
    const others = [
      row("a", "Amara Okonkwo", "N/A", "", "desk@example.org"),
      row("b", "", "N/A", "", "desk@example.org"),
      row("c", "", "", "", "desk@example.org"),
    ];
    expect((await resolve(others, { threshold: 1 })).groups).toEqual([]);
  });

  it("holds however many records share a value", async () => {
    const many = times(400, (i) => row(`m${i}`, `${word(i + 100)} ${word(i + 900)}`, "ZX4417"));
    expect((await resolve(many)).matches).toHaveLength((400 * 399) / 2);
  });

  it("gives way to a label", async () => {
    const labels = [{ left: "a", right: "b", match: false }];
    expect((await resolve(rows, { labels })).groups).toEqual([]);
    expect(await explain(rows, ["a", "b"], labels)).toMatchObject({ status: "labelled", match: false });
  });

  it("joins nothing inside a table that is only linked", async () => {
    const right = [row("r", "Chiara Belladonna", "QQ9812")];
    const { clusters } = await (await matcher).predict({ left: rows, right }, quiet);
    expect(clusters).toHaveLength(3);
  });
});

describe("apartIfDifferent", () => {
  const twin = (id, passport, ssn = "") => row(id, "Amara Okonkwo", ssn, passport, "amara.okonkwo@example.org");

  it("holds for whole clusters, through a record that has no value", async () => {
    const rows = [twin("a", "X1047"), twin("b", ""), twin("c", "Y8823")];
    const [group, ...others] = (await resolve(rows)).groups;
    expect([["a b", "b c"].includes(group), others]).toEqual([true, []]);
    const rule = { kind: "apartIfDifferent", fields: ["passport"] };
    expect(await explain(rows, ["a", "c"])).toMatchObject({ status: "ruled", match: false, rule });
    const indirect = await explain(rows, ["b", group === "a b" ? "c" : "a"]);
    expect(indirect).toMatchObject({ match: false, rule, reason: expect.stringContaining("clusters apart") });
  });

  it("wins over matchIfEqual, with a warning that counts the clashes", async () => {
    const rows = [
      ...[row("a", "Amara Okonkwo", "AB1234", "X1047"), row("b", "Bertil Lindqvist", "AB1234", "Y8823")],
      ...[row("c", "Chiara Belladonna", "AB1234", "Y8823"), twin("d", "Z5519"), twin("e", "W2206")].map((one, i) =>
        i === 0 ? one : { ...one, name: "Dmitri Voloshin" },
      ),
    ];
    const { groups, clashes } = await resolve(rows);
    expect(groups).toEqual(["b c"]);
    expect(clashes).toEqual([expect.stringContaining("2 cases")]);
  });

  it("gives way to a label", async () => {
    const labels = [{ left: "a", right: "c", match: true }];
    expect((await resolve([twin("a", "X1047"), twin("c", "Y8823")], { labels })).groups).toEqual(["a c"]);
  });
});

it("on any rows, no cluster has two passports, and equal records part only where that would give two", () => {
  const cell = (...values) => fc.constantFrom("", ...values);
  const drawn = fc.array(fc.tuple(fc.nat(2), cell("AB1234", "CD5678"), cell("X1047", "Y8823")), {
    minLength: 2,
    maxLength: 8,
  });
  return check(
    fc.asyncProperty(drawn, async (cells) => {
      const rows = cells.map(([n, ssn, passport], i) =>
        row(`r${i}`, `${word(n + 200)} ${word(n + 300)}`, ssn, passport),
      );
      const { groups } = await resolve(rows);
      const clusterOf = ({ id }) => groups.find((group) => group.split(" ").includes(id)) ?? id;
      const passports = (...ones) =>
        new Set(rows.flatMap((other) => (ones.map(clusterOf).includes(clusterOf(other)) && other.passport) || [])).size;
      for (const a of rows) {
        expect(passports(a)).toBeLessThan(2);
        for (const b of rows)
          if (a.ssn && a.ssn === b.ssn && clusterOf(a) !== clusterOf(b)) expect(passports(a, b)).toBe(2);
      }
      expect((await resolve(rows.toReversed())).groups).toEqual(groups);
    }),
    25,
  );
});

it("a rule works on inferred fields, across tables that name the column differently", async () => {
  const tables = {
    crm: [{ id: "1", name: "Amara Okonkwo", email: "desk@example.org" }],
    shop: [{ id: "1", name: "Bertil Lindqvist", mail: "Desk@example.org" }],
  };
  const { matches } = await match({ tables, config: { rules: { matchIfEqual: [["mail"]] } } }, quiet);
  expect(matches).toEqual([{ left: "1", right: "1", score: 1 }]);
});

it.each([
  [{ matchIfEqual: [["snn"]] }, /"snn", which is no field. Did you mean "ssn"/],
  [{ apartIfDifferent: ["id"] }, /"id", which is no field. It is taken as the id/],
])("a rule on an unknown field is refused (%#)", (wrong, message) =>
  expect(match({ left: strangers, config: { rules: wrong } }, quiet)).rejects.toThrow(message),
);
