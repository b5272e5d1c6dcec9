/**
 * Makes a batch's counted records. They are read in the order of their rows, in which their values lie, since on large
 * tables most of the time goes in waiting for memory.
 */
import { shared } from "../collections/memory.ts";
import { type Runner, stage } from "../stage.ts";
import { type CountedRecords, type Counts, gramStep, withCounts } from "../store/counts.ts";
import { isInformative, MOST_WORDS, NO_VALUE, type Records, type SourceLayout, textEnd } from "../store/records.ts";
import { GRAM_COUNT, GramCounter } from "../text/grams.ts";
import type { Copies } from "./copies.ts";
import { numberWords } from "./number-words.ts";
import type { ParsedRows } from "./parse.ts";

/** What most stages' time is proportional to, from a sample of the records. */
export function charsPerRecord({ cells, textStarts, fieldCount }: Records): number {
  const sample = cells.subarray(0, 200 * fieldCount);
  const chars = sample.reduce((sum, value) => sum + textStarts[value + 1] - textStarts[value], 0);
  return 1 + (chars * fieldCount) / Math.max(1, sample.length);
}

interface CountJob extends Pick<ParsedRows, "cells" | "prints"> {
  records: Records;
  counts: Counts;
  layouts: SourceLayout[];
  /** Each row's record, or -1 if another row stands for it. */
  recordOf: Int32Array;
}

/** Enough for most records, and few enough to stay in the cache. */
const FEW_SLOTS = 256;

/** Gives the function that takes back the repeats of a word within one row, since a record counts once. */
function repeatRemover({ cells, records, counts }: CountJob) {
  const { fieldCount, wordStarts, words } = records;
  // Open addressing. A slot is a word, and then the last row that had it, plus one.
  const slots = new Int32Array(4 << (32 - Math.clz32(fieldCount * MOST_WORDS)));
  const list = new Int32Array(fieldCount * MOST_WORDS);
  return (row: number) => {
    let count = 0;
    for (let cell = row * fieldCount, last = cell + fieldCount; cell < last; cell++) {
      for (let at = wordStarts[cells[cell]], end = wordStarts[cells[cell] + 1]; at < end; at++)
        list[count++] = words[at];
    }
    const mask = (count < FEW_SLOTS / 4 ? 2 * FEW_SLOTS : slots.length) - 1;
    for (let i = 0; i < count; i++) {
      let slot = (list[i] << 1) & mask;
      while (slots[slot + 1] === row + 1 && slots[slot] !== list[i]) slot = (slot + 2) & mask;
      if (slots[slot + 1] === row + 1) Atomics.sub(counts.words, list[i], 1);
      slots[slot] = list[i];
      slots[slot + 1] = row + 1;
    }
  };
}

/** Writes each row's record, and finishes the counts of its words and trigrams. */
export const storeRows = stage("storeRows", (job: CountJob) => {
  const { cells, prints, records, counts, layouts, recordOf } = job;
  const { cells: stored, fieldCount, textStarts, chars, wordStarts, sourceOf, informative } = records;
  const [removeRepeats, counter, step] = [repeatRemover(job), new GramCounter(), gramStep(prints.length)];
  return (from, to) => {
    for (let row = from; row < to; row++) {
      const record = recordOf[row];
      if (record < 0) continue;
      const first = row * fieldCount;
      for (let field = 0; field < fieldCount; field++) stored[record * fieldCount + field] = cells[first + field];
      informative[record] = isInformative(layouts[sourceOf[record]], wordStarts, cells, first) ? 1 : 0;
      removeRepeats(row);
      if ((prints[row] & (step - 1)) !== 0) continue;
      for (let cell = first; cell < first + fieldCount; cell++) {
        counter.add(chars, textStarts[cells[cell]], textEnd(records, cells[cell]), row + 1);
      }
    }
    counter.handOver(counts.grams, step);
  };
});

/** Takes the copies out of the values' counts, and gives `recordOf` with -1 for them. */
function withoutCopies({ cells, counts }: ParsedRows, copies: Copies, fieldCount: number): Int32Array {
  const { rows, rowStarts } = copies;
  const recordOf = shared(Int32Array, rows.length);
  recordOf.set(copies.recordOf);
  for (let record = 0; record + 1 < rowStarts.length; record++) {
    for (let at = rowStarts[record] + 1; at < rowStarts[record + 1]; at++) {
      recordOf[rows[at]] = -1;
      for (let field = 0; field < fieldCount; field++) counts[cells[rows[at] * fieldCount + field]]--;
    }
  }
  counts[NO_VALUE] = 0;
  return recordOf;
}

/** How often each word stands in the records. */
function wordUses({ wordStarts, words }: Records, valueCounts: Int32Array, limit: number): Int32Array {
  const uses = shared(Int32Array, limit);
  for (let value = 0, at = 0; value < valueCounts.length; value++) {
    for (const end = wordStarts[value + 1]; at < end; at++) uses[words[at]] += valueCounts[value];
  }
  return uses;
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
  const recordOf = withoutCopies(parsed, copies, fieldCount);
  const uses = wordUses(records, parsed.counts, limit);
  const counts = { population: size, words: uses, values: parsed.counts, grams: shared(Int32Array, GRAM_COUNT) };
  const micros = charsPerRecord({ ...records, cells }) / 200;
  const job = { cells, prints, records, counts, layouts, recordOf };
  await runner.map(storeRows, job, { doing: "counting words", items: prints.length, micros });
  return withCounts(records, counts);
}
