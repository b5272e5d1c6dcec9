import { listPlainTokens, MOST_PLAIN_WORDS, type TokenWeight } from "../features/tokens.ts";
import type { Records } from "../store/records.ts";
import { hashWord } from "../store/store.ts";
import { charsOf } from "../text/words.ts";

/** Gives the function from a pair to what its words add in a screen. They go by their hashes, which is near enough there. */
export function wordWeigher(records: Records, tokens: readonly TokenWeight[] = []): (a: number, b: number) => number {
  if (tokens.length === 0) return () => 0;
  const hashes = new Int32Array(4 << (32 - Math.clz32(tokens.length)));
  const weights = new Float32Array(2 * hashes.length);
  const slotOf = (hash: number) => {
    let slot = (hash >>> 2) & (hashes.length - 1);
    while (hashes[slot] !== 0 && hashes[slot] !== hash) slot = (slot + 1) & (hashes.length - 1);
    return slot;
  };
  for (const { word, weight, in: where } of tokens) {
    const hash = hashWord(charsOf(word), 0, word.length);
    hashes[slotOf(hash)] = hash;
    weights[2 * slotOf(hash) + Number(where === "both")] = weight;
  }
  const { wordHashes } = records;
  const places = new Int32Array(2 * MOST_PLAIN_WORDS * records.fieldCount);
  return (a, b) => {
    let sum = 0;
    for (let i = 0, count = listPlainTokens(records, a, b, places); i < count; i++) {
      sum += weights[2 * slotOf(wordHashes[places[i] >>> 1]) + (places[i] & 1)];
    }
    return sum;
  };
}
