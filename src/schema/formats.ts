/** Decides how a column writes its dates and numbers. */
import type { Column } from "../table/column.ts";
import { foldLetters } from "../text/fold.ts";
import { impliedMark, isAmbiguous } from "../text/numbers.ts";
import { dayIn, LIKELY_SERIAL } from "../types/date.ts";
import { FIELD_TYPES } from "../types/index.ts";
import type { DateOrder } from "../types/parsing/dates.ts";
import { commonest, type Profile, profileColumn, share } from "../types/profile.ts";
import { DEFAULT_FORMAT, type Format } from "../types/type.ts";
import { quoted } from "../wording.ts";
import type { Field } from "./field.ts";

/** One value can settle a format, so the sample is larger than for inference. */
const SAMPLE_SIZE = 20_000;

/** A format, and what a warning should say if it is a guess. */
export interface Decision {
  format: Format;
  doubt?: string;
}

/** The share of values that must contradict a config before a column is read its own way. */
const CLEAR_EVIDENCE = 0.1;

/** What the values imply, or what the config says. One setting serves both tables, so it yields to clear evidence. */
function settle<T extends string>(profile: Profile, implied: (cell: string) => T | undefined, configured?: T) {
  const [seen, evidence] = commonest(profile, implied);
  return evidence >= CLEAR_EVIDENCE ? seen : (configured ?? seen);
}

/** Nobody writes the day before the month in such a date. */
const YEAR_FIRST = /^(?:1[4-9]|20)\d\d-(?:0[1-9]|1[0-2])-\d\d$/;

function impliedOrder(cell: string): DateOrder | undefined {
  if (YEAR_FIRST.test(cell)) return undefined;
  const [dayFirst, monthFirst] = [dayIn(cell, "dmy"), dayIn(cell, "mdy")].map((day) => !Number.isNaN(day));
  if (dayFirst === monthFirst) return undefined;
  return dayFirst ? "dmy" : "mdy";
}

/** The order in which more of a column's dates are also among those that other columns write unmistakably. */
function orderByOverlap(profile: Profile, others: Column[]): DateOrder {
  const days = new Set<number>();
  for (const other of others) {
    const theirs = profileColumn(other, SAMPLE_SIZE);
    const order = settle(theirs, impliedOrder) ?? "dmy";
    for (const { cell } of theirs.sample) days.add(dayIn(cell, order));
  }
  days.delete(Number.NaN);
  const overlap = (order: DateOrder) => share(profile, (cell) => days.has(dayIn(cell, order)));
  return overlap("mdy") > overlap("dmy") ? "mdy" : "dmy";
}

function decideDates(field: Field, profile: Profile, others: Column[]): Decision {
  const serials = share(profile, LIKELY_SERIAL) > share(profile, /^\d{1,4}$/) / 2;
  const decided = settle(profile, impliedOrder, field.dateOrder);
  const twoWays = profile.sample.find(
    ({ cell }) => !YEAR_FIRST.test(cell) && Math.abs(dayIn(cell, "dmy") - dayIn(cell, "mdy")) > 0,
  );
  if (decided || !twoWays) return { format: { ...DEFAULT_FORMAT, serials, dateOrder: decided ?? "dmy" } };
  const dateOrder = orderByOverlap(profile, others);
  const doubt =
    `whether the day or the month comes first, as in ${quoted(twoWays.cell)}. ` +
    `It is read ${dateOrder === "dmy" ? "day" : "month"} first. Set "dateOrder" to "dmy" or "mdy"`;
  return { format: { ...DEFAULT_FORMAT, serials, dateOrder }, doubt };
}

/** The number in a cell, without its currency or unit. */
function numeral(cell: string): string {
  return /\d(?:[\d.,' ]{0,40}\d)?/.exec(foldLetters(cell))?.[0] ?? "";
}

function decideNumbers(field: Field, profile: Profile): Decision {
  const decided = settle(profile, (cell) => impliedMark(numeral(cell)), field.decimal);
  const twoWays = profile.sample.find(({ cell }) => isAmbiguous(numeral(cell)));
  // Hardly any currency has three decimals, so in money such a mark groups thousands.
  const guess = field.type === "money" && twoWays && numeral(twoWays.cell).includes(".") ? "," : ".";
  const format: Format = {
    ...DEFAULT_FORMAT,
    decimal: decided ?? guess,
    ...(field.unit && { unit: field.unit, bareUnit: profile.unit }),
  };
  if (decided || !twoWays) return { format };
  const doubt =
    `whether the mark in ${quoted(twoWays.cell)} starts a fraction or groups thousands. ` +
    `The decimal mark is taken to be "${guess}". Set "decimal" to "." or ","`;
  return { format, doubt };
}

/** The format that a config alone gives, for values taken out of other text. */
export function configuredFormat({ decimal = ".", dateOrder = "dmy", unit, part }: Field): Format {
  return { decimal, dateOrder, serials: false, ...(unit && { unit }), ...(part && { part }) };
}

/** Decides one column's format. `others` are the field's other columns, in either table. */
export function decideFormat(field: Field, column: Column, others: Column[]): Decision {
  const { kind } = FIELD_TYPES[field.type];
  const decide = kind === "date" ? decideDates : kind === "number" ? decideNumbers : undefined;
  const decision = decide?.(field, profileColumn(column, SAMPLE_SIZE), others) ?? { format: DEFAULT_FORMAT };
  return field.part ? { ...decision, format: { ...decision.format, part: field.part } } : decision;
}
