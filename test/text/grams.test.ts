import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { GRAM_COUNT, GramSet } from "../../src/text/grams.ts";
import { charsOf } from "../../src/text/words.ts";
import { check, sum } from "../support/property.ts";
import { trigramsOf } from "./support.ts";

const EVEN = new Uint8Array(GRAM_COUNT).fill(1);
const UNEVEN = EVEN.map((_, gram) => 1 + (gram % 251));

const text = fc.stringMatching(/^[abz09]{1,5}(?:[ -][abz09]{1,5}){0,4}$/);
const texts = fc.array(fc.oneof(text, fc.constant("")), { maxLength: 3 });

function fill(set, spans) {
  set.clear();
  for (const span of spans) set.add(charsOf(`x${span}x`), 1, 1 + span.length);
  return set;
}

function cosine(set, spans) {
  set.beginWalk();
  for (const span of spans) set.meet(charsOf(`x${span}x`), 1, 1 + span.length);
  return set.cosine();
}

describe("a set of trigrams", () => {
  it("has the size and the cosine of a plain set, however often it is refilled", () => {
    const set = new GramSet(EVEN);
    const property = fc.property(texts, texts, (a, b) => {
      const [x, y] = [trigramsOf(a), trigramsOf(b)];
      const shared = x.filter((gram) => y.includes(gram)).length;
      expect(fill(set, a).size).toBe(x.length);
      expect(cosine(set, b)).toBeCloseTo(shared / Math.sqrt(x.length * y.length) || 0, 12);
    });
    check(property, 300);
  });

  it("weighs each trigram, and gives the very same cosine either way round", () => {
    const set = new GramSet(UNEVEN);
    const squares = (grams) => sum(grams.map((gram) => UNEVEN[gram] ** 2));
    const property = fc.property(texts, texts, (a, b) => {
      const [x, y] = [a, b].map((spans) => [...fill(set, spans).grams.subarray(0, set.size)]);
      const expected = squares(x.filter((gram) => y.includes(gram))) / Math.sqrt(squares(x) * squares(y)) || 0;
      expect([cosine(fill(set, a), b), cosine(fill(set, b), a)]).toEqual([expected, expected]);
    });
    check(property, 300);
  });

  it("counts a trigram again however many walks ago it was last met", () => {
    const set = fill(new GramSet(EVEN), ["oak"]);
    for (const pause of [0, 1, 2 ** 20 - 2, 2 ** 20 - 1, 2 ** 20]) {
      for (let walk = 0; walk < pause; walk++) set.beginWalk();
      expect(cosine(set, ["oak"])).toBe(1);
    }
  });

  it("tells words of other scripts apart, above U+FFFF too", () => {
    const between = (a, b) => cosine(fill(new GramSet(EVEN), [a]), [b]);
    expect(between("москва", "москве")).toBeCloseTo(4 / 6, 12);
    expect(between("москва", "казань")).toBe(0);
    expect(between("𠮷", "𠮷")).toBe(1);
    expect(between("𠮷", "𠮟")).toBe(0);
  });
});
