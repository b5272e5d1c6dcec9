/** From the cells of tables to numbered values, with each distinct cell parsed once. */
import { combine } from "../collections/hash.ts";
import { Growing, joined, shared, TOUCHED } from "../collections/memory.ts";
import type { Plan } from "../schema/field.ts";
import { byteReader, fieldReaders } from "../schema/normalise.ts";
import type { Reading } from "../schema/reading.ts";
import { type Runner, stage } from "../stage.ts";
import { haveEqualText, MOST_CHARS, NO_VALUE, type SourceLayout, type Values } from "../store/records.ts";
import { eitherNumber, hashValue } from "../store/store.ts";
import { type Column, distinctCount } from "../table/column.ts";
import { findColumn, type Sheet } from "../table/sheet.ts";
import { isSeparator } from "../text/words.ts";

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

export interface ParseJob {
  plan: Plan;
  reading: Reading;
  tables: { sheet: Sheet; source: number }[];
}

/** What a store needs to know of each source. */
export function sourceLayouts({ fields }: Plan, within: readonly boolean[]): SourceLayout[] {
  return within.map((own, source) => {
    const present = fields.filter((field) => (field.columns[source] ?? field.columns[0]).length > 0);
    const onlyCategories = present.every(({ type }) => type === "category");
    const telling = fields.map(({ type }) => onlyCategories || type !== "category");
    return { within: own, fields: present.length, telling };
  });
}

/** Numbers the distinct combinations of the columns' cells, and gives a row that has each. */
function distinctCells(columns: Column[], size: number): { codes: Int32Array; rows: Int32Array } {
  let codes = columns[0]?.codes ?? shared(Int32Array, size);
  let count = columns.length > 0 ? distinctCount(columns[0]) : 1;
  for (const column of columns.slice(1)) {
    const numbers = new Map<number, number>();
    const width = distinctCount(column);
    const combined = codes.map((code, row) => {
      const key = code * width + column.codes[row];
      return numbers.get(key) ?? numbers.set(key, numbers.size).size - 1;
    });
    codes = joined(Int32Array, [combined]);
    count = numbers.size;
  }
  const rows = shared(Int32Array, size > 0 ? count : 0);
  for (let row = size - 1; row >= 0; row--) rows[codes[row]] = row;
  return { codes, rows };
}

/** The distinct cells of one field in one table. They are the values from `first` on. */
interface Cells extends ReturnType<typeof distinctCells> {
  field: number;
  table: number;
  first: number;
}

/** In order of field, so that a field's values stand together. */
function listCells({ plan, reading, tables }: ParseJob): Cells[] {
  let next = NO_VALUE + 1;
  return plan.fields.flatMap((_, field) =>
    tables.map(({ sheet, source }, table) => {
      const { columns: own, extractFrom, fillFrom } = reading.sources[source][field];
      const names = [...own.map(({ column }) => column), ...extractFrom, ...fillFrom];
      const distinct = distinctCells([...new Set(names.flatMap((name) => findColumn(sheet, name) ?? []))], sheet.size);
      next += distinct.rows.length;
      return { ...distinct, field, table, first: next - distinct.rows.length };
    }),
  );
}

function wordCount(chars: Uint16Array, from: number, to: number): number {
  let count = from < to ? 1 : 0;
  for (let at = from, last = Math.min(to, from + MOST_CHARS) - 1; at < last; at++)
    count += Number(isSeparator(chars[at]));
  return count;
}

/** Gives a batch's characters. In place of where each value's text and words start, it writes how long they are. */
const parseValues = stage(
  "parseValues",
  (job: ParseJob & Omit<Values, "chars"> & { lists: Cells[]; failed: Uint8Array }, extensions) => {
    const { plan, reading, tables, lists, textStarts, wordStarts, valueHashes, numbers, failed } = job;
    const readers = tables.map(({ sheet, source }) => fieldReaders(plan, reading, sheet, source, extensions));
    const byteReaders = lists.map(({ field, table }) =>
      byteReader(plan.fields[field], reading.sources[tables[table].source][field], tables[table].sheet),
    );
    const chars = new Growing(Uint16Array);

    const parse = (list: number, from: number, to: number) => {
      const { field, table, first, rows } = lists[list];
      const [read, readBytes] = [readers[table][field], byteReaders[list]];
      for (let value = Math.max(from, first), end = Math.min(to, first + rows.length); value < end; value++) {
        const start = chars.length;
        numbers[value] = Number.NaN;
        if (!readBytes?.(rows[value - first], chars)) {
          const { text, number, unparsed } = read(rows[value - first]);
          chars.reserve(text.length);
          for (let at = 0, { items } = chars; at < text.length; at++) items[start + at] = text.charCodeAt(at);
          chars.length += text.length;
          numbers[value] = number;
          failed[value] = unparsed ? 1 : 0;
        }
        textStarts[value + 1] = chars.length - start;
        wordStarts[value + 1] = wordCount(chars.items, start, chars.length);
        valueHashes[value] = hashValue(chars.items, start, chars.length, field);
      }
    };
    return (from, to) => {
      chars.length = 0;
      for (const list of lists.keys()) parse(list, from, to);
      return chars.toArray();
    };
  },
);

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

async function parseAll(job: ParseJob, lists: Cells[], runner: Runner) {
  const items = lists.reduce((sum, { rows }) => sum + rows.length, NO_VALUE + 1);
  const [textStarts, wordStarts] = [shared(Uint32Array, items + 1), shared(Uint32Array, items + 1)];
  const [numbers, valueHashes] = [shared(Float64Array, items), shared(Int32Array, items)];
  const [values, failed] = [{ textStarts, wordStarts, numbers, valueHashes }, shared(Uint8Array, items)];
  numbers[NO_VALUE] = Number.NaN;
  const bytes = job.tables.flatMap(({ sheet }) => sheet.columns).reduce((sum, { bytes }) => sum + bytes.length, 0);
  const workload = { doing: "normalising", items, micros: 0.3 + bytes / items / 30, callsExtensions: true };
  const chars = joined(Uint16Array, await runner.map(parseValues, { ...job, ...values, lists, failed }, workload));
  for (let value = 0; value < items; value++) {
    textStarts[value + 1] += textStarts[value];
    wordStarts[value + 1] += wordStarts[value];
  }
  return { values: { ...values, chars }, failed };
}

export async function parseRows(job: ParseJob, runner: Runner): Promise<ParsedRows> {
  const [doing, fieldCount] = ["numbering values", job.plan.fields.length];
  const lists = listCells(job);
  const { values, failed } = await parseAll(job, lists, runner);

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
