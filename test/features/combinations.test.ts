import { expect, test } from "vitest";
import { COMBINATIONS } from "../../src/features/combinations.ts";
import { generalFeatures } from "../../src/features/features.ts";
import { FeatureMaker } from "../../src/features/maker.ts";
import { preparedOf } from "../support/records.ts";

const FIELDS = {
  name: { type: "name" },
  firm: { type: "organisation" },
  born: { type: "date", part: "birth" },
  mail: { type: "email" },
  home: { type: "address" },
  tax: { type: "identifier" },
  day: { type: "date", part: "booked" },
  sum: { type: "money", part: "booked" },
};
const BLANK = Object.fromEntries(Object.keys(FIELDS).map((field) => [field, ""]));
const ANN = { name: "Ann Lee", born: "1980-03-04", mail: "lees@x.example", home: "12 Elm St" };
const SHOP = { firm: "Velmora Foods", mail: "info@x.example", home: "12 Elm St" };
const RENT = { firm: "Velmora Homes", day: "2024-03-01", sum: "700.00" };

/** A record, what its partner has instead, and the combinations that hold. */
const EXAMPLES = [
  [ANN, { name: "A. Lee" }, "confirmed"],
  [ANN, { home: "9 Oak Ave" }, "confirmed moved"],
  [ANN, { name: "Ann Okafor", home: "9 Oak Ave" }, "renamed married"],
  [ANN, { name: "Ann Okafor", home: "9 Oak Ave", mail: "" }, "stranger"],
  [ANN, { name: "Tom Lee", born: "" }, "housemate relative"],
  [ANN, { born: "1951-07-22" }, ""],
  [SHOP, { home: "9 Oak Ave" }, "elsewhere branch"],
  [{ ...SHOP, tax: "GB445566778" }, { home: "9 Oak Ave" }, ""],
  [SHOP, { firm: "Tarnwick Roofing" }, "neighbour"],
  [RENT, { day: "2024-03-03" }, "payment"],
  [RENT, { day: "2024-04-01" }, "recurring repeated"],
];

test.each(EXAMPLES)("%j against %j: %s", async (record, changes, expected) => {
  const others = [
    { ...RENT, day: "2023-01-01" },
    { ...ANN, name: "Eva Kern", tax: "GB112233445" },
  ];
  const rows = [record, { ...record, ...changes }, ...others].map((row) => ({ ...BLANK, ...row }));
  const { records, plan, copies } = await preparedOf({ fields: FIELDS }, rows);
  // A model may list a combination and none of the evidence that it reads.
  const features = generalFeatures(plan).filter(({ id }) => id.startsWith("together."));
  const values = new FeatureMaker(records, plan, features).compare(copies.recordOf[0], copies.recordOf[1]);
  const found = features.filter((_, i) => values[i] === 1).map(({ id }) => id.replace("together.", ""));
  expect(found.sort()).toEqual(expected.split(" ").filter(Boolean).sort());
});

test("every combination has an example", () => {
  const shown = EXAMPLES.flatMap(([, , expected]) => expected.split(" ").map((id) => `together.${id}`));
  expect(COMBINATIONS.map(({ id }) => id).filter((id) => !shown.includes(id))).toEqual([]);
});
