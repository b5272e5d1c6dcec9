import fc from "fast-check";
import natural from "natural/lib/natural/distance/index.js";
import { describe, expect, it } from "vitest";
import {
  commonPrefix,
  editSimilarity,
  jaroWinkler,
  levenshtein,
  occursIn,
  withinOneTypo,
} from "../../src/text/distance.ts";
import { charsOf } from "../../src/text/words.ts";
import { check } from "../support/property.ts";

/** Measures two texts as spans amid other characters, which would show if it read past their ends. */
const measure = (distance, a, b) =>
  distance(charsOf(`a${a}${b}a1`), 1, 1 + a.length, 1 + a.length, 1 + a.length + b.length);

const textOf = (letters, maxLength, minLength = 0) =>
  fc.string({ unit: fc.constantFrom(...letters), minLength, maxLength, size: "max" });

// Both sides count UTF-16 units, so a character above U+FFFF is two of them.
describe.each([
  ["two letters", "ab"],
  ["the alphabet", "abcdefghijklmnopqrstuvwxyz"],
  ["characters up to and above U+FFFF", "aя\uffff𠮷𠮟😀"],
])("in text of %s", (_, letters) => {
  it("Levenshtein distance is that of natural, over several blocks of 32", () => {
    const property = fc.property(textOf(letters, 5), textOf(letters, 70), textOf(letters, 70), (start, x, y) => {
      const [a, b] = [start + x, start + y];
      expect(measure(levenshtein, a, b)).toBe(natural.LevenshteinDistance(a, b));
    });
    check(property, 60);
  });

  it("Jaro-Winkler similarity is that of natural for the first 32 characters", () => {
    const text = fc.oneof(textOf(letters, 5, 1), textOf(letters, 40, 1));
    const property = fc.property(text, text, (a, b) => {
      expect(measure(jaroWinkler, a, b)).toBeCloseTo(natural.JaroWinklerDistance(a.slice(0, 32), b.slice(0, 32)), 12);
    });
    check(property, 300);
  });

  it("one typo is a Damerau-Levenshtein distance of at most 1", () => {
    const part = textOf(letters, 2);
    const property = fc.property(part, part, part, part, fc.boolean(), (start, x, y, end, swap) => {
      const [a, b] = [start + x + end, start + (swap ? [...x].reverse().join("") : y) + end];
      expect(measure(withinOneTypo, a, b)).toBe(natural.DamerauLevenshteinDistance(a, b) <= 1);
    });
    check(property, 300);
  });
});

it("measures the distance between texts of a thousand characters", () => {
  expect(measure(levenshtein, "ab".repeat(500), "ba".repeat(500))).toBe(2);
});

it.each([
  ["martha", "marhta", 0.961],
  ["dwayne", "duane", 0.84],
  ["dixon", "dicksonx", 0.813],
])("gives %s and %s the similarity that Winkler published", (a, b, similarity) => {
  expect(measure(jaroWinkler, a, b)).toBeCloseTo(similarity, 3);
});

it.each([
  ["kitten", "sitting", 4 / 7, 0],
  ["oak", "oaken", 3 / 5, 3],
  ["aa", "aa", 1, 2],
  ["", "a", 0, 0],
  ["", "", 1, 0],
])("gives %j and %j their edit similarity and common prefix", (a, b, similarity, prefix) => {
  expect(measure(editSimilarity, a, b)).toBeCloseTo(similarity, 12);
  expect(measure(commonPrefix, a, b)).toBe(prefix);
});

describe("a word within a text", () => {
  it.each([
    ["lx350", "ps-lx 350h", true],
    ["350", "350", true],
    ["lx350", "lx3500", false],
    ["350h", "1350h", false],
    ["5mm", "2.5mm", false],
    ["sofa", "a so f", false],
  ])("is sought as %s in %s, and found: %s", (word, text, found) => {
    expect(measure(occursIn, word, text)).toBe(found);
  });

  it("is found wherever a pattern that skips separators and cuts no number finds it", () => {
    const property = fc.property(textOf("a12", 3, 1), textOf("a12 -", 14), (word, text) => {
      const [before, after] = [/^\d/.test(word) ? "(?<!\\d)" : "", /\d$/.test(word) ? "(?!\\d)" : ""];
      expect(measure(occursIn, word, text)).toBe(new RegExp(before + [...word].join("[ -]*") + after).test(text));
    });
    check(property, 500);
  });
});
