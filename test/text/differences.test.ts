import fc from "fast-check";
import { expect, test } from "vitest";
import { differences } from "../../src/text/differences.ts";

const marked = (first, second) =>
  differences(first, second).map((side) => side.map(({ text, differs }) => (differs ? `[${text}]` : text)).join(""));

test("the words that only one value has are marked, and neighbours are marked as one", () => {
  expect(marked("Kestrel drive 64GB dark red", "kestrel Drive, 128 gb")).toEqual([
    "Kestrel drive [64]GB [dark red]",
    "kestrel Drive, [128] gb",
  ]);
});

test("case, accents, punctuation and order are no difference", () => {
  expect(marked("Núñez, José", "jose nunez")).toEqual(["Núñez, José", "jose nunez"]);
});

test("the segments of any value join to that value", () => {
  const text = fc.string({ unit: "grapheme" });
  const joinsBack = fc.property(text, text, (first, second) => {
    const joined = differences(first, second).map((side) => side.map((segment) => segment.text).join(""));
    expect(joined).toEqual([first, second]);
  });
  fc.assert(joinsBack, { seed: 1 });
});
