import type { Comparison } from "../../features/comparison.ts";
import type { Measure } from "../measure.ts";

/** A value that did not parse is close to nothing but itself. */
const closeness =
  (score: (a: number, b: number) => number) =>
  ({ equal, corpus, cellA, cellB }: Comparison): number =>
    equal ? 1 : score(corpus.numbers[cellA], corpus.numbers[cellB]) || 0;

const ratio = (a: number, b: number) => Math.max(0, 1 - Math.abs(a - b) / Math.max(Math.abs(a), Math.abs(b)));

export const NUMBERS: Measure[] = [
  { name: "relative difference", part: "classic", of: closeness(ratio) },
  { name: "within a few percent", part: "codes", of: closeness((a, b) => Math.exp(16 * (ratio(a, b) - 1))) },
  { name: "difference", part: "classic", of: closeness((a, b) => 1 / (1 + Math.abs(a - b))) },
];

/** A date's text is yyyymmdd. */
function dayAndMonthSwapped({ equal, chars, fromA, toA, fromB, toB }: Comparison): number {
  if (equal || toA - fromA !== 8 || toB - fromB !== 8) return 0;
  for (let i = 0; i < 8; i++) if (chars[fromA + i] !== chars[fromB + (i < 4 ? i : i ^ 2)]) return 0;
  return 1;
}

export const DATES: Measure[] = [
  { name: "days apart", part: "classic", of: closeness((a, b) => 1 / (1 + Math.abs(a - b) / 7)) },
  { name: "years apart", part: "classic", of: closeness((a, b) => 1 / (1 + Math.abs(a - b) / 730)) },
  { name: "day and month swapped", part: "codes", flag: true, of: dayAndMonthSwapped },
];
