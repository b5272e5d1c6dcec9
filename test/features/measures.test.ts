import { describe, expect, it } from "vitest";
import { comparerOf } from "./support.ts";

async function featuresOf(types, ...rows) {
  return (await comparerOf(types, rows)).compare(0, 1);
}

const near = (expected, prefix = "") =>
  Object.fromEntries(Object.entries(expected).map(([name, value]) => [prefix + name, expect.closeTo(value, 3)]));

// A small table counts as a hundred records, so these are the IDFs, in twelfths, of a word in two and in one.
const [TWICE, ONCE] = [50, 100].map((ratio) => Math.round(12 * Math.log(ratio)));

describe("features worked out by hand", () => {
  it.each([
    [
      "text",
      "oak table",
      "oak desk",
      { "token overlap": 1 / 3, "TF-IDF cosine": TWICE ** 2 / (TWICE ** 2 + ONCE ** 2) },
    ],
    ["text", "oak oak table", "Table, OAK", { "token overlap": 1, "TF-IDF cosine": 1, equal: 0 }],
    ["text", "oak", "oak table", { "one within the other": 1, "each within the other": TWICE / (TWICE + ONCE) }],
    ["text", "kitten", "sitting", { Levenshtein: 4 / 7, "token overlap": 0 }],
    ["text", "Sony PS-LX350H", "sony pslx350h", { "codes agree": 1 / 2, "codes conflict": 0, "trigram cosine": 1 }],
    ["text", "Sony LX350", "Sony LX310", { "codes agree": 0, "codes conflict": 1 / 2, "codes nearly agree": 4 / 5 }],
    ["text", "Sony LX350", "Sony", { "codes agree": 0, "codes conflict": 0 }],
    ["text", "Rocky 2", "Rocky 3", { "numbers agree": 0, "numbers conflict": 1 / 2 }],
    ["text", "Rocky 2", "Rocky", { "numbers conflict": 0, "a number that one lacks": 1 / 2 }],
    ["text", "flour 1.5 kg", "1500g of flour", { "quantities agree": 1 / 2, "quantities conflict": 0 }],
    ["text", "card 16 GB", "card 32GB", { "quantities agree": 0, "quantities conflict": 1, "codes conflict": 0 }],
    ["text", "card 16 GB", "card 2 kg", { "quantities agree": 0, "quantities conflict": 0 }],
    ["text", "cable 5 mm", "cable 2.5 mm", { "quantities agree": 0, "quantities conflict": 1 }],
    ["name", "J. Smith", "John Smith", { "initials or short forms agree": 1, "token overlap": 1 / 3 }],
    ["name", "K. Smith", "John Smith", { "initials or short forms agree": 1 / 2, "Jaro-Winkler": 1 / 2 }],
    ["name", "Smith John", "John Smith", { equal: 0, "Jaro-Winkler": 1, "sounds alike": 1, "token overlap": 1 }],
    ["name", "Smith, John", "John Smith", { equal: 1, "equal and rare": TWICE / ONCE }],
    ["name", "Bob Smith", "Robert Smith", { "by a nickname": 1 }],
    ["name", "Bob Smith", "Bob Jones", { "by a nickname": 0 }],
    ["name", "Bob", "William", { "by a nickname": 0 }],
    ["name", "Martha Jones", "Jones Marhta", { "Jaro-Winkler": (0.961 + 1) / 2 }],
    ["name", "Catherine Smyth", "Kathryn Smith", { "sounds alike": 1, "token overlap": 0 }],
    ["date", "2020-03-04", "2020-04-03", { "day and month swapped": 1, "days apart": 7 / 37 }],
    ["date", "2020-03-04", "2021-04-03", { "day and month swapped": 0, "same start": 3 / 8 }],
    ["date", "2020-03-03", "3 March 2020", { "day and month swapped": 0, equal: 1, "days apart": 1 }],
    ["date", "2020-03-01", "2020-03-08", { "days apart": 1 / 2, "one typo apart": 1 }],
    ["money", "$80", "100.00", { "relative difference": 0.8, difference: 1 / 21, "one typo apart": 0 }],
    ["number", "5", "-5", { equal: 0, "relative difference": 0, difference: 1 / 11 }],
    ["quantity", "2 kg", "2000 g", { equal: 1, "within a few percent": 1 }],
    ["code", "AB-1234", "ab1243", { "one typo apart": 1, "same start": 4 / 6, Levenshtein: 4 / 6 }],
  ])("of the %s %j and %j", async (type, a, b, expected) => {
    const values = await featuresOf({ x: type, y: "text" }, { x: a, y: "one" }, { x: b, y: "two" });
    expect(values).toMatchObject(near(expected, "x: "));
  });

  it("see a value that slipped into another column", async () => {
    const types = { title: "text", brand: "category" };
    const values = await featuresOf(
      types,
      { title: "turntable", brand: "Sony" },
      { title: "Sony turntable", brand: "" },
    );
    expect(values).toMatchObject(
      near({
        "brand: missing in one": 1,
        "brand: found in another form or column": 1,
        "title: found in another form or column": 1 / 2,
        "title: token overlap": 1 / 2,
        "token overlap": 1,
      }),
    );
  });

  it("see given and family names in each other's columns", async () => {
    const rows = [
      { first: "Ada", last: "Byron" },
      { first: "Byron", last: "Ada" },
    ];
    expect(await featuresOf({ first: "name", last: "name" }, ...rows)).toMatchObject({
      "first: equal": 0,
      "first: swapped with another field": 1,
      "first: found in another form or column": 1,
      "last: found in another form or column": 1,
      "TF-IDF cosine": 1,
    });
  });
});
