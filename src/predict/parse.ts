import { Growing, shared } from "../collections/memory.ts";
import { pace } from "../run.ts";
import type { Plan } from "../schema/field.ts";
import { fieldReaders } from "../schema/normalise.ts";
import type { Reading } from "../schema/reading.ts";
import { type Runner, stage } from "../stage.ts";
import { hashValue, type SourceLayout, type Store } from "../store/store.ts";
import { type Column, distinctCount } from "../table/column.ts";
import { findColumn, type Sheet } from "../table/table.ts";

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

interface ParseJob {
  plan: Plan;
  reading: Reading;
  sheet: Sheet;
  source: number;
  /** For each field, a row for each of its distinct values. The items of the job are these, field after field. */
  rows: Int32Array[];
}

/** Normalises distinct values. Value `i` of a batch is `chars[starts[i] .. starts[i + 1]]`. */
export const parseValues = stage("parseValues", ({ plan, reading, sheet, source, rows }: ParseJob, extensions) => {
  const readers = fieldReaders(plan, reading, sheet, source, extensions);
  return (from, to) => {
    const size = to - from;
    const chars = new Growing(Uint16Array, 16 * size);
    const [starts, hashes] = [new Uint32Array(size + 1), new Int32Array(size)];
    const [numbers, unparsed] = [new Float64Array(size), new Uint8Array(size)];
    for (let i = 0, field = 0, place = from; i < size; i++, place++) {
      while (place >= rows[field].length) place -= rows[field++].length;
      const value = readers[field](rows[field][place]);
      const { text } = value;
      chars.reserve(text.length);
      const { items, length } = chars;
      for (let at = 0; at < text.length; at++) items[length + at] = text.charCodeAt(at);
      chars.length += text.length;
      starts[i + 1] = chars.length;
      hashes[i] = hashValue(items, length, chars.length, field);
      numbers[i] = value.number;
      unparsed[i] = Number(value.unparsed);
    }
    return { chars: chars.items, starts, hashes, numbers, unparsed };
  };
});

/**
 * Parses each distinct value of a table once, and adds it to the store. Gives the values of each row, `fieldCount` to a
 * row, and by field how many rows had one that did not fit its type.
 */
export async function addValues(store: Store, job: Omit<ParseJob, "rows">, runner: Runner) {
  const { plan, reading, sheet, source } = job;
  const { fieldCount } = store;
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
  const workload = { doing: `normalising ${sheet.name}`, items, micros, callsExtensions: true };
  const batches = await runner.map(parseValues, { ...job, rows }, workload);

  const [values, isUnparsed] = [new Int32Array(items), new Uint8Array(items)];
  const step = pace(runner.run, workload.doing, items);
  let [item, field, fieldEnd] = [0, 0, rows[0].length];
  for (let batch = batches.shift(); batch; batch = batches.shift()) {
    const { chars, starts, hashes, numbers } = batch;
    isUnparsed.set(batch.unparsed, item);
    for (let i = 0; i < hashes.length; i++, item++) {
      while (item >= fieldEnd) fieldEnd += rows[++field].length;
      values[item] = store.addValue(field, chars, starts[i], starts[i + 1], numbers[i], hashes[i]);
    }
    await step(item);
  }

  const cells = new Int32Array(sheet.size * fieldCount);
  let first = 0;
  const unparsed = fields.map(({ codes, rows }, field) => {
    let count = 0;
    for (let row = 0; row < codes.length; row++) {
      cells[row * fieldCount + field] = values[first + codes[row]];
      count += isUnparsed[first + codes[row]];
    }
    first += rows.length;
    return count;
  });
  return { cells, unparsed };
}
