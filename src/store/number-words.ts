/** Cuts a batch's values into words, and numbers those, on all threads. */

import { shared } from "../collections/memory.ts";
import { type Records, textEnd, type Values } from "../records/records.ts";
import { Vocabulary } from "../records/vocabulary.ts";
import { type Runner, stage } from "../stage.ts";
import { hashWord, wordEnd } from "../text/words.ts";

/** Every word's number is below `wordLimit`. */
export type Words = Pick<Records, "words" | "wordHashes"> & { wordLimit: number };

interface WordJob extends Values, Omit<Words, "wordLimit"> {
  /** Where each word's characters start, and how many they are. */
  starts: Uint32Array;
  lengths: Uint16Array;
}

const cutWords = stage("cutWords", (job: WordJob) => (from, to) => {
  const { chars, textStarts, wordStarts, wordHashes, starts, lengths } = job;
  for (let value = from, word = wordStarts[from]; value < to; value++) {
    for (let at = textStarts[value], limit = textEnd(job, value); at < limit; word++) {
      const end = wordEnd(chars, at, limit);
      wordHashes[word] = hashWord(chars, at, end);
      starts[word] = at;
      lengths[word] = end - at;
      at = end + 1;
    }
  }
});

/** Each shard of the words has a vocabulary of its own. A word's number there and its shard make its number. */
const SHARD_BITS = 2;
const SHARDS = 1 << SHARD_BITS;
const WORDS_AT_ONCE = 512;

/** Gives how many distinct words the shard has. */
const numberShard = stage("numberShard", ({ chars, words, wordHashes, starts, lengths }: WordJob) => (shard) => {
  const vocabulary = new Vocabulary(words.length / SHARDS / 8);
  const [places, hashes] = [new Int32Array(WORDS_AT_ONCE), new Int32Array(WORDS_AT_ONCE)];
  const add = (from: number, to: number) => {
    let count = 0;
    for (let at = from; at < to; at++) {
      places[count] = at;
      hashes[count] = wordHashes[at];
      // Every word is written and only the shard's are kept, since the processor could not predict a branch.
      count += (((wordHashes[at] >>> (32 - SHARD_BITS)) ^ shard) - 1) >>> 31;
    }
    vocabulary.prefetch(hashes, 0, count);
    for (let i = 0; i < count; i++) {
      const at = places[i];
      words[at] = vocabulary.numberOf(chars, starts[at], starts[at] + lengths[at], hashes[i]) * SHARDS + shard;
    }
  };
  // Each shard starts at another place, since threads that write side by side keep taking each other's cache lines.
  const runs = Math.ceil(words.length / WORDS_AT_ONCE);
  for (let run = 0; run < runs; run++) {
    const from = ((run + Math.floor((shard * runs) / SHARDS)) % runs) * WORDS_AT_ONCE;
    add(from, Math.min(words.length, from + WORDS_AT_ONCE));
  }
  return vocabulary.size;
});

export const WORD_STAGES = [cutWords, numberShard];

export async function numberWords(values: Values, runner: Runner): Promise<Words> {
  const items = values.numbers.length;
  const total = values.wordStarts[items];
  const [words, wordHashes] = [shared(Int32Array, total), shared(Int32Array, total)];
  const job = { ...values, words, wordHashes, starts: shared(Uint32Array, total), lengths: shared(Uint16Array, total) };
  const doing = "numbering words";
  await runner.map(cutWords, job, { doing, items, micros: 0.05 + values.chars.length / items / 100 });
  const sizes = await runner.map(numberShard, job, { doing, items: SHARDS, batch: 1, micros: total / SHARDS / 5 });
  return { words, wordHashes, wordLimit: SHARDS * Math.max(...sizes) };
}
