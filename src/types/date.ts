import { foldLetters } from "../text/fold.ts";
import { AS_DATE } from "./measures/index.ts";
import { type DateOrder, dateWord, daysOf, splitDate, splitSerial } from "./parsing/dates.ts";
import { nearlyAll, type Profile, share } from "./profile.ts";
import type { Format, TypeDefinition } from "./type.ts";
import { unparsedValue, type Value } from "./value.ts";

const HEADER = /\b(?:date|dob|born|birth|birthday|birthdate|died|created|updated|datum|geburtsdatum|fecha)\b/;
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
  if (!HEADER.test(profile.header)) return nearlyAll(profile, isDate);
  const serials = share(profile, LIKELY_SERIAL) >= 0.3;
  return share(profile, (cell) => isDate(cell) || (serials && splitSerial(cell) !== undefined)) >= 0.75;
}

function parse(cell: string, format: Format): Value {
  const text = foldLetters(cell);
  const parts = splitDate(text, format.dateOrder) ?? (format.serials ? splitSerial(text) : undefined);
  if (!parts) return unparsedValue(cell);
  const number = daysOf(parts);
  return { text: dateWord(parts), number, unparsed: Number.isNaN(number) };
}

/** A day. One that the calendar lacks keeps its digits as "yyyymmdd", since it is likely a typing error. */
export const date: TypeDefinition = {
  kind: "date",
  measures: AS_DATE,
  behaviour: () => ({ sharedBy: "few", onePerEntity: false }),
  recognise,
  parse,
  find: (text) => DATE_IN_TEXT.exec(foldLetters(text))?.[0],
  placeholder: /^(?:0+|00010101|17530101|1899123[01]|19000101|9999\d{4})$/,
};
