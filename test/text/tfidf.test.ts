import { describe, expect, it } from "vitest";
import { cosine, InputError, tfidf, tokenize } from "../../src/index.ts";

describe("tokenize", () => {
  it("gives each word and its trigrams by default", () => {
    expect(tokenize("Ab, C")).toEqual(["ab", "# ab", "#ab ", "c", "# c "]);
  });

  it("folds case and accents, and keeps other scripts", () => {
    expect(tokenize("The CAFÉ Москва", { tokenizer: "words", stopwords: ["THE"] })).toEqual(["cafe", "москва"]);
  });

  it("splits at everything outside ASCII words when asked to", () => {
    expect(tokenize("Café_au-LAIT 2.0", { tokenizer: "ascii" })).toEqual(["caf", "_au", "lait", "2", "0"]);
  });

  it("refuses a tokenizer that it does not have", () => {
    expect(() => tokenize("a", { tokenizer: "constructor" })).toThrow(InputError);
  });
});

describe("tfidf", () => {
  const documents = [["a", "a", "b"], ["a"], ["__proto__"]];

  it("damps both counts by default", () => {
    const vector = tfidf(documents).vector(documents[0]);
    expect(vector.get("a")).toBeCloseTo((1 + Math.log(2)) * Math.log(2.5), 12);
    expect(vector.get("b")).toBeCloseTo(Math.log(4), 12);
  });

  it("uses shares and plain ratios when asked to", () => {
    const { idf, vector } = tfidf(documents, { weighting: "plain" });
    expect([...idf]).toEqual([
      ["a", 1.5],
      ["b", 3],
      ["__proto__", 3],
    ]);
    expect([...vector(["a", "new"])]).toEqual([
      ["a", 0.75],
      ["new", 1.5],
    ]);
  });
});

describe("cosine", () => {
  const vector = (weights) => new Map(Object.entries(weights));

  it("is the cosine of the angle", () => {
    expect(cosine(vector({ x: 3, y: 4 }), vector({ x: 2 }))).toBeCloseTo(0.6, 12);
  });

  it("finds two empty vectors unlike", () => {
    expect(cosine(vector({}), vector({}))).toBe(0);
  });
});
