/** Which comes first in a date such as 04/03/2020. */
export type DateOrder = "dmy" | "mdy";

/** A date as it was written. It may be no day of the calendar. */
export interface DateParts {
  year: number;
  month: number;
  day: number;
}

const DAY_MS = 86_400_000;
/** Excel's serial number for 1 January 1970. */
const SERIAL_1970 = 25_569;
/** Years of two digits below this are in the 2000s. It is fixed, so that a result never depends on today's date. */
const CENTURY_PIVOT = 40;

/** How the months' names begin in English, French, German, Spanish, Italian, Portuguese and Dutch, without accents. */
const MONTHS = [
  "jan|ene|gen",
  "feb|fev",
  "mar|mrz|maa|mrt",
  "apr|avr|abr",
  "may|mai|mag|mei",
  "jun|juin|giu",
  "jul|juil|lug",
  "aug|aou|ago",
  "sep|set",
  "oct|okt|ott|out",
  "nov",
  "dec|dez|dic",
].map((starts) => new RegExp(`^(?:${starts})`));

const TIME =
  /(?:t|,? (?:at )?)\d{1,2}:\d\d(?::\d\d(?:[.,]\d{1,9})?)? ?(?:[ap]m)? ?(?:z|utc|gmt)?(?:[+-]\d\d:?\d{0,2})?$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}[.,]{0,2} /;
const COMPACT = /^(\d{4})(\d\d)(\d\d)$/;
const YEAR_FIRST = /^(\d{4})[-/. 年] ?(\d{1,2})[-/. 月] ?(\d{1,2})[.日]?$/;
const YEAR_LAST = /^(\d{1,2})[-/. ] ?(\d{1,2})[-/. ] ?(\d{4}|\d\d)$/;
const DAY_THEN_NAME =
  /^(\d{1,2})(?:st|nd|rd|th|er)?[-/. ]{0,2}(?:of |de )?([a-z]{3,10})[-/., ]{0,3}(?:de )?(\d{4}|\d\d)$/;
const NAME_THEN_DAY = /^([a-z]{3,10})[-/. ]{1,2}(\d{1,2})(?:st|nd|rd|th)?[-/., ]{1,2}(\d{4}|\d\d)$/;
const YEAR_THEN_NAME = /^(\d{4})[-/. ]([a-z]{3,10})[-/. ]{1,2}(\d{1,2})$/;
const SERIAL = /^\d{1,5}(?:[.,]\d{1,15})?$/;
const LONGEST_DATE = 60;

function partsOf(year: string, month: string, day: string): DateParts | undefined {
  const named = month.length > 2;
  const monthNumber = named ? MONTHS.findIndex((starts) => starts.test(month)) + 1 : Number(month);
  if (named && monthNumber === 0) return undefined;
  const century = Number(year) < CENTURY_PIVOT ? 2000 : 1900;
  return { year: Number(year) + (year.length === 2 ? century : 0), month: monthNumber, day: Number(day) };
}

/** Splits a date in lower case into its parts, ignoring a weekday and a time of day. */
export function splitDate(text: string, order: DateOrder): DateParts | undefined {
  if (text.length > LONGEST_DATE) return undefined;
  const date = text.length > 10 ? text.replace(TIME, "").replace(WEEKDAY, "") : text;
  let found = YEAR_FIRST.exec(date) ?? COMPACT.exec(date) ?? YEAR_THEN_NAME.exec(date);
  if (found) return partsOf(found[1], found[2], found[3]);
  found = (order === "dmy" ? YEAR_LAST.exec(date) : null) ?? DAY_THEN_NAME.exec(date);
  if (found) return partsOf(found[3], found[2], found[1]);
  found = YEAR_LAST.exec(date) ?? NAME_THEN_DAY.exec(date);
  return found ? partsOf(found[3], found[1], found[2]) : undefined;
}

/** The date of a spreadsheet's serial number. */
export function splitSerial(text: string): DateParts | undefined {
  if (!SERIAL.test(text)) return undefined;
  const serial = Number.parseInt(text, 10);
  // Excel counts a 29 February 1900 that never was.
  const date = new Date((serial - SERIAL_1970 + (serial < 60 ? 1 : 0)) * DAY_MS);
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

/** Days since 1 January 1970, or NaN if the calendar has no such day. */
export function daysOf({ year, month, day }: DateParts): number {
  if (year < 100 || month < 1 || month > 12 || day < 1) return Number.NaN;
  const time = Date.UTC(year, month - 1, day);
  return day <= 28 || time < Date.UTC(year, month, 1) ? time / DAY_MS : Number.NaN;
}

/** A date as "yyyymmdd". */
export function dateWord({ year, month, day }: DateParts): string {
  return String(year * 10_000 + month * 100 + day).padStart(8, "0");
}
