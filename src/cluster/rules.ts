/** A config's rules, asked of records. Each answer needs only the records named, so a store may hold just those. */

import { NO_VALUE, type Records } from "../records/records.ts";
import type { Plan } from "../schema/field.ts";

/** The rules, by the numbers of their fields. */
export interface Rules {
  matchIfEqual: number[][];
  apartIfDifferent: number[];
}

type Cells = Pick<Records, "cells" | "fieldCount">;

export function rulesOf({ fields, rules }: Plan): Rules {
  const numbers = (names: string[] = []) => names.map((name) => fields.findIndex((field) => field.name === name));
  return { matchIfEqual: (rules?.matchIfEqual ?? []).map(numbers), apartIfDifferent: numbers(rules?.apartIfDifferent) };
}

export function valuesIn({ cells, fieldCount }: Cells, record: number, fields: number[]): number[] {
  return fields.map((field) => cells[record * fieldCount + field]);
}

/** The first `matchIfEqual` list on which two records agree. */
export function equalFields({ cells, fieldCount }: Cells, rules: Rules, a: number, b: number): number[] | undefined {
  const agrees = (field: number) =>
    cells[a * fieldCount + field] !== NO_VALUE && cells[a * fieldCount + field] === cells[b * fieldCount + field];
  return rules.matchIfEqual.find((fields) => fields.every(agrees));
}

/** The first `apartIfDifferent` field in which two records differ. */
export function partingField({ cells, fieldCount }: Cells, rules: Rules, a: number, b: number): number | undefined {
  return rules.apartIfDifferent.find((field) => differ(cells[a * fieldCount + field], cells[b * fieldCount + field]));
}

/** What a cluster holds where labels have joined different values. It differs from any value. */
const SEVERAL = -1;

const differ = (x: number, y: number) => x !== NO_VALUE && y !== NO_VALUE && (x !== y || x === SEVERAL);

/** Whether two clusters must stay apart, given the values of each in the `apartIfDifferent` fields. */
export function clash(first: readonly number[], second: readonly number[]): boolean {
  return first.some((value, at) => differ(value, second[at]));
}

/** The values of two clusters once they are one. */
export function joinedValues(first: readonly number[], second: readonly number[]): number[] {
  return first.map((value, at) => (differ(value, second[at]) ? SEVERAL : value === NO_VALUE ? second[at] : value));
}

/** What `findJoins` takes as `apartValues`. */
export function apartValues(records: Cells, { apartIfDifferent }: Rules): ((record: number) => number[]) | undefined {
  return apartIfDifferent.length > 0 ? (record) => valuesIn(records, record, apartIfDifferent) : undefined;
}

/** Whether a rule decides the pair, either way, so that nobody need be asked about it. */
export const isRuled = (records: Records, rules: Rules, a: number, b: number): boolean =>
  (equalFields(records, rules, a, b) ?? partingField(records, rules, a, b)) !== undefined;
