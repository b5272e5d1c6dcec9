/** A config's rules, asked of records. Each answer needs only the records named, so a store may hold just those. */

import { NO_VALUE, type Records, valueText } from "../records/records.ts";
import type { Plan } from "../schema/field.ts";
import { metresBetween, pointOf } from "../types/location.ts";

/** A rule that keeps records apart: if they differ in a field at all, or with a `limit` by more than that. */
export interface ApartRule {
  field: number;
  limit?: number;
  isPlace?: boolean;
}

/** The rules, by the numbers of their fields. */
export interface Rules {
  matchIfEqual: number[][];
  apart: ApartRule[];
}

type Cells = Pick<Records, "cells" | "fieldCount">;

export function rulesOf({ fields, rules = {} }: Plan): Rules {
  const { matchIfEqual = [], apartIfDifferent = [], apartIfFurther = {} } = rules;
  const numberOf = (name: string) => fields.findIndex((field) => field.name === name);
  const further = Object.entries(apartIfFurther).map(([name, limit]) => {
    const field = numberOf(name);
    return { field, limit, isPlace: fields[field].type === "location" };
  });
  return {
    matchIfEqual: matchIfEqual.map((names) => names.map(numberOf)),
    apart: [...apartIfDifferent.map((name) => ({ field: numberOf(name) })), ...further],
  };
}

export const kindOf = ({ limit }: ApartRule) => (limit === undefined ? "apartIfDifferent" : "apartIfFurther");

export function valuesIn({ cells, fieldCount }: Cells, record: number, fields: number[]): number[] {
  return fields.map((field) => cells[record * fieldCount + field]);
}

/** The first `matchIfEqual` list on which two records agree. */
export function equalFields({ cells, fieldCount }: Cells, rules: Rules, a: number, b: number): number[] | undefined {
  const agrees = (field: number) =>
    cells[a * fieldCount + field] !== NO_VALUE && cells[a * fieldCount + field] === cells[b * fieldCount + field];
  return rules.matchIfEqual.find((fields) => fields.every(agrees));
}

/** Whether a rule parts two values. One that did not parse has no distance, and so is as good as missing there. */
function parts(records: Records, { limit, isPlace }: ApartRule, x: number, y: number): boolean {
  if (x === y || x === NO_VALUE || y === NO_VALUE) return false;
  if (limit === undefined) return true;
  if (isPlace) {
    const [from, to] = [x, y].map((value) => pointOf(valueText(records, value)));
    return from !== undefined && to !== undefined && metresBetween(from, to) > limit;
  }
  const [first, second] = [records.numbers[x], records.numbers[y]];
  // In binary, 10.6 and 10.1 are a little more than 0.5 apart.
  return Math.abs(first - second) > limit + 4 * Number.EPSILON * (Math.abs(first) + Math.abs(second));
}

/** The first rule that keeps two records apart. */
export function partingRule(records: Records, rules: Rules, a: number, b: number): ApartRule | undefined {
  const { cells, fieldCount } = records;
  return rules.apart.find((rule) =>
    parts(records, rule, cells[a * fieldCount + rule.field], cells[b * fieldCount + rule.field]),
  );
}

/** For each rule that keeps records apart, enough of a cluster's values to test any other against. */
export type Extent = readonly (readonly number[])[];

/** Holds whole clusters to the rules that keep records apart. */
export class Extents {
  constructor(
    private readonly records: Records,
    private readonly rules: ApartRule[],
  ) {}

  of(record: number): Extent {
    const { cells, fieldCount, numbers } = this.records;
    return this.rules.map(({ field, limit, isPlace }) => {
      const value = cells[record * fieldCount + field];
      return value === NO_VALUE || (limit !== undefined && !isPlace && Number.isNaN(numbers[value])) ? [] : [value];
    });
  }

  /** Whether two clusters must stay apart. */
  clash(first: Extent, second: Extent): boolean {
    return this.rules.some((rule, at) =>
      first[at].some((x) => second[at].some((y) => parts(this.records, rule, x, y))),
    );
  }

  /** Of two clusters once they are one. Two values differ from any other, and the least and greatest are the furthest. */
  joined(first: Extent, second: Extent): Extent {
    const { numbers } = this.records;
    return this.rules.map(({ limit, isPlace }, at) => {
      const all = [...new Set([...first[at], ...second[at]])];
      if (isPlace || all.length <= 2) return all;
      return limit === undefined
        ? all.slice(0, 2)
        : all.sort((x, y) => numbers[x] - numbers[y]).toSpliced(1, all.length - 2);
    });
  }
}

/** What `findJoins` takes as `extents`. */
export const extentsOf = (records: Records, { apart }: Rules): Extents | undefined =>
  apart.length > 0 ? new Extents(records, apart) : undefined;

/** Whether a rule decides the pair, either way, so that nobody need be asked about it. */
export const isRuled = (records: Records, rules: Rules, a: number, b: number): boolean =>
  (equalFields(records, rules, a, b) ?? partingRule(records, rules, a, b)) !== undefined;
