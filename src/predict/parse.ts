import { Growing, shared } from "../collections/memory.ts";
import { pace } from "../run.ts";
import type { Plan } from "../schema/field.ts";
import { fieldReaders } from "../schema/normalise.ts";
import type { Reading } from "../schema/reading.ts";
import { type Runner, stage } from "../stage.ts";
import { hashValue, type SourceLayout, type Store } from "../store/store.ts";
import { type Column, distinctCount } from "../table/column.ts";
import { findColumn, type Sheet } from "../table/sheet.ts";
import { isSeparator } from "../text/words.ts";
import { orderRows, ROWS_TOUCHED } from "./copies.ts";
import { type ParsedBatch, ValueLoader } from "./value-loader.ts";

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
  let codes = columns[0]?.codes ?? new Int32Array(size);
  let count = columns.length > 0 ? distinctCount(columns[0]) : 1;
  for (const column of columns.slice(1)) {
    const numbers = new Map<number, number>();
    const width = distinctCount(column);
    codes = codes.map((code, row) => {
      const key = code * width + column.codes[row];
      return numbers.get(key) ?? numbers.set(key, numbers.size).size - 1;
    });
    count = numbers.size;
  }
  const rows = shared(Int32Array, size > 0 ? count : 0);
  for (let row = size - 1; row >= 0; row--) rows[codes[row]] = row;
  return { codes, rows };
}

/** How long a batch should take, and how many rows to store between two turns of the event loop. */
const PARSED_MICROS = 12_000;
const ROWS_AT_ONCE = 4096;

interface ParseJob {
  plan: Plan;
  reading: Reading;
  sheet: Sheet;
  source: number;
  /** For each field, a row for each of its distinct values. The items of the job are these, field after field. */
  rows: Int32Array[];
}

/** Normalises distinct cells. */
export const parseValues = stage("parseValues", ({ plan, reading, sheet, source, rows }: ParseJob, extensions) => {
  const readers = fieldReaders(plan, reading, sheet, source, extensions);
  const chars = new Growing(Uint16Array);
  return (from, to): ParsedBatch => {
    const size = to - from;
    const [starts, hashes] = [new Uint32Array(size + 1), new Int32Array(size)];
    const [numbers, unparsed] = [new Float64Array(size), new Uint8Array(size)];
    let separators = 0;
    chars.length = 0;
    for (let i = 0, field = 0, place = from; i < size; i++, place++) {
      while (place >= rows[field].length) place -= rows[field++].length;
      const value = readers[field](rows[field][place]);
      const { text } = value;
      chars.reserve(text.length);
      const { items, length } = chars;
      for (let at = 0; at < text.length; at++) {
        items[length + at] = text.charCodeAt(at);
        if (isSeparator(items[length + at])) separators++;
      }
      chars.length += text.length;
      starts[i + 1] = chars.length;
      hashes[i] = hashValue(items, length, chars.length, field);
      numbers[i] = value.number;
      unparsed[i] = value.unparsed ? 1 : 0;
    }
    return { chars: chars.toArray(), starts, hashes, numbers, unparsed, words: size + separators };
  };
});

/**
 * Parses each distinct value of a table once, and adds it to the store. Gives the values of each row, `fieldCount` to a
 * row, the rows' order by fingerprint, and by field how many rows had a value that did not fit its type.
 */
export async function addValues(store: Store, job: Omit<ParseJob, "rows">, runner: Runner) {
  const { plan, reading, sheet, source } = job;
  const fields = plan.fields.map((_, field) => {
    const { columns: own, extractFrom, fillFrom } = reading.sources[source][field];
    const columns = [...own.map(({ column }) => column), ...extractFrom, ...fillFrom].flatMap(
      (name) => findColumn(sheet, name) ?? [],
    );
    return distinctCells([...new Set(columns)], sheet.size);
  });
  const rows = fields.map((field) => field.rows);
  const items = rows.reduce((sum, { length }) => sum + length, 0);
  const bytes = sheet.columns.reduce((sum, column) => sum + column.bytes.length, 0);
  const micros = 0.5 + bytes / Math.max(1, items) / 20;
  // A power of two, so that finding an item's batch takes no division.
  const batchBits = Math.max(0, Math.round(Math.log2(PARSED_MICROS / micros)));
  const workload = { doing: `normalising ${sheet.name}`, items, micros, batch: 2 ** batchBits, callsExtensions: true };
  const loader = new ValueLoader(store, await runner.map(parseValues, { ...job, rows }, workload), batchBits);

  const { cells, unparsed } = loader.itemsOf(fields, sheet.size);
  const order = orderRows(loader.hashes, cells, store.fieldCount);
  const step = pace(runner.run, `storing ${sheet.name}`, sheet.size);
  for (let from = 0; from < sheet.size; from += ROWS_TOUCHED) {
    loader.load(cells, order.payloads, from, Math.min(sheet.size, from + ROWS_TOUCHED));
    if (from % ROWS_AT_ONCE === 0) await step(from);
  }
  return { cells, order, unparsed };
}
