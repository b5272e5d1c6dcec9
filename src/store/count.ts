/**
 * Makes a batch's counted records. They are read in the order of their rows, in which their values lie, since on large
 * tables most of the time goes in waiting for memory.
 */

import { shared } from "../collections/memory.ts";
import { type CountedRecords, Counter, gramStep, withCounts } from "../records/counts.ts";
import { isInformative, type Records, type SourceLayout, textEnd } from "../records/records.ts";
import { pace, type RunOptions } from "../run.ts";
import { type Runner, stage } from "../stage.ts";
import { GramCounter } from "../text/grams.ts";
import { type Copies, firstRow } from "./copies.ts";
import { numberWords } from "./number-words.ts";
import type { ParsedRows } from "./parse.ts";

/** What most stages' time is proportional to, from a sample of the records. */
export function charsPerRecord({ cells, textStarts, fieldCount }: Records): number {
  const sample = cells.subarray(0, 200 * fieldCount);
  const chars = sample.reduce((sum, value) => sum + textStarts[value + 1] - textStarts[value], 0);
  return 1 + (chars * fieldCount) / Math.max(1, sample.length);
}

interface StoreJob extends Pick<ParsedRows, "cells" | "prints"> {
  records: Records;
  grams: Int32Array;
  layouts: SourceLayout[];
  /** Each row's record, or -1 if another row stands for it. */
  recordOf: Int32Array;
}

/** Writes each row's record, and counts its trigrams. */
export const storeRows = stage("storeRows", ({ cells, prints, records, grams, layouts, recordOf }: StoreJob) => {
  const { cells: stored, fieldCount, textStarts, chars, wordStarts, sourceOf, informative } = records;
  const [counter, step] = [new GramCounter(), gramStep(prints.length)];
  return (from, to) => {
    for (let row = from; row < to; row++) {
      const record = recordOf[row];
      if (record < 0) continue;
      const first = row * fieldCount;
      for (let field = 0; field < fieldCount; field++) stored[record * fieldCount + field] = cells[first + field];
      informative[record] = isInformative(layouts[sourceOf[record]], wordStarts, cells, first) ? 1 : 0;
      if ((prints[row] & (step - 1)) !== 0) continue;
      for (let cell = first; cell < first + fieldCount; cell++) {
        counter.add(chars, textStarts[cells[cell]], textEnd(records, cells[cell]), row + 1);
      }
    }
    counter.handOver(grams, step);
  };
});

const ROWS_AT_ONCE = 4096;

/** Counts the words and values of the rows that stand for records, as an index counts each record that it gets. */
async function countWords({ cells, records, recordOf }: StoreJob, counter: Counter, { signal }: RunOptions) {
  const [byRow, step] = [{ ...records, cells }, pace({ signal }, "", recordOf.length)];
  const count = (from: number, to: number) => {
    for (let row = from; row < to; row++) if (recordOf[row] >= 0) counter.countWords(byRow, row, 1);
  };
  for (let from = 0; from < recordOf.length; from += ROWS_AT_ONCE) {
    count(from, Math.min(recordOf.length, from + ROWS_AT_ONCE));
    await step(from);
  }
}

export async function countRecords(
  parsed: ParsedRows,
  copies: Copies,
  layouts: SourceLayout[],
  runner: Runner,
): Promise<CountedRecords> {
  const { values, cells, prints, starts } = parsed;
  const [size, fieldCount] = [copies.rowStarts.length - 1, layouts[0].telling.length];
  const { limit, ...words } = await numberWords(values, runner);
  const records: Records = {
    ...{ ...values, ...words, size, fieldCount, within: layouts.map(({ within }) => within) },
    lists: layouts[0].lists,
    sourceOf: shared(Uint16Array, size),
    informative: shared(Uint8Array, size),
    cells: shared(Int32Array, size * fieldCount),
  };
  for (const [source, start] of starts.entries()) {
    if (start < prints.length) records.sourceOf.fill(source, copies.recordOf[copies.rows[start]]);
  }
  const recordOf = shared(Int32Array, prints.length).fill(-1);
  for (let record = 0; record < size; record++) recordOf[firstRow(copies, record)] = record;
  const counter = new Counter();
  counter.allow(limit, values.numbers.length);
  const job = { cells, prints, records, grams: counter.counts.grams, layouts, recordOf };
  const workload = {
    doing: "counting words",
    items: prints.length,
    micros: charsPerRecord({ ...records, cells }) / 300,
  };
  // This thread counts while the others store.
  await Promise.all([runner.map(storeRows, job, workload), countWords(job, counter, runner.run)]);
  return withCounts(records, counter.counts);
}
