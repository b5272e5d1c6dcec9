import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { COMBINATIONS } from "../../src/features/combinations.ts";
import { featureKey, listFeatures } from "../../src/features/features.ts";
import { FIELD_TYPE_NAMES, FIELD_TYPES } from "../../src/types/index.ts";
import { pairsOf } from "../cluster/support.ts";
import { check, range } from "../support/property.ts";
import { comparerOf, featureLabel } from "./support.ts";

const TYPES = Object.fromEntries(FIELD_TYPE_NAMES.map((type) => [type, type]));

/** Values of each type that agree, nearly agree and conflict in every way that a feature looks for. */
const SAMPLES = {
  email: ["ada@x.example", "ada@y.example", "adb@x.example", "ada@x.example; b@z.example"],
  website: [
    "x.example/a-2gb",
    "https://www.x.example/a",
    "y.example/lx350-2gb",
    "shop.x.example/b-lx351-3gb",
    "x.example/a-3gb",
  ],
  location: ["51.5007, -0.1246", "51.5008, -0.1247", "51.52, -0.1", "-33.86, 151.21"],
  barcode: ["4006381333931", "4006381333948", "036000291452", "4006381333913"],
  identifier: ["AB123456C", "AB123457C", "ZX998877D"],
  organisation: [
    "Oak Trading Ltd",
    "Oak Trading Inc",
    "OT LX350 2gb",
    "Oak 2 LX351 3gb Ltd",
    "Pine Bank North LX350 2gb",
  ],
  date: ["2020-03-04", "2020-04-03", "2020-03-05", "1850-01-02", "2020-02-31"],
  duration: ["3:48", "229 s", "4:10", "1:02:03", "soon"],
  phone: ["+44 20 7946 0958", "020 7946 0959", "555 0134 / 555 0135"],
  money: ["$10.00", "10.10", "11", "-3", "1000000000000"],
  quantity: ["2 kg", "2000 g", "2.1 kg", "3 kg", "0 kg"],
  code: ["LX350", "LX351", "PS-LX350H", "12345"],
  number: ["0", "7", "-7", "8", "0.0000001", "1e40", "1999", "2004"],
  address: ["12 Oak St", "12 Oak Street Flat 4b", "14 Oak St Flat 5b 2gb", "LX350 Park 3gb", "LX351 Park 3gb"],
  name: ["Ada Byron", "Byron, A.", "Ada Biron", "Jo Jo Oak", "𠮷田 太郎"],
  category: ["oak", "oaks", "red oak", "ada"],
  text: ["Sony PS-LX350H 16 GB 2", "sony pslx350h 32GB 3", "Sony LX351 oak oak 12345", "ab1 7 ".repeat(200)],
};

const samplesOf = (type) => SAMPLES[type] ?? SAMPLES.text;
const rowOf = (cell) => Object.fromEntries(FIELD_TYPE_NAMES.map((type) => [type, cell(type)]));
const SAMPLE_ROWS = range(6).map((i) => rowOf((type) => samplesOf(type)[i % samplesOf(type).length]));

const anyRow = fc.record(
  rowOf((type) =>
    fc.oneof(
      { arbitrary: fc.constantFrom(...samplesOf(type)), weight: 4 },
      fc.constant(""),
      fc.constantFrom(...Object.values(SAMPLES).flat()),
      fc.string({ unit: "grapheme" }),
      fc.string(),
    ),
  ),
);

