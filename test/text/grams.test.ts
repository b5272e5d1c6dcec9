import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { GRAM_COUNT, GramSet } from "../../src/text/grams.ts";
import { charsOf } from "../../src/text/words.ts";
import { check, range, sum } from "../support/property.ts";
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

describe("a set of trigrams", () => {
  it("has the size and the cosine of a plain set, however often it is refilled", () => {
    const [first, second] = [new GramSet(EVEN), new GramSet(EVEN)];
    const property = fc.property(texts, texts, (a, b) => {
      const [x, y] = [trigramsOf(a), trigramsOf(b)];
      const shared = x.filter((gram) => y.includes(gram)).length;
      expect(fill(first, a).grams.length).toBe(x.length);
      expect(first.cosine(fill(second, b))).toBeCloseTo(shared / Math.sqrt(x.length * y.length) || 0, 12);
    });
    check(property, 300);
  });

  it("sums the squared weights of shared trigrams, from a set or straight from the text", () => {
    const [first, second] = [new GramSet(UNEVEN), new GramSet(UNEVEN)];
    const property = fc.property(texts, texts, (a, b) => {
      const [x, y] = [[...fill(first, a).grams.toArray()], [...fill(second, b).grams.toArray()]];
      const expected = sum(x.filter((gram) => y.includes(gram)).map((gram) => UNEVEN[gram] ** 2));
      expect(first.squares).toBe(sum(x.map((gram) => UNEVEN[gram] ** 2)));
      expect(first.dot(second)).toBe(expected);
      first.beginWalk();
      expect(sum(b.map((span) => first.dotWith(charsOf(span), 0, span.length)))).toBe(expected);
    });
    check(property, 300);
  });

  it("counts a trigram again however many walks ago it was last met", () => {
    const set = fill(new GramSet(EVEN), ["oak"]);
    const counts = range(600).map((pause) => {
      for (let walk = 0; walk <= pause; walk++) set.beginWalk();
      return set.dotWith(charsOf("oak"), 0, 3);
    });
    expect(new Set(counts)).toEqual(new Set([3]));
  });

  it("tells words of other scripts apart, above U+FFFF too", () => {
    const cosine = (a, b) => fill(new GramSet(EVEN), [a]).cosine(fill(new GramSet(EVEN), [b]));
    expect(cosine("москва", "москве")).toBeCloseTo(4 / 6, 12);
    expect(cosine("москва", "казань")).toBe(0);
    expect(cosine("𠮷", "𠮷")).toBe(1);
    expect(cosine("𠮷", "𠮟")).toBe(0);
  });
});
