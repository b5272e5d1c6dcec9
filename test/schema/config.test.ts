import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { InputError } from "../../src/errors.ts";
import { parseConfig, readConfig } from "../../src/schema/config.ts";
import { configJsonSchema } from "../../src/schema/config-schema.ts";
import { column, normalise, planOf } from "./support.ts";

const withField = (field) => ({ fields: { a: field } });

test.each([
  [{ feilds: {} }, 'unknown key "feilds" at the top. Did you mean "fields"?'],
  [withField({ tpye: "text" }), 'unknown key "tpye" at fields.a. Did you mean "type"?'],
  [withField({ type: "text", fillfrom: "b" }), 'Did you mean "fillFrom"?'],
  [withField({ type: "text", extract: { from: "b", patern: "x" } }), 'Did you mean "pattern"?'],
  [{ blocking: { key: [] } }, 'Did you mean "keys"?'],
  [{ rules: { matchIfEquals: [["a"]] } }, 'Did you mean "matchIfEqual"?'],
  [{ rules: { matchIfEqual: [[]] } }, "at rules.matchIfEqual.0"],
  [withField({ type: "txet" }), 'has "txet" at fields.a.type. Did you mean "text"?'],
  [withField({}), 'needs a value at fields.a.type. The choices are "email"'],
  [withField({ type: "text", left: 3 }), "at fields.a.left: expected a name or a list of names"],
  [withField({ type: "text", extract: { from: "b", pattern: "(" } }), "Invalid regular expression"],
  [withField({ type: "quantity", unit: "furlong" }), '"furlong" is no known unit. Use one of kb'],
  [withField({ type: "date", stem: true }), "at fields.a.stem: this is an option of"],
  [withField({ type: "text", aliases: { b: 1 } }), "at fields.a.aliases.b: expected string"],
  [JSON.parse('{ "fields": { "__proto__": { "type": "txet" } } }'), "at fields.__proto__.type"],
  [{ fields: {} }, "has no field"],
  [{ fields: null }, "at fields: expected an object"],
  [[], "expected object"],
])("%j is refused", (json, message) => {
  expect(() => parseConfig(json, "my.json")).toThrow(InputError);
  expect(() => parseConfig(json, "my.json")).toThrow(message);
});

test("a config file may have a byte-order mark, and a broken one is refused by name", async () => {
  const folder = mkdtempSync(join(tmpdir(), "selfsame-config-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "my.json");
  await expect(readConfig(path)).rejects.toThrow(/my.json cannot be read/);
  for (const encoding of ["utf8", "utf16le"]) {
    writeFileSync(path, '\ufeff{ "id": "sku" }', encoding);
    expect(await readConfig(path)).toEqual({ id: "sku" });
  }
  writeFileSync(path, '{\n"id": "sku",\n}');
  await expect(readConfig(path)).rejects.toThrow(/my.json is not valid JSON.*line 3/);
});

test("config.schema.json is current (vitest -u rewrites it)", async () => {
  await expect(`${JSON.stringify(configJsonSchema(), null, 2)}\n`).toMatchFileSnapshot("../../config.schema.json");
});

test("the manual's config is valid, and its examples of types are true", () => {
  const manual = readFileSync("docs/config.md", "utf8");
  expect(parseConfig(JSON.parse(/```json\n([^`]*)/.exec(manual)[1]), "config.md").fields).toHaveProperty("size");
  const examples = [...manual.matchAll(/^\| `(\w+)` \| [^|]+ \| `([^`]+)` \| `([^`]+)` \|$/gm)];
  expect(examples).toHaveLength(16);
  for (const [, type, cell, text] of examples) expect(column({ type }, [cell]).texts).toEqual([text]);
});

/** The rows given to the examples below are made up. */
async function readWith(example, left, right?) {
  return normalise(
    planOf(await readConfig(`${example === "laptops" ? "test/fixtures" : "configs"}/${example}.json`), left, right),
    left,
    right,
  ).texts;
}

test("the products example finds a missing manufacturer in the title", async () => {
  const [[left], [right]] = await readWith(
    "products",
    [{ title: "Paint Box 3", description: "Tools for painting", manufacturer: "Blue Fern", price: "$19.99" }],
    [{ name: "Paint Box 3 by Blue Fern", description: "painting tool", manufacturer: "", price: "19.99" }],
  );
  expect(left).toEqual({ title: "paint box 3", description: "tool paint", manufacturer: "blue-fern", price: "19.99" });
  expect(right).toMatchObject({ description: "paint tool", manufacturer: "blue-fern", price: "19.99" });
});

test("the people example reads different columns alike", async () => {
  const shared = { email: "bill@example.org" };
  const names = { first: "William", last: "Okoro", street: "1 Elm St", city: "Leeds", birth_date: "1980-03-04" };
  const [[left], [right]] = await readWith(
    "people",
    [{ ...shared, customer: "Mr Bill Okoro", tel: "07700 900123", address: "1 Elm Street, Leeds", dob: "04/03/1980" }],
    [{ ...shared, ...names, mobile: "+44 7700 900123", landline: "0113 496 0000" }],
  );
  expect(left).toMatchObject({ name: "william okoro", phone: "7700900123", born: "19800304" });
  expect(right).toEqual({ ...left, phone: "7700900123 1134960000" });
});

test("a config for laptops finds the brand, the CPU family and the weight in kg", async () => {
  const cpu = { cpu_brand: "Intel", cpu_model: "Core i5-3320M", cpu_frequency: "2600 MHz" };
  const rest = { brand: "", ram_capacity: "4 GB DDR3", hdd_capacity: "1TB", weight: "4.4 pounds" };
  const [[laptop]] = await readWith("laptops", [{ title: 'Hewlett-Packard Folio 14"', ...cpu, ...rest }]);
  expect(laptop).toMatchObject({ brand: "hp", cpu_family: "i5", cpu_frequency: "2.6ghz", weight: "2kg" });
  expect(laptop).toMatchObject({ ram: "4gb", hdd_capacity: "1000gb" });
});

test("the storage example takes the size and the brand out of the name", async () => {
  const [rows] = await readWith("storage", [
    { name: "Memory card", brand: "FERNDISK", size: "64 GB", price: "9" },
    { name: "Carte FernDisk 90MB/s 64 Go", brand: "", size: "", price: "9,50" },
  ]);
  expect(rows.map(({ brand, size }) => `${brand} ${size}`)).toEqual(["ferndisk 64gb", "ferndisk 64gb"]);
});
