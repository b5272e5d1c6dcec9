/**
 * Makes a batch's counted records. They are read in the order of their rows, in which their values lie, since on large
 * tables most of the time goes in waiting for memory.
 */

import { shared } from "../collections/memory.ts";
import { type CountedRecords, Counter, type Counts, gramStep, withCounts } from "../records/counts.ts";
import { isInformative, type Records, type SourceLayout } from "../records/records.ts";
import { type Runner, stage } from "../stage.ts";
import { type Copies, firstRow } from "./copies.ts";
import type { Words } from "./number-words.ts";
import type { ParsedRows } from "./parse.ts";

/** What most stages' time is proportional to, from a sample of the records. */
export function charsPerRecord({ cells, textStarts, fieldCount }: Records): number {
  const sample = cells.subarray(0, 200 * fieldCount);
  const chars = sample.reduce((sum, value) => sum + textStarts[value + 1] - textStarts[value], 0);
  return 1 + (chars * fieldCount) / Math.max(1, sample.length);
}

interface StoreJob extends Pick<ParsedRows, "cells" | "prints"> {
  records: Records;
  /** Every word's number is below this. */
  wordLimit: number;
  layouts: SourceLayout[];
  /** Each row's record, or -1 if another row stands for it. */
  recordOf: Int32Array;
  /** The rows that are counted. */
  counted: { from: number; to: number };
}

/** Writes each row's record, and counts it as an index would. A thread's counts are shared, so it gives them only once. */
export const storeRows = stage("storeRows", (job: StoreJob) => {
  const { cells, prints, records, wordLimit, layouts, recordOf, counted } = job;
  const { cells: stored, fieldCount, wordStarts, sourceOf, informative } = records;
  const [byRow, step] = [{ ...records, cells }, gramStep(counted.to - counted.from)];
  const counter = new Counter(wordLimit, records.numbers.length);
  const ungiven = [counter.counts];
  const store = (row: number) => {
    const record = recordOf[row];
    const first = row * fieldCount;
    for (let field = 0; field < fieldCount; field++) stored[record * fieldCount + field] = cells[first + field];
    informative[record] = isInformative(layouts[sourceOf[record]], wordStarts, cells, first) ? 1 : 0;
  };
  return (from, to) => {
    // A loop for each, since each reads other memory.
    for (let row = from; row < to; row++) if (recordOf[row] >= 0) store(row);
    const [first, end] = [Math.max(from, counted.from), Math.min(to, counted.to)];
    for (let row = first; row < end; row++) if (recordOf[row] >= 0) counter.countWords(byRow, row, 1);
    for (let row = first; row < end; row++) {
      if (recordOf[row] >= 0 && (prints[row] & (step - 1)) === 0) counter.countGrams(byRow, row, step);
    }
    return ungiven.splice(0);
  };
});

/** Each thread that takes a batch has counts of its own, which take memory and must be added up. */
const MOST_BATCHES = 8;

function addUp(sum: Counts, more: Counts): Counts {
  for (const kind of ["words", "values", "grams"] as const) addTo(sum[kind], more[kind]);
  return sum;
}

function addTo(sums: Int32Array, more: Int32Array): void {
  for (let i = 0; i < sums.length; i++) sums[i] += more[i];
}

/** With a source to count `only`, the counts are those that an index of that table would have. */
export async function countRecords(
  { values, cells, prints, starts }: ParsedRows,
  { wordLimit, ...words }: Words,
  copies: Copies,
  layouts: SourceLayout[],
  runner: Runner,
  only?: number,
): Promise<CountedRecords> {
  const [size, fieldCount, items] = [copies.rowStarts.length - 1, layouts[0].telling.length, prints.length];
  const records: Records = {
    ...{ ...values, ...words, size, fieldCount, within: layouts.map(({ within }) => within) },
    lists: layouts[0].lists,
    sourceOf: shared(Uint16Array, size),
    informative: shared(Uint8Array, size),
    cells: shared(Int32Array, size * fieldCount),
  };
  for (const [source, start] of starts.entries()) {
    if (start < items) records.sourceOf.fill(source, copies.recordOf[copies.rows[start]]);
  }
  const recordOf = shared(Int32Array, items).fill(-1);
  for (let record = 0; record < size; record++) recordOf[firstRow(copies, record)] = record;
  const counted = only === undefined ? { from: 0, to: items } : { from: starts[only], to: starts[only + 1] };
  const population = only === undefined ? size : records.sourceOf.filter((source) => source === only).length;
  const job = { cells, prints, records, wordLimit, layouts, recordOf, counted };
  const [micros, batch] = [charsPerRecord({ ...records, cells }) / 150, Math.ceil((items + 1) / MOST_BATCHES)];
  const counts = (await runner.map(storeRows, job, { doing: "counting words", items, micros, batch })).flat();
  return withCounts(records, { ...(items > 0 ? counts.reduce(addUp) : new Counter().counts), population });
}
