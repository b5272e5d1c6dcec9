import fc from "fast-check";
import { expect, test } from "vitest";
import { parseNumber } from "../../src/text/numbers.ts";
import { FIELD_TYPES } from "../../src/types/index.ts";
import { daysOf, splitDate } from "../../src/types/parsing/dates.ts";
import { DEFAULT_FORMAT } from "../../src/types/type.ts";
import { column } from "./support.ts";

test.each([
  ["text", "64 Go, 64GB, 64 gb, 1 TB, 2 To, 4096 MB", "64gb 64gb 64gb 1000gb 2000gb 4gb"],
  ["text", "2400 MHz 2,5 GHz 60Hz", "2.4ghz 2.5ghz 60hz"],
  ["text", `15.6" 15.6-inch 14 '' 8.1 in x 1 in`, "15.6in 15.6in 14in 8.1in x 1in"],
  ["text", "3.1 pounds, 500 g, 1.5 l, 33cl", "1.41kg 0.5kg 1500ml 330ml"],
  ["text", "90MB/s 90 Mo/s 4GB/1TB", "90mbs 90mbs 4gb-1000gb"],
  ["text", "WD-1TB-X2 i5-3320M 8540w 4G 802.11g A64GB", "wd-1tb-x2 i5-3320m 8540w 4g 802.11g a64gb"],
  ["text", '3 in 1, 1 to 5, 2007 in a box, "Apollo 13"', "3 in 1 1 to 5 2007 in a box apollo 13"],
  ["name", "O'Neil, Mary", "mary oneil"],
  ["name", "Ann Lee, Bo Wu", "ann lee bo wu"],
  ["address", "12 North Elm Street, Apartment 3", "12 n elm st apt 3"],
  ["address", "Hauptstraße 5 / Hauptstr. 5", "hauptstr 5 hauptstr 5"],
  ["category", "Western Digital", "western-digital"],
  ["code", "m2 5gp", "m25gp"],
  ["code", "007", "007"],
  ["phone", "+1 (312) 555-0142 x7", "3125550142"],
  ["phone", "312-555-0142 / 312-555-0143", "3125550142 | 3125550143"],
  ["email", "Ann.Lee+shop@example.org", "ann-lee-example-org"],
  ["email", "Ann <a1.2@example.org>; b@example.org", "a1-2-example-org | b-example-org"],
])("the %s %s reads as %s", (type, cell, text) => {
  expect(column({ type }, [cell]).texts).toEqual([text]);
});

test("numbers and money are read in any common spelling", () => {
  const cells = ["1.234,56", "1,234.56", "1 234,56", "1'234.56", "1234.56", "1.23456e3", "١٢٣٤٫٥٦"];
  expect(column({ type: "number" }, cells).numbers).toEqual(cells.map(() => 1234.56));
  const prices = ["$1,288.00", "1.288,00 €", "EUR 1288", "1288 gbp", "1288,-", "US $1288", "-$5", "($5.00)"];
  expect(column({ type: "money" }, prices).numbers).toEqual([1288, 1288, 1288, 1288, 1288, 1288, -5, -5]);
});

test("quantities are converted to the field's unit", () => {
  const { numbers, values } = column({ type: "quantity", unit: "kg" }, ["3.3 lbs 3.3 lbs", "1500g", "1,5", "2 GB"]);
  expect(numbers).toEqual([1.5, 1.5, 1.5, Number.NaN]);
  expect(values[3]).toMatchObject({ text: "2 gb", unparsed: true });
});

test("dates are read in any common spelling", () => {
  const cells = ["2020-03-04", "04/03/2020", "4.3.20", "4 Mar 2020", "March 4th, 2020", "04-MAR-20", "20200304"];
  cells.push("43894", "2020-03-04T23:10:00+02:00", "Wed, 4 März 2020 10:00", "2020年3月4日");
  const { values } = column({ type: "date", dateOrder: "dmy" }, cells);
  expect(values).toEqual(cells.map(() => ({ text: "20200304", number: 18_325, unparsed: false })));
});

test("a date that the calendar lacks keeps its digits", () => {
  const { values } = column({ type: "date" }, ["19241303", "1448-01-81", "31/02/2021", "Soon"]);
  expect(values).toEqual(
    ["19241303", "14480181", "20210231", "soon"].map((text) => ({ text, number: Number.NaN, unparsed: true })),
  );
});

test("what Intl writes is read back", () => {
  const locales = fc.constantFrom(["en-US", "."], ["de-DE", ","], ["en-IN", "."], ["fr-FR", ","], ["de-CH", "."]);
  fc.assert(
    fc.property(fc.integer({ min: -1e9, max: 1e9 }), locales, (thousandths, [locale, decimal]) => {
      const text = (thousandths / 1000).toLocaleString(locale);
      expect(FIELD_TYPES.number.parse(text, { ...DEFAULT_FORMAT, decimal }).number).toBe(thousandths / 1000);
    }),
    { seed: 1, numRuns: 500 },
  );
  fc.assert(
    fc.property(fc.integer({ min: -100_000, max: 40_000 }), fc.constantFrom("long", "short"), (days, month) => {
      const options = { timeZone: "UTC", year: "numeric", month, day: "numeric" };
      for (const locale of ["en-US", "en-GB", "fr", "de", "es", "it", "nl"]) {
        const text = new Date(days * 86_400_000).toLocaleDateString(locale, options);
        expect(FIELD_TYPES.date.parse(text, DEFAULT_FORMAT).number, text).toBe(days);
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("malformed numbers and dates are not guessed at", () => {
  for (const text of ["1,2,3", "1.2.3", "12 34", "", ".", "1e999", "0x10"]) expect(parseNumber(text, ".")).toBeNaN();
  expect(daysOf(splitDate("1900-02-29", "dmy"))).toBeNaN();
  expect(splitDate("4 foo 2020", "dmy")).toBeUndefined();
});

const PIECES = [..."0123456789.,-/ :+'\"$€(@", "000", "2020", "e9", "mar", "gb", "lbs", "in", "t", "&#", "x", "é"];
const FORMAT = { ...DEFAULT_FORMAT, serials: true, unit: "gb" };

test("every type reads any cell into folded text and a finite number or none", () => {
  const cells = fc.oneof(fc.string({ unit: fc.constantFrom(...PIECES) }), fc.string({ unit: "binary" }));
  fc.assert(
    fc.property(cells, (cell) => {
      for (const type of Object.values(FIELD_TYPES)) {
        const { text, number, unparsed } = type.parse(type.find?.(cell, FORMAT) ?? cell, FORMAT);
        const keepsMarks = type === FIELD_TYPES.email || type === FIELD_TYPES.website;
        expect(text).toMatch(
          keepsMarks ? /^(?:[^ -]+(?:[ -][^ -]+)*)?$/u : /^(?:[\p{L}\p{N}\p{M}]+(?:[ .-][\p{L}\p{N}\p{M}]+)*)?$/u,
        );
        expect(Number.isNaN(number) || (Number.isFinite(number) && !unparsed && text !== "")).toBe(true);
      }
    }),
    { seed: 1, numRuns: 600 },
  );
});

test("no type hangs on a very long cell", () => {
  for (const piece of ["1", "1,", "1,000", "1 ", " ", "1 gb ", '1"', "a", "a@", "a+", "$", "(", "&a", "a,", "é"]) {
    const cell = `1${piece.repeat(100_000 / piece.length)}!`;
    for (const type of Object.values(FIELD_TYPES)) {
      type.find?.(cell, FORMAT);
      expect(type.parse(cell, FORMAT).text).toBeTypeOf("string");
    }
  }
}, 60_000);
