import { foldLetters } from "../text/fold.ts";
import { parseNumber } from "../text/numbers.ts";
import { bareDuration, clockIn, parseClock, parseDuration } from "../text/times.ts";
import { compareClocks } from "./date.ts";
import { defineEvidence, firstFound } from "./evidence/define.ts";
import { AS_NUMBER } from "./measures/index.ts";
import { numberValue } from "./number.ts";
import { nearlyAll, share } from "./profile.ts";
import type { RecordValue, TypeDefinition } from "./type.ts";

const HALF_DAY = /^\d[\d:. ]*[ap]\.?m\.?$/i;
const DECADE = /^(?:\d\d)?\d0s$/;
const isDuration = (cell: string) =>
  HALF_DAY.test(cell) || (!DECADE.test(cell) && parseDuration(foldLetters(cell)) >= 0);

function compare(a: RecordValue, b: RecordValue) {
  if (a.field !== b.field || a.part !== b.part) return false;
  if (a.part === "clock") return compareClocks(a.number, b.number);
  const [short, long] = [Math.min(a.number, b.number), Math.max(a.number, b.number)];
  // Sources round a length differently, and one's "1:45" or "105" may be the other's "1h45m".
  if (long - short <= Math.max(2, long / 100) || long === 60 * short) return "equal";
  return long - short > Math.max(6, long / 25) && "other";
}

/** A length of time, in seconds. As a `clock`, it is an event's time of day. */
export const duration: TypeDefinition = {
  kind: "number",
  measures: AS_NUMBER,
  behaviour: () => ({ sharedBy: "many", onePerEntity: false }),
  parts: ["clock"],
  partOf: (profile) => (share(profile, HALF_DAY) >= 0.3 ? "clock" : undefined),
  recognise: (profile) =>
    nearlyAll(profile, (cell) => /^[\d.,]+$/.test(cell) || isDuration(cell)) && share(profile, isDuration) >= 0.3,
  parse(cell, { part, decimal }) {
    const text = foldLetters(cell);
    // A clock may be read from a column of dates, where a day without a time is no error.
    if (part === "clock") return numberValue("", parseClock(text) || clockIn(text));
    return numberValue(cell, Math.round(parseDuration(text) || bareDuration(parseNumber(text, decimal))));
  },
  placeholder: /^0$/,
  evidence: defineEvidence({
    agreements: { equal: "same duration", sameTime: "same time of day in its column" },
    conflicts: { other: "another duration", otherTime: "another time of day in its column" },
    read: (values) => values,
    compare: firstFound(["otherTime", "other", "sameTime", "equal"], compare),
  }),
};
