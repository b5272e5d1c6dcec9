import { PREFETCHED, PREFETCHED_AT_ONCE } from "../collections/memory.ts";
import type { CountedRecords } from "./counts.ts";

/** The parts of records that can be prefetched. Words come with their hashes and counts. */
export const [TEXTS, WORDS] = [1, 2];

let values = new Int32Array(0);

/** Reads ahead some parts of the records from..to, or of those at these places in a list. */
export function prefetch(records: CountedRecords, parts: number, from: number, to: number, list?: Int32Array) {
  const { cells, fieldCount, textStarts, chars, wordStarts, words, wordHashes, counts } = records;
  if (values.length < (to - from) * fieldCount) values = new Int32Array(2 * (to - from) * fieldCount);
  const own = values;
  let read = 0;
  let count = 0;
  for (let i = from; list && i < to; i++) read ^= cells[list[i] * fieldCount];
  for (let i = from; i < to; i++) {
    if (list && i > from && list[i] === list[i - 1]) continue;
    for (let cell = (list ? list[i] : i) * fieldCount, end = cell + fieldCount; cell < end; cell++)
      own[count++] = cells[cell];
  }
  if (parts & TEXTS) for (let i = 0; i < count; i++) read ^= textStarts[own[i]] ^ counts.values[own[i]];
  if (parts & TEXTS) for (let i = 0; i < count; i++) read ^= chars[textStarts[own[i]]] ^ chars[textStarts[own[i] + 1]];
  if (parts & WORDS) for (let i = 0; i < count; i++) read ^= wordStarts[own[i]];
  if (parts & WORDS) for (let i = 0; i < count; i++) read ^= words[wordStarts[own[i]]] ^ wordHashes[wordStarts[own[i]]];
  for (let i = 0; parts & WORDS && i < count; i++) {
    for (let at = wordStarts[own[i]]; at < wordStarts[own[i] + 1]; at++)
      read ^= wordHashes[at] ^ counts.words[words[at]];
  }
  PREFETCHED[0] = read;
}

/** To call at each place `at` of a loop that ends before `to`. Now and then it prefetches the next few. */
export function prefetchRun(records: CountedRecords, parts: number, at: number, to: number, list?: Int32Array) {
  if (parts !== 0 && at % PREFETCHED_AT_ONCE === 0)
    prefetch(records, parts, at, Math.min(to, at + PREFETCHED_AT_ONCE), list);
}
