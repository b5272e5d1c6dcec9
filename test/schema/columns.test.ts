import { expect, test } from "vitest";
import { parseConfig } from "../../src/schema/config.ts";
import { normalise, planOf } from "./support.ts";

/** A made-up table from lines of cells, the first being the header. */
function table(...lines) {
  const [header, ...rows] = lines.map((line) => line.split("|"));
  return rows.map((cells) => Object.fromEntries(header.map((name, at) => [name, cells[at]])));
}

function inferred(left, right?) {
  return planOf({}, left, right)
    .fields.map((field) => {
      const columns = field.columns.map((names) => names.join("+")).join(" = ");
      return `${columns}: ${field.type}${field.part ? ` ${field.part}` : ""}`;
    })
    .sort();
}

test("tables of three rows pair their columns across languages, with no value in common", () => {
  const left = table(
    "customer|dob|address|zip|tel|sex",
    "Ann Lee|1980-03-04|12 Elm St|60610|312 555 0142|F",
    "Tom Okafor|1975-11-30|9 Oak Ave|60611|312 555 0177|M",
    "Eva Kern|1990-07-21|4 Mill Rd|60612|312 555 0190|F",
  );
  const right = table(
    "Name|Vorname|Geburtsdatum|Straße|Hausnummer|PLZ|Handy|Festnetz|Geschlecht",
    "Roth|Uwe|13.01.1961|Hauptstraße|5|10115|0171 5550101|030 5550102|m",
    "Falk|Ute|14.02.1962|Am Markt|7a|20095|0171 5550103|040 5550104|w",
    "Horn|Kai|15.03.1963|Ringweg|11|80331|0171 5550105|089 5550106|m",
  );
  expect(inferred(left, right)).toEqual([
    "address = Hausnummer+Straße: address",
    "customer = Vorname+Name: name",
    "dob = Geburtsdatum: date birth",
    "sex = Geschlecht: category sex",
    "tel = Festnetz+Handy: phone",
    "zip = PLZ: address postcode",
  ]);
});

test("a latitude and a longitude are one location, in two columns or in one", () => {
  const left = table("lng|lat", "-0.1246|51.5007", "2.2945|48.8584");
  const right = table("where", "51.50070, -0.12460", "POINT (2.2945 48.8584)");
  expect(inferred(left, right)).toEqual(["lat+lng = where: location"]);
  const { texts } = normalise(planOf({}, left, right), left, right);
  expect(texts[0]).toEqual(texts[1]);
  expect(inferred(table("lat", "51.5", "48.8"))).toEqual(["lat: number"]);
});

test("columns that hold one thing in different rows are one field", () => {
  const rows = table(
    "name|first|last|lat|lon|latitude|longitude",
    "Ann Lee|||51.5|-0.12||",
    "|Ann|Lee|||51.5|-0.12",
    "Tom Okafor|||48.8|2.29||",
  );
  expect(inferred(rows)).toEqual(["lat+latitude+lon+longitude: location", "name+first+last: name"]);
  const [[first, second]] = normalise(planOf({}, rows), rows).texts;
  expect(second).toEqual(first);
});

test("bookkeeping is marked, and columns that only sound like it are not", () => {
  const rows = table(
    "title|status|date_entered|source_file|Updated By|marital status|release date|source",
    "Red kettle|active|2020-01-05|a.csv|kim|single|2019-01-05|Tea Weekly",
    "Blue kettle|active|2020-01-06|a.csv|kim|single|2019-02-05|Kitchen News",
    "Toaster|closed|2020-01-07|b.csv|lou|married|2019-03-05|Bread Review",
  );
  const marked = planOf({}, rows).fields.filter(({ part }) => part === "bookkeeping");
  expect(marked.map(({ name }) => name)).toEqual(["Updated By", "date_entered", "source_file", "status"]);
});

test.each([
  ["organisation", "Velmora Ltd", "Tarnwick Foods", "Kestrel GmbH"],
  ["name", "Lee, Ann", "Dr Tom Okafor", "Eva Kern (painter)"],
  ["address", "12 rue Haute", "Hauptstraße 5", "9 Oak Ave"],
  ["website", "www.velmora.com", "https://tarnwick.de/", "kestrel.org"],
  ["barcode", "036000291452", "4006381333931", "0-306-40615-2"],
  ["text title", "Red kettle", "Steel toaster", "Garden hose"],
])("a bare column of %s is known by its values", (type, ...cells) => {
  expect(inferred(table("x", ...cells))).toEqual([`x: ${type}`]);
});

test("an employer, an author and a contact are not what a record is of", () => {
  expect(inferred(table("name|company|title", "Ann Lee|Velmora|Buyer", "Tom Okafor|Tarnwick|Clerk"))).toEqual([
    "company: organisation related",
    "name: name",
    "title: text detail",
  ]);
  expect(
    inferred(table("supplier|contact|VAT no", "Velmora|Ann Lee|GB1234567", "Tarnwick|Tom Okafor|GB7654321")),
  ).toEqual(["VAT no: identifier", "contact: name related", "supplier: organisation"]);
  expect(inferred(table("title|author", "Harbour Tales|Ann Lee"))).toEqual([
    "author: name related",
    "title: text title",
  ]);
});

test("an employer's jobs are different things, where no person holds them", () => {
  const rows = table("company|role", "Velmora Ltd|Sales Manager", "Velmora Ltd|Night Porter", "Tarnwick Ltd|Nurse");
  expect(inferred(rows)).toEqual(["company: organisation", "role: category variant"]);
});

test.each([
  ["materials", "Oak", "Solid Walnut", "Steel"],
  ["colours", "Navy", "Light Grey", "Red"],
  ["dimensions", "80 x 200", "90x200 cm", "140 x 200"],
])("a bare column of %s tells variants apart", (_, ...cells) => {
  const rows = Array.from({ length: 30 }, (_, i) => ({ x: cells[i % 3] }));
  expect(inferred(rows)).toEqual(["x: category variant"]);
});

test("a second name beside a first name is the surname", () => {
  const { fields } = planOf({}, table("first_name|second_name", "Ann|Lee", "Tom|Okafor"));
  expect(fields.map(({ name, part }) => `${name}: ${part}`)).toEqual(["first_name: given", "second_name: family"]);
});

test("a header's word does not decide against the rest of the header, or the values", () => {
  const rows = table(
    "doctor|company size|VAT|market cap",
    "Ann Lee|very small|1234.50|120.5",
    "Tom Okafor|quite large|2200.75|98.25",
  );
  expect(inferred(rows)).toEqual(["VAT: number", "company size: text detail", "doctor: name", "market cap: number"]);
});

test("a config may name only the parts that a type has", () => {
  const parse = (field) => parseConfig({ fields: { a: field } }, "config.json");
  expect(() => parse({ type: "name", part: "house" })).toThrow(/fields.a.part.*no part of name.*given, middle, family/);
  expect(parse({ type: "money", part: "bookkeeping" }).fields.a.part).toBe("bookkeeping");
});
