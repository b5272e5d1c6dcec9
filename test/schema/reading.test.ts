import { describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.ts";
import { readTable } from "../../src/read-table.ts";
import { checkExtensions } from "../../src/schema/normalise.ts";
import { file } from "../table/files.ts";
import { column, normalise, planOf, times, word } from "./support.ts";

describe("formats", () => {
  test("one date settles the order of its column", () => {
    expect(column({ type: "date" }, ["04/03/2020", "25/03/2020"])).toMatchObject({ texts: ["20200304", "20200325"] });
    const monthFirst = column({ type: "date" }, ["04/03/2020", "03/25/2020"]);
    expect(monthFirst).toMatchObject({ texts: ["20200403", "20200325"], warnings: [] });
  });

  test("an order that nothing decides gives a warning, which the config silences", () => {
    expect(column({ type: "date" }, ["04/03/2020"]).warnings).toEqual([expect.stringMatching(/"x".*dateOrder/)]);
    const told = column({ type: "date", dateOrder: "mdy" }, ["04/03/2020"]);
    expect(told).toMatchObject({ texts: ["20200403"], warnings: [] });
  });

  test("the config outweighs one typing error", () => {
    const cells = [...times(12, (i) => `03/${i + 1}/2020`), "13/01/2020"];
    expect(column({ type: "date", dateOrder: "mdy" }, cells).texts[0]).toBe("20200301");
  });

  test("an undecided column follows the other table's dates", () => {
    const [left, right] = [[{ day: "04/03/2020" }], [{ day: "2020-04-03" }]];
    const { texts } = normalise(planOf({ fields: { day: { type: "date" } } }, left, right), left, right);
    expect(texts[0]).toEqual(texts[1]);
  });

  test("bare years are not taken for serial dates", () => {
    expect(column({ type: "date" }, ["1987", "1987-05-06"]).texts).toEqual(["1987", "19870506"]);
  });

  test("the decimal mark is decided by column", () => {
    expect(column({ type: "number" }, ["1.234", "12,5"])).toMatchObject({ numbers: [1234, 12.5], warnings: [] });
    expect(column({ type: "number" }, ["1.234", "12.5"]).numbers).toEqual([1.234, 12.5]);
    expect(column({ type: "number", decimal: "," }, ["1,234"]).numbers).toEqual([1.234]);
    const guessed = column({ type: "money" }, ["1.234 €"]);
    expect(guessed).toMatchObject({ numbers: [1234], warnings: [expect.stringContaining('"decimal"')] });
  });
});

describe("missing values", () => {
  test.each(["text", "name", "category", "code", "number", "date", "phone", "email"])("a %s has markers", (type) => {
    const cells = ["", " ", "N/A", "null", "NULL", "-", "?", "#N/A", "\\N", "(none)", "unknown"];
    const { values } = column({ type }, cells);
    expect(values).toEqual(cells.map(() => ({ text: "", number: Number.NaN, unparsed: false })));
  });

  test("the surname Null and the country NA survive", () => {
    expect(column({ type: "name" }, ["Lee", "Null", "NULL", "null"]).texts).toEqual(["lee", "null", "", ""]);
    expect(column({ type: "name" }, ["LEE", "NULL", "WU"]).texts).toEqual(["lee", "null", "wu"]);
    expect(column({ type: "category" }, ["DE", "NA", "ZA", "N/A"]).texts).toEqual(["de", "na", "za", ""]);
    expect(column({ type: "category" }, ["Germany", "NA"]).texts).toEqual(["germany", ""]);
  });

  test("a null that is common among lower-case names is missing", () => {
    const cells = times(100, (i) => (i % 10 ? word(i) : "null"));
    expect(column({ type: "name" }, cells).texts[0]).toBe("");
  });

  test("placeholders are missing", () => {
    expect(column({ type: "date" }, ["1900-01-01", "0000-00-00", "31/12/9999"]).texts).toEqual(["", "", ""]);
    expect(column({ type: "phone" }, ["0000000000", "(999) 999-9999"]).texts).toEqual(["", ""]);
    expect(column({ type: "money" }, ["0", "$0.00"]).texts).toEqual(["", ""]);
    expect(column({ type: "number" }, ["0"]).numbers).toEqual([0]);
  });

  const phones = times(300, (i) => (i < 60 ? "312-555-0100" : `773-555-${1000 + i}`));

  test("a value that many unlike rows share is a filler", () => {
    const { texts, warnings } = column({ type: "phone" }, phones);
    expect([texts[0], texts[60]]).toEqual(["", "7735551060"]);
    expect(warnings).toEqual([expect.stringContaining("312-555-0100")]);
  });

  test("copies of one record, a handful of rows and a common category make no filler", () => {
    const rows = phones.map((phone) => ({ phone, note: word(Number(phone.slice(-4))) }));
    expect(normalise(planOf({}, rows), rows).texts[0][0].phone).toBe("3125550100");
    expect(column({ type: "phone" }, phones.slice(55, 62)).texts[0]).toBe("3125550100");
    expect(column({ type: "category" }, phones).texts[0]).toBe("312-555-0100");
  });
});

describe("options", () => {
  test("aliases, stop words and stems apply to words", () => {
    const field = { type: "text", aliases: { "Hewlett-Packard": "HP" }, stopwords: true, stem: true };
    const cells = ["The Hewlett Packard printers for a home", "of the", "constructor"];
    expect(column(field, cells).texts).toEqual(["hp printer a home", "", "constructor"]);
  });

  test("aliases apply to whole values of other types", () => {
    const aliases = JSON.parse('{ "U.S.A.": "US", "__proto__": "none of these" }');
    const { texts } = column({ type: "category", aliases }, ["u.s.a", "U.S.A. East", "__proto__", "toString"]);
    expect(texts).toEqual(["us", "u-s-a-east", "none-of-these", "tostring"]);
    expect(column({ type: "number", aliases: { dozen: "12" } }, ["Dozen"]).numbers).toEqual([12]);
  });

  test("each type is filled from text in its own way", () => {
    const types = ["money", "date", "phone", "email", "text"];
    const fields = Object.fromEntries(types.map((type) => [type, { type, fillFrom: "note" }]));
    const rows = [{ note: "Call 312-555-0142 or a@example.org by 4 Mar 2020: $12.50" }];
    expect(normalise(planOf({ fields }, rows), rows).texts[0][0]).toEqual({
      money: "12.5",
      date: "20200304",
      phone: "3125550142",
      email: "a-example-org",
      text: "call 312-555-0142 or a-example-org by 4 mar 2020 12.50",
    });
  });

  test("a tokenizer is the user's own, and its absence is explained", () => {
    const field = { type: "text", tokenizer: "constructor" };
    const tokenizers = { constructor: (text) => text.split("|") };
    expect(column(field, ["New York|Köln"], { tokenizers }).texts).toEqual(["newyork koln"]);
    expect(() => column(field, ["a"], { tokenizers: {} })).toThrow(/"x" needs your own tokenizer "constructor"/);
    const plan = planOf({ fields: { x: { type: "text", comparison: "near" } } }, [{ x: "a" }]);
    expect(() => checkExtensions(plan, {})).toThrow(/comparisons: \{ "near"/);
    expect(() => checkExtensions(plan, { comparisons: { near: () => 1 } })).not.toThrow();
  });
});

describe("new tables", () => {
  const [left, right] = [[{ title: "Kettle" }], [{ name: "Toaster", maker: "Acme" }]];
  const fields = { title: { type: "text", right: "name" }, maker: { type: "text", left: [] } };
  const plan = planOf({ fields }, left, right);
  const [kettle, toaster] = [
    { title: "kettle", maker: "" },
    { title: "toaster", maker: "acme" },
  ];

  test("columns may be reordered, padded, in another case or extra", () => {
    const changed = [{ extra: "x", MAKER: "Acme", " Name ": "Toaster" }];
    expect(normalise(plan, left, changed).texts).toEqual([[kettle], [toaster]]);
  });

  test("a linking plan reads either table alone, or both swapped", () => {
    expect(normalise(plan, left).texts).toEqual([[kettle]]);
    expect(normalise(plan, right).texts).toEqual([[toaster]]);
    expect(normalise(plan, right, left).texts).toEqual([[toaster], [kettle]]);
  });

  test("a plan for one table reads two", () => {
    expect(normalise(planOf({}, right), right, right).texts[1]).toEqual([{ name: "toaster", maker: "acme" }]);
  });

  test("a column that is needed and absent is refused", () => {
    const read = () => normalise(plan, left, [{ name: "Toaster", makers: "Acme" }]);
    expect(read).toThrow(InputError);
    expect(read).toThrow(/right table has no column "maker".*Did you mean "makers"/);
    const filled = planOf({ fields: { size: { type: "quantity", unit: "GB", fillFrom: "title" } } }, left, left);
    expect(() => normalise(filled, left, right)).toThrow(/right table has no column "title"/);
  });
});

test("a row of units makes a column a quantity, and gives its bare numbers their unit", async () => {
  const read = async (unit, weights) => {
    const rows = weights.map((weight, i) => `${word(i)},${weight}\n`).join("");
    return readTable(file(`name,weight\n,${unit}\n${rows}`), { onWarning() {} });
  };
  const [inKilos, inGrams] = [await read("kg", [1.5, 2, 40]), await read("g", [1500, 2000, 40_000])];
  const plan = planOf({}, inKilos, inGrams);
  expect(plan.fields.find(({ name }) => name === "weight").type).toBe("quantity");
  const [left, right] = normalise(plan, inKilos, inGrams).texts.map((rows) => rows.map(({ weight }) => weight));
  expect(right).toEqual(left);
  expect(left).toEqual(["1.5kg", "2kg", "40kg"]);
});
