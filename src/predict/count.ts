import { pace } from "../run.ts";
import { type Runner, stage } from "../stage.ts";
import { Counter, type Counts, countGrams } from "../store/counts.ts";
import type { Records } from "../store/records.ts";
import type { Store } from "../store/store.ts";
import { GRAM_COUNT, GramSet } from "../text/grams.ts";

/** What most stages' time is proportional to, from a sample of the records. */
export function charsPerRecord({ cells, textStarts, fieldCount }: Records): number {
  const sample = cells.subarray(0, 200 * fieldCount);
  const chars = sample.reduce((sum, value) => sum + textStarts[value + 1] - textStarts[value], 0);
  return 1 + (chars * fieldCount) / Math.max(1, sample.length);
}

/** Adds a batch's trigrams to the counts that all threads share. */
export const countTrigrams = stage("countTrigrams", ({ records, grams }: { records: Records; grams: Int32Array }) => {
  const [set, own] = [new GramSet(new Uint8Array(0)), new Int32Array(GRAM_COUNT)];
  return (from, to) => {
    for (let record = from; record < to; record++) countGrams(set, records, record, own, 1);
    for (let gram = 0; gram < GRAM_COUNT; gram++) if (own[gram] > 0) Atomics.add(grams, gram, own[gram]);
    own.fill(0);
  };
});

/** Records to count between two turns of the event loop. */
const COUNTED_AT_ONCE = 4096;

function countWords(counter: Counter, records: Records, from: number, to: number): void {
  for (let record = from; record < to; record++) counter.countWords(records, record, 1);
}

/** What `store.count()` gives for a store from which nothing was removed, with the work shared out. */
export async function countStore(store: Store, runner: Runner): Promise<Counts> {
  const { records, size } = store;
  const counter = new Counter();
  counter.allow(store.words.size, store.values.size);
  const step = pace(runner.run, "counting words", size);
  for (let done = 0; done < size; done += COUNTED_AT_ONCE) {
    countWords(counter, records, done, Math.min(size, done + COUNTED_AT_ONCE));
    await step(done);
  }
  const { counts } = counter;
  const workload = { doing: "counting trigrams", items: size, micros: charsPerRecord(records) / 150 };
  await runner.map(countTrigrams, { records, grams: counts.grams }, workload);
  return counts;
}
