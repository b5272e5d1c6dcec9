import PorterStemmer from "natural/lib/natural/stemmers/porter_stemmer.js";
import { describe, expect, it } from "vitest";
import { column } from "../schema/support.ts";

const stemmed = (cells) => column({ type: "text", stem: true }, cells).texts;

describe("a text field with stems", () => {
  it("reduces each word as natural's Porter stemmer does", () => {
    const roots = "connect adjust print form nation relat hop wire cabl digit organ charg batter process".split(" ");
    const endings = "s es ed ing er ers ion ions ive ment able ness ful ly y ies al ize ization ational".split(" ");
    const cells = roots.map((root) => endings.map((ending) => root + ending));
    expect(stemmed(cells.map((words) => words.join(" ")))).toEqual(
      cells.map((words) => words.map((word) => PorterStemmer.stem(word)).join(" ")),
    );
  });

  it("stems after folding, and on both sides of a hyphen", () => {
    expect(stemmed(["Noise-Cancelling CAFÉS"])).toEqual(["nois-cancel cafe"]);
  });

  it("leaves codes, short words and other scripts alone", () => {
    expect(stemmed(["x200s 4runners as столы 𐐨ings"])).toEqual(["x200s 4runners as столы 𐐨ings"]);
  });

  it("is not the default", () => {
    expect(column({ type: "text" }, ["running shoes"]).texts).toEqual(["running shoes"]);
  });
});
