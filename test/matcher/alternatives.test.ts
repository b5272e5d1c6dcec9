import { describe, expect, it } from "vitest";
import { inferConfig, Matcher } from "../../src/index.ts";
import { opened } from "../entities/support.ts";
import { times } from "../schema/support.ts";
import { accuracy, keyOf, quiet } from "./support.ts";

/** A made-up word that is unlike that of any other number. */
function word(n) {
  let state = Math.imul(n + 1, 0x9e3779b1) >>> 0;
  const next = (letters) => {
    state = (Math.imul(state ^ (state >>> 15), 0x85ebca6b) + 1) >>> 0;
    return letters[(state >>> 8) % letters.length];
  };
  return next("BDFGKLMNPRSTV") + times(3, () => next("aeiou") + next("bdfgklmnprstv")).join("");
}

const GIVEN = "Anna Peter Maria David Laura Simon Helen Oscar Clara Martin Ruth".split(" ");
const firm = (n) => `${word(n)} ${["Foods", "Logistics", "Systems"][n % 3]} Ltd`;
const person = (n) => `${GIVEN[n % GIVEN.length]} ${word(n)}`;
const street = (n) => `${1 + (n % 89)} ${word(n + 7000)} ${["Street", "Road"][n % 2]}`;
const email = (n) => `${word(n).toLowerCase()}@${word(n + 9000).toLowerCase()}.org`;
const phone = (n) => `(617) ${200 + (n % 700)}-${1000 + ((n * 7919) % 9000)}`;
const site = (n) => `https://www.${word(n).toLowerCase()}.com`;

/** Two tables of 120 rows, of which 60 are of the same things. */
const tablesOf = (left, right) => ({
  left: times(120, (i) => ({ id: `a${i}`, ...left(i) })),
  right: times(120, (i) => ({ id: `b${i + 60}`, ...right(i + 60) })),
});
const TRUTH = times(60, (i) => ({ left: `a${i + 60}`, right: `b${i + 60}` }));

async function matchesOf(tables, config?) {
  return (await (await Matcher.train({ ...tables, config }, quiet)).predict(tables, quiet)).matches;
}
const f1Of = async (tables, config?) => accuracy(await matchesOf(tables, config), TRUTH).f1;

const WRITINGS = {
  semicolons: (items) => items.join("; "),
  bars: (items) => items.join("|"),
  lines: (items) => items.join("\n"),
  JSON: (items) => JSON.stringify(items),
  Python: (items) => `['${items.join("', '")}']`,
};

describe.each(Object.entries(WRITINGS))("a list in %s", (_, write) => {
  it.each([
    ["company", firm],
    ["address", street],
    ["email", email],
    ["phone", phone],
    ["website", site],
  ])("matches by any one %s", async (header, make) => {
    const tables = tablesOf(
      (i) => ({ [header]: write([i, i + 1000, i + 2000].map(make)) }),
      (i) => ({ [header]: make(i + 1000 * (i % 3)) }),
    );
    expect(inferConfig(tables).fields?.[header].alternatives).toEqual([header]);
    expect(await f1Of(tables)).toBeGreaterThan(0.95);
  });

  it("of authors is compared as a whole", () => {
    const left = times(60, (i) => ({ title: firm(i), people: write([i, i + 100, i + 200].map(person)) }));
    expect(inferConfig({ left }).fields?.people).toEqual({ type: "name", part: "related" });
  });
});

it.each([
  ["emails", "email", (i) => `${email(i)}, ${email(i + 1000)}`, email],
  ["email", "email", (i) => `Ann Lee <${email(i)}>; Ann Lee <${email(i + 1000)}>`, email],
  ["phones", "phone", (i) => `${phone(i)} / ${phone(i + 1000)}`, phone],
  ["phones", "phone", (i) => `Home: ${phone(i)}, Work: ${phone(i + 1000)}`, phone],
  ["phone", "phone", (i) => `${phone(i).replace(" ", "\n")} or ${phone(i + 1000)}`, phone],
  ["links", "website", (i) => `${site(i)} ${site(i + 1000)}`, site],
  ["addresses", "address", (i) => `${street(i)}; ${street(i + 1000)}`, street],
])("a list of %s is known as %s, however it is written (%#)", async (header, type, write, make) => {
  const tables = tablesOf(
    (i) => ({ [header]: write(i) }),
    (i) => ({ contact: make(i + 1000 * (i % 2)) }),
  );
  expect(Object.values(inferConfig(tables).fields ?? {})).toMatchObject([{ type, alternatives: [header] }]);
  expect(await f1Of(tables)).toBeGreaterThan(0.95);
});

