import { foldLetters } from "../text/fold.ts";
import { clockIn } from "../text/times.ts";
import { defineEvidence, type Findings, firstFound } from "./evidence/define.ts";
import { oneEditApart } from "./evidence/spelling.ts";
import { AS_DATE } from "./measures/index.ts";
import { type DateOrder, dateWord, daysOf, splitDate, splitSerial } from "./parsing/dates.ts";
import { nearlyAll, type Profile, share } from "./profile.ts";
import type { Format, RecordValue, TypeDefinition } from "./type.ts";
import { unparsedValue, type Value } from "./value.ts";
import { anyOf } from "./words/lists.ts";

const HEADER = anyOf("date died created updated datum fecha data дата");
const BIRTH_HEADER =
  anyOf(`dob d_o_b born birth(?:day|date)? bday geburts(?:datum|tag) geboren naissance nacimiento nascita
  nascimento geboortedatum urodzenia рождения`);
const DATE_IN_TEXT = /\b(?:\d{1,4}[-/.]\d\d?[-/.]\d{2,4}|\d\d? [a-z]{3,9} \d{4}|[a-z]{3,9} \d\d?, \d{4})\b/;

/** Five digits are the serial dates from 1927 on. Fewer could as well be a year. */
export const LIKELY_SERIAL = /^[1-6]\d{4}(?:[.,]\d+)?$/;

/** The day that a cell names when read in one order, or NaN. */
export function dayIn(cell: string, order: DateOrder): number {
  const parts = splitDate(foldLetters(cell), order);
  return parts ? daysOf(parts) : Number.NaN;
}

function isDate(cell: string): boolean {
  if (/^\d{8}$/.test(cell) && !/^(?:1[4-9]|20)/.test(cell)) return false;
  return !Number.isNaN(dayIn(cell, "dmy")) || !Number.isNaN(dayIn(cell, "mdy"));
}

function recognise(profile: Profile): boolean {
  if (!HEADER.test(profile.header) && !BIRTH_HEADER.test(profile.header)) return nearlyAll(profile, isDate);
  const serials = share(profile, LIKELY_SERIAL) >= 0.3;
  return share(profile, (cell) => isDate(cell) || (serials && splitSerial(cell) !== undefined)) >= 0.75;
}

const isOfEvent = ({ part }: { part?: string }) => part === "event" || part === "booked";

function parse(cell: string, format: Format): Value {
  const text = foldLetters(cell);
  const parts = splitDate(text, format.dateOrder) ?? (format.serials ? splitSerial(text) : undefined);
  if (!parts) return unparsedValue(cell);
  const number = daysOf(parts);
  // Midnight is how a day without a time is stored.
  const time = isOfEvent(format) && clockIn(text);
  return { text: dateWord(parts) + (time ? ` t${time}` : ""), number, unparsed: Number.isNaN(number) };
}

/** One typo, or the day and the month swapped. */
function isSlip(a: string, b: string): boolean {
  return oneEditApart(a, b) || (a.length === 8 && a.slice(0, 4) + a.slice(6) + a.slice(4, 6) === b);
}

/** The first of January often stands for a day that is not known. */
const isYearOf = (a: string, b: string) => a.endsWith("0101") && b.startsWith(a.slice(0, 4));

const timeOf = ({ text }: RecordValue) => Number(text.split(" t")[1]);

/** Of two times in seconds. Two clocks may be a few minutes apart, and one source may drop the seconds. */
export const compareClocks = (a: number, b: number) =>
  Math.abs(a - b) < 60 ? "sameTime" : Math.abs(a - b) >= 300 ? "otherTime" : false;

/** A weekend may pass before a payment is booked. A week later it may as well be the next one. */
const compareEvents = firstFound(
  ["otherDay", "otherTime", "longLag", "lag", "sameTime", "sameDay"],
  (a: RecordValue, b) => {
    const days = a.field === b.field && a.part === b.part && isOfEvent(a) ? Math.abs(a.number - b.number) : Number.NaN;
    if (days > 0) return a.part === "event" || days > 12 ? "otherDay" : days > 4 ? "longLag" : "lag";
    return days === 0 && (compareClocks(timeOf(a), timeOf(b)) || "sameDay");
  },
);

const agreements = {
  sameBirth: "same birth date",
  birthSlip: "birth dates a slip apart",
  birthYear: "same year of birth, and one gives no more",
  same: "same date",
  near: "dates within a week",
  month: "dates within a month",
  sameDay: "events of the same day",
  sameTime: "events of the same day and time",
  lag: "booked within four days",
};
const conflicts = {
  otherBirth: "another birth date",
  otherGeneration: "born over twelve years apart",
  far: "dates over a month apart",
  otherDay: "an event of another day",
  otherTime: "an event at another time of day",
  longLag: "booked five to twelve days apart",
};
const GENERATION_DAYS = 12 * 365;

const evidence = defineEvidence({
  agreements,
  conflicts,
  read: (values) => values,
  compare(a, b) {
    const found: Findings<keyof typeof agreements | keyof typeof conflicts> = compareEvents(a, b);
    for (const first of a) {
      for (const second of b) {
        const days = Math.abs(first.number - second.number);
        if (first.part === "birth" && second.part === "birth") {
          if (first.text === second.text) found[first.text.endsWith("0101") ? "birthYear" : "sameBirth"] = 1;
          else if (isYearOf(first.text, second.text) || isYearOf(second.text, first.text)) found.birthYear = 1;
          else found[isSlip(first.text, second.text) ? "birthSlip" : "otherBirth"] = 1;
          if (days > GENERATION_DAYS) found.otherGeneration = 1;
        } else if (first.field === second.field && !Number.isNaN(days) && !isOfEvent(first) && !isOfEvent(second)) {
          if (days === 0) found.same = 1;
          if (days <= 7) found.near = 1;
          found[days <= 31 ? "month" : "far"] = 1;
        }
      }
    }
    return found;
  },
});

/** A day, and for an event its time. One that the calendar lacks keeps its digits as "yyyymmdd", since it is likely a typing error. */
export const date: TypeDefinition = {
  kind: "date",
  measures: AS_DATE,
  behaviour: (part) => ({ sharedBy: isOfEvent({ part }) ? "many" : "few", onePerEntity: part === "birth" }),
  parts: ["birth", "event", "booked"],
  partOf: ({ header }) => (BIRTH_HEADER.test(header) ? "birth" : undefined),
  evidence,
  recognise,
  parse,
  find: (text) => DATE_IN_TEXT.exec(foldLetters(text))?.[0],
  placeholder: /^(?:0+|00010101|17530101|1899123[01]|19000101|9999\d{4})$/,
};
