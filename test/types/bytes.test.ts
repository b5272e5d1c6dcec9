import fc from "fast-check";
import { expect, it } from "vitest";
import { Growing } from "../../src/collections/memory.ts";
import { byteReader, fieldReaders } from "../../src/schema/normalise.ts";
import { decideReading } from "../../src/schema/reading.ts";
import { datasetOf, planOf } from "../schema/support.ts";

const MARKERS = ["n/a", "NA", "Null", "none", "no data", "Unknown", "tbd", " nil", "(blank)", "-", "", " "];
const WORDS = ["Oak", "ROAD", "av", "street", "first", "Hauptstrasse", "strasse", "12", "7b", "é", ".0", "'", "+", "&"];
const CODES = ["0", "00", "011", "000", "999", "xxx", "123456789", "44", "20", "7946", "555", "(", ")", "x12", "1E+12"];
const MAIL = [
  "ann",
  "B",
  "7",
  "none",
  "no-mail",
  "example",
  "com",
  "_",
  "+tag",
  "@",
  "@",
  ".",
  ".",
  ".org",
  "@mail.com",
];

it.each([
  ["name", undefined, WORDS],
  ["address", undefined, WORDS],
  ["address", "house", WORDS],
  ["address", "postcode", [...WORDS, ...CODES]],
  ["code", undefined, [...WORDS, ...CODES]],
  ["identifier", undefined, CODES],
  ["phone", undefined, CODES],
  ["email", undefined, MAIL],
])("a %s (%s) that is parsed from its bytes has the value that its string gives", (type, part, pieces) => {
  const piece = fc.constantFrom(...pieces, ...pieces, ...(type === "email" ? [] : [" ", " ", " ", "-", "-"]));
  const joined = fc.array(piece, { minLength: 1, maxLength: 5 }).map((parts) => parts.join(""));
  const cells = new Set([...MARKERS, "none@none.com", ...fc.sample(joined, { seed: 1, numRuns: 6000 })]);
  const rows = [...cells].map((cell) => ({ cell, other: "x" }));
  const [plan, dataset] = [planOf({ fields: { cell: { type, part } } }, rows), datasetOf(rows)];
  const [reading, { sheet }] = [decideReading(plan, dataset, { onWarning() {} }), dataset.sources[0]];
  const [read] = fieldReaders(plan, reading, sheet, 0);
  const readBytes = byteReader(plan.fields[0], reading.sources[0][0], sheet);

  const parsed = rows.flatMap(({ cell }, row) => {
    const chars = new Growing(Uint16Array, 1);
    return readBytes(row, chars) ? { cell, row, text: String.fromCharCode(...chars.view()) } : [];
  });
  expect(parsed.map(({ cell, text }) => ({ cell, text, number: Number.NaN, unparsed: false }))).toEqual(
    parsed.map(({ cell, row }) => ({ cell, ...read(row) })),
  );
  expect(parsed.length).toBeGreaterThan(30);
});
