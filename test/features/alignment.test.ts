import fc from "fast-check";
import natural from "natural/lib/natural/distance/index.js";
import { describe, expect, it } from "vitest";
import { align, ELSEWHERE, LONE, LOOSE, SAME_FIELD } from "../../src/comparison/alignment.ts";
import { WordList } from "../../src/comparison/word-list.ts";
import { hashWord } from "../../src/store/store.ts";
import { charsOf, textOf } from "../../src/text/words.ts";
import { preparedOf, typed } from "../blocking/support.ts";
import { times, word } from "../schema/support.ts";
import { range } from "../support/property.ts";

const WORDS = "oak table tabel tables tab le sofa bed sofabed lx350 lx 350 lx3500 pslx350 2020 20".split(" ");
const cell = fc.array(fc.constantFrom(...WORDS), { maxLength: 6 });
const RECORDS = fc.sample(fc.tuple(cell, cell, cell), { seed: 1, numRuns: 30 });

/** Gives the function that loads a row's words into one of two lists. Rows are arrays of three arrays of words. */
async function loaderOf(records) {
  const rows = records.map(([a, b, c]) => ({ a: a.join(" "), b: b.join("-"), c: c.join(" ") }));
  const { corpus, copies } = await preparedOf(typed({ a: "text", b: "text", c: "text" }), rows);
  const lists = [new WordList(corpus), new WordList(corpus)];
  const load = (row, side = 0) => {
    lists[side].load(copies.recordOf[row]);
    return lists[side];
  };
  return { corpus, load };
}

const byField = ({ fieldStarts }, read) =>
  range(3).map((field) => times(fieldStarts[field + 1] - fieldStarts[field], (i) => read(fieldStarts[field] + i)));
const distinct = (fields) => fields.map((words) => [...new Set(words)]);

describe("a word list", () => {
  it("has each field's distinct words, and finds them as a search does", async () => {
    const long = [times(100, word), times(100, (i) => word(50 + i)), times(300, (i) => "abc"[i % 3])];
    const records = [long, ...RECORDS];
    const { corpus, load } = await loaderOf(records);
    for (const [row, record] of records.entries()) {
      const [list, fields] = [load(row), distinct(record)];
      const all = fields.flat();
      expect(byField(list, (i) => textOf(corpus.chars, list.from[i], list.to[i]))).toEqual(fields);
      expect(all.map((_, i) => list.isFirst[i])).toEqual(all.map((text, i) => Number(all.indexOf(text) === i)));

      const sought = [...WORDS, ...all];
      const positions = sought.map((text) => list.find(hashWord(charsOf(text), 0, text.length)));
      expect(positions).toEqual(sought.map((text) => all.indexOf(text)));
      expect(positions.map((position) => range(3).map((field) => list.standsIn(position, field)))).toEqual(
        sought.map((text) => fields.map((words) => words.includes(text))),
      );
    }
  });
});

describe("alignment", () => {
  const runsThrough = (text, words) =>
    new RegExp(`${/^\d/.test(text) ? "(?<!\\d)" : ""}${[...text].join(" ?")}${/\d$/.test(text) ? "(?!\\d)" : ""}`).test(
      words.join(" "),
    );

  function plainFate(text, field, other) {
    if (other[field].includes(text)) return SAME_FIELD;
    if (other.flat().includes(text)) return ELSEWHERE;
    if (text.length < 4) return LONE;
    if (/\d/.test(text)) return other.some((words) => runsThrough(text, words)) ? LOOSE : LONE;
    const mistyped = other[field].some((near) => natural.DamerauLevenshteinDistance(text, near) === 1);
    return mistyped || runsThrough(text, other[field]) ? LOOSE : LONE;
  }

  it("gives each word the fate that a plain search of the other record gives it", async () => {
    const { corpus, load } = await loaderOf(RECORDS);
    const seen = new Set();
    for (const a of range(RECORDS.length)) {
      for (const b of range(10)) {
        const own = load(a);
        align(corpus, own, load(b, 1));
        const fates = distinct(RECORDS[a]).map((words, field) =>
          words.map((text) => plainFate(text, field, RECORDS[b])),
        );
        expect(byField(own, (i) => own.fates[i])).toEqual(fates);
        for (const fate of fates.flat()) seen.add(fate);
      }
    }
    expect(seen).toEqual(new Set([LONE, LOOSE, ELSEWHERE, SAME_FIELD]));
  });
});