describe("every feature of every type of field", () => {
  it("is symmetric and from 0 to 1, and a flag is nothing between", async () => {
    const seen = new Set();
    let labels = [];
    const property = fc.asyncProperty(fc.array(anyRow, { minLength: 9, maxLength: 9 }), async (rows) => {
      const { compare, features } = await comparerOf(TYPES, [...SAMPLE_ROWS.slice(0, 5), ...rows]);
      labels = features.map(featureLabel);
      for (const [a, b] of [[0, 0], ...pairsOf(range(14))]) {
        const [values, mirrored] = [compare(a, b), compare(b, a)];
        const fits = (x, flag) => (flag ? x === 0 || x === 1 : x >= 0 && x <= 1);
        expect(labels.filter((label, i) => !fits(values[label], features[i].flag))).toEqual([]);
        expect(labels.filter((label) => values[label] !== mirrored[label])).toEqual([]);
        for (const label of labels) if (values[label] > 0) seen.add(label);
      }
    });
    await check(property, 10);
    // A feature that was always 0 would have passed untested. The test of each type's evidence raises all of that.
    const evidence = Object.values(FIELD_TYPES).flatMap(
      (type) => type.evidence?.measures.map(({ name }) => name) ?? [],
    );
    // The test of combinations raises all of those, and that of measures has nicknames and swapped names.
    const elsewhere = [
      ...evidence,
      ...COMBINATIONS.map(({ name }) => name),
      "name: swapped with another field",
      "name: by a nickname",
    ];
    expect(labels.filter((label) => !seen.has(label) && !elsewhere.includes(label))).toEqual([]);
  });

  it("has an id and a readable name of its own", async () => {
    const { features } = await comparerOf(TYPES, SAMPLE_ROWS);
    const labels = features.map(featureLabel);
    expect(new Set(features.map(featureKey)).size).toBe(labels.length);
    expect(labels.filter((label, i) => labels.indexOf(label) < i)).toEqual([]);
    expect(labels).toContain("text: codes conflict");
    expect(labels.filter((label) => !/^(?:[a-z]+: )?[A-Za-z']+(?:(?:[,:]? |-)[A-Za-z0-9']+)*$/.test(label))).toEqual(
      [],
    );
  });

  it("owes nothing to the pairs compared before", async () => {
    const { compare } = await comparerOf(TYPES, SAMPLE_ROWS);
    const pairs = pairsOf(range(6));
    const forwards = pairs.map(([a, b]) => compare(a, b));
    expect(pairs.toReversed().map(([a, b]) => compare(a, b))).toEqual(forwards.toReversed());
  });
});

describe("a missing value is never agreement", () => {
  const raised = (values) => Object.keys(values).filter((label) => values[label] !== 0);
  const flags = (name) => FIELD_TYPE_NAMES.map((type) => `${type}: ${name}`).sort();

  it("where a record is blank", async () => {
    const { compare } = await comparerOf(TYPES, [rowOf(() => ""), rowOf(() => "N/A"), ...SAMPLE_ROWS]);
    expect(raised(compare(0, 1)).sort()).toEqual(flags("missing in both"));
    expect(raised(compare(0, 2)).sort()).toEqual(flags("missing in one"));
  });

  it("where all the other fields are equal", async () => {
    const rows = FIELD_TYPE_NAMES.map((type) => ({ ...SAMPLE_ROWS[0], [type]: "" }));
    const { compare } = await comparerOf(TYPES, [...rows, ...SAMPLE_ROWS]);
    for (const [row, type] of FIELD_TYPE_NAMES.entries()) {
      const own = (values) => raised(values).filter((label) => label.startsWith(`${type}: `));
      expect(own(compare(row, row))).toEqual([`${type}: missing in both`]);
      expect(own(compare(row, rows.length)).filter((label) => !label.includes("another form or column"))).toEqual([
        `${type}: missing in one`,
      ]);
    }
  });
});

it("a field that is bookkeeping gives no evidence", () => {
  const evidenceOf = (part) =>
    listFeatures({ fields: [{ name: "clerk", type: "name", part }] }).filter(({ id }) => id.startsWith("name."));
  expect(evidenceOf("bookkeeping")).toEqual([]);
  expect(evidenceOf(undefined)).not.toEqual([]);
});

it("two names are seen to have changed places, but not a name that is also a town", async () => {
  const rows = [
    { first: "julia", last: "hailley", town: "york" },
    { first: "hailley", last: "julia", town: "leeds" },
    { first: "york", last: "smith", town: "julia" },
  ];
  const { compare } = await comparerOf({ first: "name", last: "name", town: "text" }, rows);
  const swapped = (a, b) => ["first", "last"].filter((field) => compare(a, b)[`${field}: swapped with another field`]);
  expect([swapped(0, 1), swapped(1, 0), swapped(0, 2)]).toEqual([["first", "last"], ["first", "last"], []]);
});
