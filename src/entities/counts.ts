import { sortByKey, where } from "../collections/sorting.ts";
import type { CountedRecords } from "../records/counts.ts";
import { GRAM_COUNT } from "../text/grams.ts";
import { type Entries, fillBuckets } from "./file/buckets.ts";
import type { Connection } from "./file/connection.ts";
import { bytesOf, type Cell, numbersOf } from "./file/sql.ts";
import type { Snapshot } from "./state.ts";

// The file counts words and values by their hashes, so it holds no list of them. The few that share a hash share a count.

/** Trigrams are few enough to be read whole. They are written in blocks, of which most are empty and left out. */
const GRAMS_PER_BLOCK = 256;

export function readGramCounts(db: Connection, counts: Int32Array): void {
  for (const [block, bytes] of db.all<[number, Buffer]>("SELECT block, counts FROM gram_counts")) {
    counts.set(numbersOf(bytes), block * GRAMS_PER_BLOCK);
  }
}

export function saveGramCounts(db: Connection, counts: Int32Array, stored: Int32Array = new Int32Array(GRAM_COUNT)) {
  const changed: Cell[][] = [];
  for (let from = 0; from < GRAM_COUNT; from += GRAMS_PER_BLOCK) {
    const [now, before] = [counts, stored].map((all) => bytesOf(all.subarray(from, from + GRAMS_PER_BLOCK)));
    if (Buffer.compare(now, before) !== 0) changed.push([from / GRAMS_PER_BLOCK, now]);
  }
  return db.put("gram_counts", changed);
}

function byHash(hashes: Int32Array, counts: Int32Array): Entries {
  const held = where(hashes.length, (i) => counts[i] > 0);
  const { keys, payloads } = sortByKey(
    held.map((i) => hashes[i]),
    held.map((i) => counts[i]),
  );
  let size = 0;
  for (let i = 0; i < keys.length; i++) {
    if (size > 0 && keys[size - 1] === keys[i]) payloads[size - 1] += payloads[i];
    else {
      keys[size] = keys[i];
      payloads[size++] = payloads[i];
    }
  }
  return { keys: keys.subarray(0, size), payloads: payloads.subarray(0, size) };
}

/** Fills the empty tables of counts with those of a batch. */
export async function fillCounts({ db, state }: Snapshot, records: CountedRecords): Promise<void> {
  const { counts, words, wordHashes, valueHashes } = records;
  const hashOfWord = new Int32Array(counts.words.length);
  for (let at = 0; at < words.length; at++) hashOfWord[words[at]] = wordHashes[at];
  state.buckets.word_counts = await fillBuckets(db, "word_counts", byHash(hashOfWord, counts.words));
  state.buckets.value_counts = await fillBuckets(db, "value_counts", byHash(valueHashes, counts.values));
  await saveGramCounts(db, counts.grams);
}
