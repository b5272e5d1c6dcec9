import type { RecordPair } from "../../comparison/record-pair.ts";
import type { Measure } from "../measure.ts";

/** A value that did not parse is close to nothing but itself. */
const closeness =
  (score: (a: number, b: number) => number) =>
  ({ equal, records, valueA, valueB }: RecordPair): number =>
    equal ? 1 : score(records.numbers[valueA], records.numbers[valueB]) || 0;

const ratio = (a: number, b: number) => Math.max(0, 1 - Math.abs(a - b) / Math.max(Math.abs(a), Math.abs(b)));

export const NUMBERS: Measure[] = [
  { id: "relative-difference", name: "relative difference", classic: true, of: closeness(ratio) },
  {
    id: "within-a-few-percent",
    name: "within a few percent",
    of: closeness((a, b) => Math.exp(16 * (ratio(a, b) - 1))),
  },
  { id: "difference", name: "difference", classic: true, of: closeness((a, b) => 1 / (1 + Math.abs(a - b))) },
];

/** A date's text is yyyymmdd. */
function dayAndMonthSwapped({ equal, chars, fromA, toA, fromB, toB }: RecordPair): number {
  if (equal || toA - fromA !== 8 || toB - fromB !== 8) return 0;
  for (let i = 0; i < 8; i++) if (chars[fromA + i] !== chars[fromB + (i < 4 ? i : i ^ 2)]) return 0;
  return 1;
}

export const DATES: Measure[] = [
  { id: "days-apart", name: "days apart", classic: true, of: closeness((a, b) => 1 / (1 + Math.abs(a - b) / 7)) },
  { id: "years-apart", name: "years apart", classic: true, of: closeness((a, b) => 1 / (1 + Math.abs(a - b) / 730)) },
  { id: "day-and-month-swapped", name: "day and month swapped", flag: true, of: dayAndMonthSwapped },
];