describe("columns that are alternatives", () => {
  const register = tablesOf(
    (i) => ({ supplier: firm(i + 1000 * (i % 4)) }),
    (i) => ({ name: firm(i), former_names: `${firm(i + 1000)}; ${firm(i + 2000)}`, trading_as: firm(i + 3000) }),
  );

  it("are inferred, and the closest counts", async () => {
    expect(await f1Of(register)).toBeGreaterThan(0.95);
  });

  it("are known in a config by their values, under any headers", async () => {
    const right = register.right.map(({ id, name, former_names, trading_as }) => ({
      id,
      x: name,
      y: former_names,
      z: trading_as,
    }));
    const config = { fields: { name: { type: "text", left: "supplier", right: ["x", "y", "z"] } } };
    expect(await f1Of({ ...register, right }, config)).toBeGreaterThan(0.95);
  });

  it("give the same scores in any order of rows, and from their own inferred config", async () => {
    const scores = async (...given: [object, object?]) =>
      (await matchesOf(...given)).map((match) => `${keyOf(match)} ${match.score}`).sort();
    const reversed = { left: register.left.toReversed(), right: register.right.toReversed() };
    expect(await scores(reversed, inferConfig(register))).toEqual(await scores(register));
  });

  it("are all sought in an index", async () => {
    const index = await opened(":memory:", { matcher: await Matcher.train(register, quiet) });
    await index.add(register.right, { source: "right" }, quiet);
    for (const name of [firm(70), firm(2070), firm(3070)]) {
      expect((await index.lookup({ supplier: name }, {}, quiet))[0]).toMatchObject({ id: "b70", match: true });
    }
  });

  it("may be aliases of a name in parts", async () => {
    const tables = tablesOf(
      (i) => ({ name: person(i + 1000 * (i % 2)) }),
      (i) => ({ first_name: GIVEN[i % GIVEN.length], last_name: word(i), aka: person(i + 1000) }),
    );
    expect(await f1Of(tables)).toBeGreaterThan(0.95);
  });

  it("may be a home and a work address", async () => {
    const tables = tablesOf(
      (i) => ({ name: person(i % 30), address: street(i + 1000 * (i % 2)) }),
      (i) => ({ name: person(i % 30), home_address: street(i), work_address: street(i + 1000) }),
    );
    expect(await f1Of(tables)).toBeGreaterThan(0.95);
  });

  it("do not make one of two bodies with the same acronym", async () => {
    const body = (n, i) => ({
      name: firm(n),
      acronym: word(i + 500)
        .slice(0, 4)
        .toUpperCase(),
    });
    const tables = tablesOf(
      (i) => body(i, i % 60),
      (i) => body(i, i % 60),
    );
    expect(await f1Of(tables)).toBeGreaterThan(0.95);
  });

  it("stay fields of their own where a rule names one", async () => {
    await expect(matchesOf(register, { rules: { apartIfDifferent: ["trading_as"] } })).resolves.toBeDefined();
  });

  it("must be columns of their field", async () => {
    const config = { fields: { name: { type: "text", left: "supplier", alternatives: ["suplier"] } } };
    await expect(matchesOf(register, config)).rejects.toThrow(/"suplier", which is none of its columns/);
  });
});

it("parts of one value, its lines, and two different things are no alternatives", () => {
  const tables = tablesOf(
    (i) => ({ name: person(i), address: `${street(i)}\n${word(i % 9)}, MA 02139`, title: `${word(i)} | Black | XL` }),
    (i) => ({
      first_name: GIVEN[i % GIVEN.length],
      last_name: word(i),
      address_1: street(i),
      address_2: `Flat ${i % 7}`,
      pickup_address: street(i + 1000),
      dropoff_address: street(i + 2000),
    }),
  );
  expect(JSON.stringify(inferConfig(tables))).not.toContain("alternatives");
});

it("a cell of a thousand items is matched by any of its first thirty", async () => {
  const alias = (i, k) => firm(10_000 + i * 1000 + k);
  const tables = tablesOf(
    (i) => ({ name: firm(i), aliases: times(1000, (k) => alias(i, k)).join("; ") }),
    (i) => ({ name: alias(i, i % 30) }),
  );
  expect(await f1Of(tables)).toBeGreaterThan(0.95);
});
