import fc from "fast-check";
import natural from "natural/lib/natural/distance/index.js";
import { describe, expect, it } from "vitest";
import { align } from "../../src/comparison/alignment.ts";
import { ELSEWHERE, LONE, LOOSE, SAME_FIELD, WordList } from "../../src/comparison/word-list.ts";
import { textOf } from "../../src/text/words.ts";
import { times, word } from "../schema/support.ts";
import { range } from "../support/property.ts";
import { preparedOf, typed } from "../support/records.ts";

const WORDS = "oak table tabel tables tab le sofa bed sofabed lx350 lx 350 lx3500 pslx350 2020 20".split(" ");
const cell = fc.array(fc.constantFrom(...WORDS), { maxLength: 6 });
const RECORDS = fc.sample(fc.tuple(cell, cell, cell), { seed: 1, numRuns: 30 });

/** Gives the function that loads a row's words into one of two lists. Rows are arrays of three arrays of words. */
async function loaderOf(cells) {
  const rows = cells.map(([a, b, c]) => ({ a: a.join(" "), b: b.join("-"), c: c.join(" ") }));
  const { records, copies } = await preparedOf(typed({ a: "text", b: "text", c: "text" }), rows);
  const lists = [new WordList(records), new WordList(records)];
  const load = (row, side = 0) => {
    lists[side].load(copies.recordOf[row]);
    return lists[side];
  };
  return { records, load };
}

const byField = ({ fieldStarts }, read) =>
  range(3).map((field) => times(fieldStarts[field + 1] - fieldStarts[field], (i) => read(fieldStarts[field] + i)));
const distinct = (fields) => fields.map((words) => [...new Set(words)]);

describe("a word list", () => {
  it("has each field's distinct words, and finds them as a search does", async () => {
    const long = [times(100, word), times(100, (i) => word(50 + i)), times(300, (i) => "abc"[i % 3])];
    const rows = [long, ...RECORDS];
    const { records, load } = await loaderOf(rows);
    const numbers = new Map();
    for (const row of rows.keys()) {
      const list = load(row);
      byField(list, (i) => numbers.set(textOf(records.chars, list.from[i], list.to[i]), list.words[i]));
    }
    for (const [row, record] of rows.entries()) {
      const [list, fields] = [load(row), distinct(record)];
      const all = fields.flat();
      expect(byField(list, (i) => textOf(records.chars, list.from[i], list.to[i]))).toEqual(fields);
      expect(all.map((_, i) => list.isFirst[i])).toEqual(all.map((text, i) => Number(all.indexOf(text) === i)));

      const sought = [...WORDS, ...all];
      const placeOf = (text, field) =>
        fields[field].includes(text) ? SAME_FIELD : all.includes(text) ? ELSEWHERE : LONE;
      expect(sought.map((text) => range(3).map((field) => list.whereIs(numbers.get(text), field)))).toEqual(
        sought.map((text) => range(3).map((field) => placeOf(text, field))),
      );
      expect(all.map((text) => list.firstFieldOf(numbers.get(text)))).toEqual(
        all.map((text) => fields.findIndex((words) => words.includes(text))),
      );
    }
  });
});

describe("alignment", () => {
  const runsThrough = (text, words) =>
    new RegExp(`${/^\d/.test(text) ? "(?<!\\d)" : ""}${[...text].join(" ?")}${/\d$/.test(text) ? "(?!\\d)" : ""}`).test(
      words.join(" "),
    );

  function plainPlace(text, field, other) {
    if (other[field].includes(text)) return SAME_FIELD;
    if (other.flat().includes(text)) return ELSEWHERE;
    if (text.length < 4) return LONE;
    if (/\d/.test(text)) return other.some((words) => runsThrough(text, words)) ? LOOSE : LONE;
    const mistyped = other[field].some((near) => natural.DamerauLevenshteinDistance(text, near) === 1);
    return mistyped || runsThrough(text, other[field]) ? LOOSE : LONE;
  }

  it("finds each word where a plain search of the other record finds it", async () => {
    const { records, load } = await loaderOf(RECORDS);
    const seen = new Set();
    for (const a of range(RECORDS.length)) {
      for (const b of range(10)) {
        const own = load(a);
        align(records, own, load(b, 1));
        const places = distinct(RECORDS[a]).map((words, field) =>
          words.map((text) => plainPlace(text, field, RECORDS[b])),
        );
        expect(byField(own, (i) => own.found[i])).toEqual(places);
        for (const place of places.flat()) seen.add(place);
      }
    }
    expect(seen).toEqual(new Set([LONE, LOOSE, ELSEWHERE, SAME_FIELD]));
  });
});
