import type { RunOptions } from "../run.ts";
import { type Runner, stage } from "../stage.ts";
import { Counter, type Counts } from "../store/counts.ts";
import { RECORDS_TOUCHED, type Records, textEnd, touchRange } from "../store/records.ts";
import type { Store } from "../store/store.ts";
import { GramCounter } from "../text/grams.ts";

/** What most stages' time is proportional to, from a sample of the records. */
export function charsPerRecord({ cells, textStarts, fieldCount }: Records): number {
  const sample = cells.subarray(0, 200 * fieldCount);
  const chars = sample.reduce((sum, value) => sum + textStarts[value + 1] - textStarts[value], 0);
  return 1 + (chars * fieldCount) / Math.max(1, sample.length);
}

/** Adds a batch's trigrams to the counts that all threads share. */
export const countTrigrams = stage("countTrigrams", ({ records, grams }: { records: Records; grams: Int32Array }) => {
  const counter = new GramCounter();
  const { cells, fieldCount, textStarts, chars } = records;
  return (from, to) => {
    for (let record = from; record < to; record++) {
      if (record % RECORDS_TOUCHED === 0) touchRange(records, record, record + RECORDS_TOUCHED);
      for (let cell = record * fieldCount, end = cell + fieldCount; cell < end; cell++) {
        counter.add(chars, textStarts[cells[cell]], textEnd(records, cells[cell]), record + 1);
      }
    }
    counter.handOver(grams);
  };
});

/** Records to count between two turns of the event loop. */
const COUNTED_AT_ONCE = 16_384;

function countSome(counter: Counter, records: Records, from: number, to: number): void {
  for (let record = from; record < to; record++) counter.countWords(records, record, 1);
}

async function countWords(counter: Counter, records: Records, run: RunOptions): Promise<void> {
  for (let done = 0; done < records.size && !run.signal?.aborted; done += COUNTED_AT_ONCE) {
    countSome(counter, records, done, Math.min(records.size, done + COUNTED_AT_ONCE));
    await new Promise(setImmediate);
  }
  run.signal?.throwIfAborted();
}

/** What `store.count()` gives for a store from which nothing was removed, with the work shared out. */
export async function countStore(store: Store, runner: Runner): Promise<Counts> {
  const { records, size } = store;
  const counter = new Counter();
  counter.allow(store.words.size, store.values.size);
  const workload = { doing: "counting words", items: size, micros: charsPerRecord(records) / 100 };
  // This thread counts the words between its batches of trigrams, so that the others do not wait for it.
  const trigrams = runner.map(countTrigrams, { records, grams: counter.counts.grams }, workload);
  await Promise.all([trigrams, countWords(counter, records, runner.run)]);
  return counter.counts;
}
