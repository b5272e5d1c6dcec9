/** Reads the columns that merging orders by or adds up. */
import { type RunOptions, warn } from "../run.ts";
import type { Plan, Scale } from "../schema/field.ts";
import { decideScale, usedColumns } from "../schema/merging.ts";
import { isSameName, missingIn } from "../schema/named.ts";
import { type Column, distinctCount, valueReader } from "../table/column.ts";
import type { Dataset } from "../table/dataset.ts";
import { placeOf } from "../table/sheet.ts";
import { fold, foldLetters } from "../text/fold.ts";
import { clockIn } from "../text/times.ts";
import { FIELD_TYPES } from "../types/index.ts";
import { isMissingMarker } from "../types/parsing/markers.ts";
import { counted, quoted } from "../wording.ts";

export interface Measured {
  scale: Scale;
  /** An amount, or days since 1970 with their fraction. NaN for what is missing or cannot be read. */
  at(row: number): number;
}

const DAY = 86_400;
const ZONE = /:\d\d(?:[.,]\d+)? ?([+-])(\d\d):?(\d\d)?$/;

/** Of two rows of one day the later is the newer, so here a time counts, and its zone. */
function secondsIn(text: string): number {
  const [, sign = "+", hours = 0, minutes = 0] = ZONE.exec(text) ?? [];
  const fraction = Number(/:\d\d(\.\d+)/.exec(text)?.[1] ?? 0);
  return (clockIn(text) || 0) + fraction - Number(`${sign}1`) * (3600 * Number(hours) + 60 * Number(minutes));
}

/** Gives each distinct value's number, and says which are there but cannot be read. */
function measureValues(column: Column, scale: Scale, missing: string[]) {
  const [read, { parse, placeholder }] = [valueReader(column), FIELD_TYPES[scale.type]];
  const numbers = new Float64Array(distinctCount(column)).fill(Number.NaN);
  const isUnread = new Uint8Array(numbers.length);
  for (let code = 0; code < numbers.length; code++) {
    const cell = read(code).trim();
    if (cell === "" || isMissingMarker(cell) || missing.includes(fold(cell))) continue;
    const { text, number } = parse(cell, scale);
    if (scale.type !== "date") numbers[code] = number;
    else if (text === "" || placeholder?.test(text)) continue;
    else numbers[code] = number + secondsIn(foldLetters(cell)) / DAY;
    isUnread[code] = Number(Number.isNaN(numbers[code]) && text !== "");
  }
  return { numbers, isUnread };
}

const FATES = {
  date: ["date", "Those rows count as the oldest. Correct them"],
  amount: ["amount", "They are left out of the sums. Correct them"],
};

/** By column, for those that need it. With `isPart`, the rows at hand are too few to show how a column is written. */
export function measureColumns(
  { sources }: Dataset,
  plan: Plan,
  isPart: boolean,
  run: RunOptions,
): Map<Column, Measured> {
  const measured = new Map<Column, Measured>();
  for (const { source, column, use, others } of usedColumns(plan, sources)) {
    const { name, sheet } = source;
    const place = `the column ${quoted(column.name)} of ${sheet.name}`;
    const kept = isPart ? (plan.merge?.scales?.filter((one) => isSameName(one.column, column.name)) ?? []) : [];
    const decided = kept.length > 0 ? undefined : decideScale(column, use, plan, others);
    const scale = kept.find((one) => one.source === name) ?? kept.at(0) ?? decided?.scale;
    if (!scale) continue;
    if (decided?.doubt)
      warn(run, `For merging, nothing in ${place} shows ${decided.doubt} for it as a field in a config.`);
    const { numbers, isUnread } = measureValues(column, scale, missingIn(plan, column.name).map(fold));
    measured.set(column, { scale, at: (row) => numbers[column.codes[row]] });
    const first = column.codes.findIndex((code) => isUnread[code] === 1);
    if (first < 0 || use === "either") continue;
    const [count, [kind, fate]] = [column.codes.filter((code) => isUnread[code] === 1).length, FATES[use]];
    const example = `${quoted(valueReader(column)(column.codes[first]))} on ${placeOf(sheet, first)}`;
    warn(
      run,
      `In ${place}, ${counted(count, kind)} cannot be read, such as ${example}. ${fate}, or list them under "missing" in a config.`,
    );
  }
  return measured;
}
