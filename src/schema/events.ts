/** Tells tables of events, such as payments and visits, from lists of people or things that merely have a date. */
import { foldLetters } from "../text/fold.ts";
import { clockIn, parseClock } from "../text/times.ts";
import { code } from "../types/code.ts";
import { nearlyAll, type Profile, share } from "../types/profile.ts";
import { BOOKKEEPING, DEFAULT_FORMAT } from "../types/type.ts";
import { type Field, isShared } from "./field.ts";
import {
  isAmountHeader,
  isAttendedHeader,
  isEventNumberHeader,
  isLifeDateHeader,
  isPlainDateHeader,
  namesEvent,
  namesOwner,
} from "./headers.ts";

/** A field, with what was seen of its columns: all together, and each alone. */
export interface Inferred {
  field: Field;
  profile: Profile;
  columns: Profile[];
}

const PRICE = /\b(?:prices?|msrp|preis|prix|precio|prezzo|preco|prijs|cena|pris|цена)\b/;
const LENGTH = /dur[ae]|length|dauer|lange|duur|elapsed|\bruntime/;
const ROW_ID = /\b(?:id|uuid|key)\b/;
const CENTS = /\d[.,]\d\d\D{0,4}$/;
/** A smaller share of numbers may repeat by chance. */
const LEAST_REPEATED = 0.01;

const anyHeader = ({ columns }: Inferred, test: (header: string) => boolean) =>
  columns.some(({ header }) => test(header));
const variety = ({ columns }: Inferred) => Math.max(...columns.map(({ distinct, filled }) => distinct / filled));

const isClock = ({ field, profile }: Inferred) =>
  field.type === "duration" &&
  !LENGTH.test(profile.header) &&
  nearlyAll(profile, (cell) => parseClock(foldLetters(cell)) >= 0);
const hasTimes = ({ columns }: Inferred) =>
  columns.some((column) => share(column, (cell) => clockIn(foldLetters(cell)) > 0) > 0.5);

/** Whether a number turns up again: in another table, or else in another row. Undefined if samples cannot show it. */
function repeats({ columns }: Inferred): boolean | undefined {
  const numberOf = (cell: string) => code.parse(cell, { ...DEFAULT_FORMAT, part: "event" }).text;
  const seen = columns.flatMap(({ sample }) => {
    const numbers = sample.flatMap(({ cell, count }) => (count > 1 ? [cell, cell] : cell)).map(numberOf);
    return columns.length > 1 ? [...new Set(numbers)] : numbers;
  });
  if (seen.length - new Set(seen).size > LEAST_REPEATED * seen.length) return true;
  return columns.every(({ sample, distinct }) => sample.length >= distinct) ? false : undefined;
}

/** The fields that would say which event a row is, if it is one. */
function eventFields(fields: Inferred[]) {
  const ofType = (...types: string[]) => fields.filter(({ field }) => types.includes(field.type) && !field.part);
  const dates = ofType("date").filter((one) => !anyHeader(one, isLifeDateHeader));
  return {
    dates,
    namedDates: dates.filter((one) => anyHeader(one, namesEvent)),
    clocks: fields.filter(isClock),
    amounts: ofType("money", "number").filter((one) => anyHeader(one, isAmountHeader)),
    sums: ofType("money", "number").filter(({ profile }) => share(profile, CENTS) >= 0.7),
    numbers: ofType("code", "number", "phone", "text", "category").filter(
      (one) => anyHeader(one, isEventNumberHeader) && share(one.profile, /^(?:\S{1,8} ){0,2}\S*\d\S*$/) >= 0.8,
    ),
  };
}

function listsEvents(fields: Inferred[], found: ReturnType<typeof eventFields>): boolean {
  const { dates, namedDates, clocks, amounts, sums, numbers } = found;
  const namedNumbers = numbers.filter((one) => anyHeader(one, namesEvent));
  // With no date, and a new number in every row, only the parties can be there twice.
  if (dates.length === 0) return namedNumbers.some(repeats);
  if (namedDates.length + namedNumbers.length > 0) return true;
  if (amounts.length > 0 && dates.some((one) => anyHeader(one, isPlainDateHeader))) return true;
  // Beside contact details or a price, any other date says when the row was written.
  const describes = ({ field, profile }: Inferred) =>
    ["email", "phone", "barcode"].includes(field.type) || field.part === "birth" || PRICE.test(profile.header);
  if (fields.some(describes)) return false;
  const parties = fields.filter(({ field }) => ["name", "organisation", "text", "category"].includes(field.type));
  const most = (some: Inferred[]) => Math.max(0, ...some.map(({ profile }) => profile.distinct));
  const recur = parties.every((one) => variety(one) < 0.6) && most([...dates, ...sums]) > most(parties);
  const toldApart = clocks.length > 0 || dates.some(hasTimes) || numbers.some(repeats);
  const debits = sums.some(({ profile }) => share(profile, /^-/) >= 0.2);
  return (
    amounts.length > 0 ||
    debits ||
    (recur && parties.length > 0) ||
    (toldApart && parties.every((one) => variety(one) < 0.75))
  );
}

/** In tables of events, gives the date, time, number and amount of each the parts that make a difference count. */
export function markEvents(all: Inferred[], tables: number): void {
  const fields = all.filter(({ field }) => isShared(field));
  const found = eventFields(fields);
  if (!listsEvents(fields, found)) return;
  const { dates, namedDates, amounts, sums, numbers } = found;
  const paid = (amounts.length > 0 ? amounts : sums).slice(0, 1);
  // Under a header that says nothing, the event's number is the code that few rows share.
  const isOwnCode = (one: Inferred) =>
    one.field.type === "code" && !one.field.part && variety(one) > 0.6 && !anyHeader(one, namesOwner);
  for (const one of numbers.length > 0 ? numbers : fields.filter(isOwnCode).slice(0, 1)) {
    // Each system numbers its own rows, and such a number differs between duplicates too.
    const own =
      repeats(one) === false && (tables > 1 || !anyHeader(one, namesEvent) || ROW_ID.test(one.profile.header));
    Object.assign(one.field, { type: "code", part: own ? BOOKKEEPING : "event" });
  }
  // Two accounts of one payment may book it on different days, and with opposite signs.
  const part =
    tables > 1 && paid.length > 0 && !dates.some((one) => anyHeader(one, isAttendedHeader)) ? "booked" : "event";
  const plainDates = dates.filter((one) => anyHeader(one, isPlainDateHeader));
  const named = [...namedDates, ...plainDates];
  for (const { field } of named.length > 0 ? named : dates) field.part = part;
  for (const { field } of paid) Object.assign(field, { type: "money", part });
  const [timed] = dates.filter(hasTimes);
  for (const { field } of all.filter(isClock)) {
    field.part = "clock";
    // One table's column of times is compared with the times in the other's dates.
    if (timed) field.columns = field.columns.map((own, table) => (own.length > 0 ? own : timed.field.columns[table]));
  }
}
