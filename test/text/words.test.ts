import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { CODE, charsOf, hashWord, kindOf, LETTERS, NUMBER, QUANTITY, textOf } from "../../src/text/words.ts";
import { check, range } from "../support/property.ts";

const hash = (word) => hashWord(charsOf(word), 0, word.length);

describe("a word's hash", () => {
  it("is the same wherever the word stands", () => {
    const text = fc.string({ unit: "grapheme" });
    const property = fc.property(text, text, text, (before, word, after) => {
      const span = [charsOf(before + word + after), before.length, before.length + word.length];
      expect(textOf(...span)).toBe(word);
      expect(hashWord(...span)).toBe(hash(word));
    });
    check(property);
  });

  it("tells as many words apart as a set does", () => {
    const words = range(3000).flatMap((n) => [n.toString(36), String(n), String.fromCodePoint(0x20000 + n)]);
    expect(new Set(words.map(hash)).size).toBe(new Set(words).size);
  });

  it.each([
    ["letters", LETTERS, ["oak", "gb", "стол", "𠮷"]],
    ["a number", NUMBER, ["7", "2020", "1.5"]],
    ["a quantity", QUANTITY, ["16gb", "2.5mm"]],
    ["a code", CODE, ["lx350", "16xy", "gb16", "16gb2", "x16gb"]],
  ])("shows that it is %s", (_, kind, words) => {
    expect(words.filter((word) => kindOf(hash(word)) !== kind)).toEqual([]);
  });
});
