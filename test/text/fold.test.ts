import fc from "fast-check";
import { expect, test } from "vitest";
import { fold, foldToWord } from "../../src/text/fold.ts";

test.each([
  ["  Sony PS-LX350H (win/mac) ", "sony ps-lx350h win-mac"],
  ["O'Neil’s Café — Straße, Łódź", "oneils cafe strasse lodz"],
  ["2,5 or 2.5, not 1,2,3; 1,000,000.", "2.5 or 2.5 not 1-2-3 1000000"],
  ["Galaxy S10+ C++ DVD+R a + b", "galaxy s10-plus c-plus-plus dvd-r a b"],
  ["&#214;zsu &amp; M&uuml;ller&trade; AT&T &#x41;", "ozsu muller at-t a"],
  ["İSTANBUL ＡＢＣ１２ soft\u00adware Acme™", "istanbul abc12 software acme"],
  ["Пётр Чайковский", "петр чайковский"],
  ["ΟΔΥΣΣΈΑΣ Οδυσσέας", "οδυσσεασ οδυσσεασ"],
  ["مُحَمَّد أحمد ١٢٣", "محمد احمد 123"],
  ["北京大学 iPhone手机 ガス 𠮷田", "北-京-大-学 iphone-手-机 ガ-ス 𠮷-田"],
  ["किताब १२ น้ำ 한국어", `किताब 12 ${"น้ำ".normalize("NFKC")} 한국어`],
  ["-- ? 🙂", ""],
])("%s folds to %s, composed or not", (text, folded) => {
  expect(fold(text)).toBe(folded);
  expect(fold(text.normalize("NFD"))).toBe(folded);
});

test("a code folds to one word", () => {
  expect(foldToWord("M2 5GP/1.0")).toBe("m25gp10");
});

test("a long text is folded whole", () => {
  expect(fold("Ab, ".repeat(50_000))).toBe("ab ".repeat(50_000).trim());
});

test("any text folds to words with single separators between them", () => {
  const marks = fc.string({ unit: fc.constantFrom(..."aZ19 .,+-'&;é北") });
  fc.assert(
    fc.property(fc.oneof(marks, fc.string({ unit: "binary" }), fc.string({ unit: "grapheme" })), (text) => {
      expect(fold(text)).toMatch(/^(?:[\p{L}\p{N}\p{M}]+(?:(?:[ -]|(?<=\d)\.(?=\d))[\p{L}\p{N}\p{M}]+)*)?$/u);
    }),
    { seed: 1, numRuns: 1500 },
  );
});
