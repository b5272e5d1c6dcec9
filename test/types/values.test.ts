import fc from "fast-check";
import { getCountries, getExampleNumber } from "libphonenumber-js";
import examples from "libphonenumber-js/mobile/examples";
import { expect, test } from "vitest";
import { column } from "../schema/support.ts";
import { findings, shareKey, textOf } from "./support.ts";

test("a country's number is one phone in its national and international forms", () => {
  // A few islands have numbers too short to tell from other digits.
  const numbers = getCountries()
    .flatMap((country) => getExampleNumber(country, examples) ?? [])
    .filter((number) => number.nationalNumber.length > 4);
  expect(numbers.length).toBeGreaterThan(200);
  for (const number of numbers) {
    const international = number.formatInternational();
    expect(textOf("phone", international), international).toBe(number.nationalNumber.replace(/^0+/, "").slice(-10));
  }
  const missed = numbers.filter(
    (number) => number.nationalNumber.length > 6 && !findings("phone", number.formatNational(), number.number).same,
  );
  // Argentina puts a "15" within a mobile's national form, and nothing marks such a number as Argentine.
  expect(missed.map(({ country }) => country)).toEqual(["AR"]);
});

test.each([
  "+33 6 12 34 56 78",
  "0033 (0)6 12 34 56 78",
  "(+33) 612345678",
  "06.12.34.56.78",
  "612345678.0",
  "06 12 34 56 78 poste 12",
  "06 12 34 56 78 (ext. 4)",
  "+33612345678;ext=12",
  "06 12 34 56 78, extn: 123",
])("%s is one French phone", (cell) => {
  expect(textOf("phone", cell)).toBe("612345678");
});

test("addresses that differ in a mark are different mailboxes", () => {
  const cells = ["ann.lee@x.org", "ann_lee@x.org", "ann-lee@x.org", "annlee@x.org", "ann@lee.x.org", "ann@lee-x.org"];
  expect(new Set(cells.map((cell) => textOf("email", cell))).size).toBe(cells.length);
});

test("an ISBN is one code in all its forms", () => {
  const cells = ["0-8044-2957-X", "080442957x", "80442957X", "978-0-8044-2957-3", "9780804429573.0", "09780804429573"];
  expect(column({ type: "barcode" }, cells).texts).toEqual(cells.map(() => "9780804429573"));
});

test.each(["barcode", "identifier", "code", "phone"])(
  "a %s that a spreadsheet rounded is missing, with a warning",
  (type) => {
    const { texts, warnings } = column({ type }, ["9.78031E+12", "9.78031E+12", "4006381333.0"]);
    expect(texts.map((text) => text.length > 0)).toEqual([false, false, true]);
    expect(warnings).toEqual([expect.stringMatching(/"x".*rounded, such as "9.78031E\+12" \(2 in all\).*as text/)]);
  },
);

test.each([
  ["name", "Bob Okafor", "Okafor Robert"],
  ["name", "R. Okafor", "Dr Robert Okafor"],
  ["organisation", "N.B.T.C.", "National Board of Timber Carriers"],
  ["organisation", "Blue Bird Ltd", "Bluebird"],
  ["address", "12 Chestnut Street", "12 Chestnt St, Harlow"],
  ["phone", "555-0142", "+1 312 555 0142"],
  ["email", "ann.lee@gmail.com", "annlee@googlemail.com"],
  ["website", "shop.velmora.co.uk", "http://velmora.com/about"],
])("the %s %s shares a key with %s, and not with another", (type, a, b) => {
  expect([shareKey(type, a, b), shareKey(type, a, "9 Other Thing")]).toEqual([true, false]);
});

test("places 150 m apart share a cell anywhere, and places 5 km apart do not", () => {
  const degrees = (most) => fc.integer({ min: -most * 1000, max: most * 1000 }).map((n) => n / 1000);
  fc.assert(
    fc.property(degrees(80), degrees(180), degrees(180), (latitude, longitude, bearing) => {
      const moved = (metres) => {
        const north = (metres * Math.cos(bearing)) / 111_195;
        const east = (metres * Math.sin(bearing)) / 111_195 / Math.cos((latitude * Math.PI) / 180);
        return `${(latitude + north).toFixed(6)}, ${(longitude + east).toFixed(6)}`;
      };
      fc.pre(latitude !== 0 || longitude !== 0);
      expect([150, 5000].map((metres) => shareKey("location", moved(0), moved(metres)))).toEqual([true, false]);
    }),
    { seed: 1, numRuns: 500 },
  );
});
