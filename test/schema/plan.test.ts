import { expect, test } from "vitest";
import { parseConfig, planSchema } from "../../src/schema/config.ts";
import { planFields, planToConfig } from "../../src/schema/plan.ts";
import { openDataset } from "../../src/table/open-dataset.ts";
import { datasetOf, planOf, times, word } from "./support.ts";

const GIVEN = ["Mary", "John", "Ines", "Kofi", "Peter", "Yuki", "Zara"];
const day = (i) => new Date(Date.UTC(1950, 0, 1 + i * 97)).toISOString().slice(0, 10);
const phone = (i) => `(312) 555-${1000 + i}`;

test.each([
  ["email", "x", (i) => `${word(i)}@example.org`],
  ["date", "x", day],
  ["date", "x", (i) => day(i).replaceAll("-", "")],
  ["date", "birthDate", (i) => String(20_000 + i * 97)],
  ["phone", "x", phone],
  ["phone", "Tel", (i) => String(5_550_000 + i)],
  ["money", "x", (i) => `${i},99 €`],
  ["money", "unit_price", (i) => `${i}.5`],
  ["quantity", "x", (i) => (i % 2 ? `${i} GB` : `${i}TB`)],
  ["code", "x", (i) => String(10_000 + i * 97)],
  ["code", "x", (i) => `AB${i} ${i % 9}CD`],
  ["number", "x", (i) => String(1900 + (i % 100))],
  ["number", "x", (i) => (i % 3 ? String(i * 1.5) : "N/A")],
  ["address", "x", (i) => `${i} ${word(i)} Road`],
  ["name", "surname", word],
  ["name", "x", (i) => `${GIVEN[i % 7]} ${word(i)}, ${GIVEN[i % 5]} ${word(i + 1)}`],
  ["category", "x", (i) => ["red", "dark green", "blue"][i % 3]],
  ["text", "name", (i) => `${word(i)} ${word(i + 1)} Kettle`],
  ["text", "x", (i) => `${word(i)} X${i} 64 GB`],
  ["text", "x", (i) => (i % 4 ? String(i) : word(i))],
])("infers %s under the header %s (%#)", (type, header, make) => {
  const rows = times(200, (i) => ({ [header]: make(i) }));
  expect(planOf({}, rows).fields).toMatchObject([{ name: header, type, columns: [[header]] }]);
});

test("ids, excluded columns and empty columns are no fields", () => {
  const left = times(5, (i) => ({ id: `r${i}`, Entity: "e", empty: i ? "" : "N/A", title: word(i) }));
  const plan = planFields(openDataset({ left }, { id: "id" }), { exclude: ["entity"] });
  expect(plan.fields.map(({ name }) => name)).toEqual(["title"]);
  expect(() => planOf({}, [{ a: "" }])).toThrow(/nothing to compare/);
});

const customers = (from, count) =>
  times(count, (i) => ({
    customer: `${GIVEN[(from + i) % 7]} ${word(from + i)}`,
    tel: phone(from + i),
    "Birth Date": day(from + i),
    colour: ["red", "blue"][i % 2],
  }));
const contacts = (from, count) =>
  times(count, (i) => ({
    family: word(from + i),
    given: GIVEN[(from + i) % 7],
    mobile: i % 2 ? phone(from + i).replace(/\D/g, "") : "",
    landline: i % 2 ? "" : phone(from + i),
    birth_date: day(from + i),
    score: String(i / 8),
  }));

test("columns pair by name, then by values, and several may pair with one", () => {
  expect(planOf({}, customers(0, 200), contacts(50, 200)).fields).toEqual([
    { name: "Birth Date", type: "date", columns: [["Birth Date"], ["birth_date"]], part: "birth" },
    { name: "colour", type: "category", columns: [["colour"], []], part: "variant" },
    { name: "customer", type: "name", columns: [["customer"], ["given", "family"]] },
    { name: "score", type: "number", columns: [[], ["score"]] },
    { name: "tel", type: "phone", columns: [["tel"], ["landline", "mobile"]], alternatives: ["landline", "mobile"] },
  ]);
});

test("the plan does not depend on the order of rows or columns, even when it is made from samples", () => {
  const reversed = (rows) => rows.map((row) => Object.fromEntries(Object.entries(row).reverse())).reverse();
  const [left, right] = [customers(0, 3000), contacts(500, 3000)];
  expect(planOf({}, reversed(left), reversed(right))).toEqual(planOf({}, left, right));
}, 30_000);

const derived = {
  fields: {
    who: { type: "name", left: "CUSTOMER", right: ["given", "family"], merge: "longest" },
    tel: { type: "phone", right: [], fillFrom: ["mobile", "landline"] },
    colour: { type: "category", extract: { from: "who", pattern: "^." } },
  },
  blocking: { keys: [["tel", "colour"]] },
};

test.each([
  ["inferred", {}],
  ["configured", derived],
])("a plan that was %s survives a config file and a model file", (_, config) => {
  for (const tables of [
    [customers(0, 50), contacts(0, 50)],
    [customers(0, 50).map((row) => ({ ...row, ...contacts(0, 1)[0] }))],
  ]) {
    const plan = planOf(config, ...tables);
    const written = JSON.stringify(planToConfig(plan, datasetOf(...tables)));
    expect(JSON.stringify(planOf(JSON.parse(written), ...tables))).toBe(JSON.stringify(plan));
    expect(planSchema.parse(JSON.parse(JSON.stringify(plan)))).toEqual(plan);
  }
});

test("__proto__ and constructor are ordinary column names", () => {
  const rows = JSON.parse('[{ "__proto__": "kettle", "constructor": "acme" }]');
  const config = JSON.parse(JSON.stringify(planToConfig(planOf({}, rows), datasetOf(rows))));
  expect(planOf(config, rows).fields.map(({ name }) => name)).toEqual(["__proto__", "constructor"]);
});

test.each([
  [{ fields: { titel: { type: "text" } } }, /no column "titel".*Did you mean "title"/],
  [{ fields: { size: { type: "number", fillFrom: "titel" } } }, /no column "titel"/],
  [{ fields: { title: { type: "quantity" } } }, /shows no unit/],
  [{ blocking: { keys: [["titel"]] } }, /"titel", which is no field. Did you mean "title"/],
  [{ fields: { title: { type: "text", fillFrom: "entity" } } }, /holds the labels/],
])("a config that does not fit the table is refused (%#)", (json, message) => {
  const options = { config: parseConfig(json, "config.json"), exclude: ["entity"] };
  expect(() => planFields(datasetOf([{ title: "Kettle", entity: "1" }]), options)).toThrow(message);
});

test("a plan edited into nonsense fails its schema", () => {
  const field = { name: "a", type: "text", columns: [["a"], ["a"]] };
  const valid = (fields, keys = []) => planSchema.safeParse({ sources: ["left", "right"], fields, keys }).success;
  expect(valid([field])).toBe(true);
  expect([valid([]), valid([field, field]), valid([field], [["b"]])]).toEqual([false, false, false]);
  expect([valid([{ ...field, type: "toString" }]), valid([{ ...field, type: "quantity" }])]).toEqual([false, false]);
});
