/** From the rows of tables to numbered values, on all threads. */
import { combine } from "../collections/hash.ts";
import { shared, TOUCHED } from "../collections/memory.ts";
import { listFields, type Plan } from "../schema/field.ts";
import { type Runner, stage } from "../stage.ts";
import { haveEqualText, NO_VALUE, type SourceLayout, type Values } from "../store/records.ts";
import { eitherNumber } from "../store/store.ts";
import { type Cells, type ParseJob, parseCells, parseValues } from "./parse-cells.ts";

/** The rows of some tables, end to end. Of several values that are equal, the cells name only the first. */
export interface ParsedRows {
  values: Values;
  /** How many rows have each value. */
  counts: Int32Array;
  /** `fieldCount` to a row. */
  cells: Int32Array;
  /** Each row's fingerprint. */
  prints: Int32Array;
  /** Table `i` has the rows `starts[i] .. starts[i + 1]`. */
  starts: number[];
  /** By field, how many rows had a value that did not fit its type. */
  unparsed: number[];
}

/** What a store needs to know of each source. */
export function sourceLayouts({ fields }: Plan, within: readonly boolean[]): SourceLayout[] {
  return within.map((own, source) => {
    const present = fields.filter((field) => (field.columns[source] ?? field.columns[0]).length > 0);
    const onlyCategories = present.every(({ type }) => type === "category");
    const telling = fields.map(({ type }) => onlyCategories || type !== "category");
    return { within: own, fields: present.length, telling, lists: listFields(fields) };
  });
}

const VALUES_TOUCHED = 64;

/** For each of the values from..to, writes the first that equals it. An empty one stays NO_VALUE. */
function findFirsts(values: Values, from: number, to: number, firsts: Int32Array): void {
  const { valueHashes, textStarts, numbers } = values;
  // A slot's low bits are a value's place plus one, its others are those of the hash, and zero is free.
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(1.5 * (to - from) + 2)));
  const mask = slots.length - 1;
  for (let value = from; value < to; value++) {
    if (value % VALUES_TOUCHED === 0) {
      let read = 0;
      for (let next = value, end = Math.min(to, value + VALUES_TOUCHED); next < end; next++) {
        read ^= slots[valueHashes[next] & mask];
      }
      TOUCHED[0] = read;
    }
    if (textStarts[value] === textStarts[value + 1]) continue;
    const hash = valueHashes[value];
    for (let slot = hash & mask; firsts[value] === NO_VALUE; slot = (slot + 1) & mask) {
      if (slots[slot] === 0) slots[slot] = (hash & ~mask) | (value - from + 1);
      const other = from + (slots[slot] & mask) - 1;
      if (other === value) firsts[value] = value;
      else if (((slots[slot] ^ hash) & ~mask) === 0 && haveEqualText(values, value, other)) {
        firsts[value] = other;
        numbers[other] = eitherNumber(numbers[other], numbers[value]);
      }
    }
  }
}

interface CountJob extends Pick<ParsedRows, "values" | "counts"> {
  lists: Cells[];
  firsts: Int32Array;
  failed: Uint8Array;
}

/** Finds which of a field's values are equal, and counts their rows. Gives how many rows did not parse. */
const countValues = stage("countValues", ({ values, lists, firsts, failed, counts }: CountJob) => (field) => {
  const own = lists.filter((list) => list.field === field);
  const from = own[0]?.first ?? 0;
  const to = own.reduce((sum, { rows }) => sum + rows.length, from);
  findFirsts(values, from, to, firsts);
  for (const { codes, first } of own) for (let row = 0; row < codes.length; row++) counts[first + codes[row]]++;
  let unparsed = 0;
  for (let value = from; value < to; value++) {
    unparsed += failed[value] * counts[value];
    if (firsts[value] === value) continue;
    if (firsts[value] !== NO_VALUE) counts[firsts[value]] += counts[value];
    counts[value] = 0;
  }
  return unparsed;
});

interface FillJob extends Pick<ParsedRows, "cells" | "prints"> {
  /** One table's, by field. */
  lists: Cells[];
  firsts: Int32Array;
  valueHashes: Int32Array;
}

/** Writes the cells and fingerprints of some rows, a field at a time. */
const fillCells = stage("fillCells", ({ lists, firsts, valueHashes, cells, prints }: FillJob) => (from, to) => {
  const { length } = lists;
  for (const { codes, first, field } of lists) {
    for (let row = from; row < to; row++) {
      const value = firsts[first + codes[row]];
      cells[row * length + field] = value;
      if (value !== NO_VALUE) prints[row] = combine(prints[row], valueHashes[value]);
    }
  }
});

export const PARSING_STAGES = [parseValues, countValues, fillCells];

export async function parseRows(job: ParseJob, runner: Runner): Promise<ParsedRows> {
  const [doing, fieldCount] = ["numbering values", job.plan.fields.length];
  const { values, lists, failed } = await parseCells(job, runner);

  const [firsts, counts] = [shared(Int32Array, failed.length), shared(Int32Array, failed.length)];
  const byField = { doing, items: fieldCount, batch: 1, micros: firsts.length / fieldCount / 10 };
  const unparsed = await runner.map(countValues, { values, lists, firsts, failed, counts }, byField);

  const starts = [0];
  for (const { sheet } of job.tables) starts.push(starts[starts.length - 1] + sheet.size);
  const size = starts[job.tables.length];
  const [cells, prints] = [shared(Int32Array, size * fieldCount), shared(Int32Array, size)];
  for (const [table, { sheet }] of job.tables.entries()) {
    const own = { cells: cells.subarray(starts[table] * fieldCount), prints: prints.subarray(starts[table]) };
    const { valueHashes } = values;
    const filling = { ...own, lists: lists.filter((list) => list.table === table), firsts, valueHashes };
    await runner.map(fillCells, filling, { doing, items: sheet.size, micros: fieldCount / 8 });
  }
  return { values, counts, cells, prints, starts, unparsed };
}
