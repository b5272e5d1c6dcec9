/** From the rows of tables to numbered values, on all threads. */
import { combine } from "../collections/hash.ts";
import { HashTable } from "../collections/hash-table.ts";
import { PREFETCHED_AT_ONCE, shared } from "../collections/memory.ts";
import { haveEqualText, NO_VALUE, type SourceLayout, type Values } from "../records/records.ts";
import { listFields, type Plan } from "../schema/field.ts";
import { type Runner, stage } from "../stage.ts";
import { type Cells, type ParseJob, parseCells, parseValues } from "./parse-cells.ts";
import { eitherNumber } from "./store.ts";

/** The rows of some tables, end to end. Of several values that are equal, the cells name only the first. */
export interface ParsedRows {
  values: Values;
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

/** For each of the values from..to, writes the first that equals it. An empty one stays NO_VALUE. */
function findFirsts(values: Values, from: number, to: number, firsts: Int32Array): void {
  const { valueHashes, textStarts, numbers } = values;
  const table = new HashTable(to - from);
  let value = from;
  const isSame = (other: number) => haveEqualText(values, value, other);
  for (; value < to; value++) {
    if (value % PREFETCHED_AT_ONCE === 0) table.prefetch(valueHashes, value, Math.min(to, value + PREFETCHED_AT_ONCE));
    if (textStarts[value] === textStarts[value + 1]) continue;
    const first = table.add(valueHashes[value], value, isSame);
    firsts[value] = first;
    numbers[first] = eitherNumber(numbers[first], numbers[value]);
  }
}

interface NumberJob {
  values: Values;
  lists: Cells[];
  firsts: Int32Array;
  failed: Uint8Array;
}

/** Finds which of a field's values are equal. Gives how many rows did not parse. */
const numberValues = stage("numberValues", ({ values, lists, firsts, failed }: NumberJob) => (field) => {
  const own = lists.filter((list) => list.field === field);
  const from = own[0]?.first ?? 0;
  const to = own.reduce((sum, { rows }) => sum + rows.length, from);
  findFirsts(values, from, to, firsts);
  let unparsed = 0;
  if (!failed.subarray(from, to).includes(1)) return unparsed;
  for (const { codes, first } of own)
    for (let row = 0; row < codes.length; row++) unparsed += failed[first + codes[row]];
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

export const PARSING_STAGES = [parseValues, numberValues, fillCells];

export async function parseRows(job: ParseJob, runner: Runner): Promise<ParsedRows> {
  const [doing, fieldCount] = ["numbering values", job.plan.fields.length];
  const { values, lists, failed } = await parseCells(job, runner);

  const firsts = shared(Int32Array, failed.length);
  const byField = { doing, items: fieldCount, batch: 1, micros: firsts.length / fieldCount / 10 };
  const unparsed = await runner.map(numberValues, { values, lists, firsts, failed }, byField);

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
  return { values, cells, prints, starts, unparsed };
}
