/** From the cells of tables to normalised texts, on all threads. */

import { Growing, joined, shared } from "../collections/memory.ts";
import { MOST_CHARS, NO_VALUE, type Values } from "../records/records.ts";
import { hashValue } from "../records/vocabulary.ts";
import type { Plan } from "../schema/field.ts";
import { byteReader, fieldReaders } from "../schema/normalise.ts";
import type { Reading } from "../schema/reading.ts";
import { type Runner, stage } from "../stage.ts";
import { type Column, distinctCount } from "../table/column.ts";
import { findColumn, type Sheet } from "../table/sheet.ts";
import { isSeparator } from "../text/words.ts";

export interface ParseJob {
  plan: Plan;
  reading: Reading;
  tables: { sheet: Sheet; source: number }[];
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
export interface Cells extends ReturnType<typeof distinctCells> {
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
export const parseValues = stage(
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

/** Parses each distinct cell once. `failed` is 1 for each value that did not fit its type. */
export async function parseCells(job: ParseJob, runner: Runner) {
  const lists = listCells(job);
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
  return { values: { ...values, chars }, lists, failed };
}
