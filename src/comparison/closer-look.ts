import { type CountedRecords, rarity, rarityOf } from "../store/counts.ts";
import { textEnd } from "../store/records.ts";
import { editSimilarity } from "../text/distance.ts";
import { isDigit } from "../text/words.ts";

/** How two unequal values differ, as far as can be told with no strings and no tables. In the order of `compare`. */
export const CLOSER_LOOK = [
  { id: "spelling" },
  { id: "same-initial", flag: true },
  { id: "words-within" },
  { id: "each-has-own-word" },
  { id: "one-has-own-word" },
  { id: "long-number-agrees", flag: true },
  { id: "long-numbers-conflict", flag: true },
  { id: "numbers-conflict", flag: true },
];

/** Edit distance takes one pass for this many characters. */
const SPELT_CHARS = 32;
/** Words and numbers are compared each with each, so only the first few are. */
const MOST_WORDS = 16;
const READ_CHARS = 120;
/** Fewer digits are a size or a count as often as a model's number. */
const LONG_DIGITS = 3;

/** What `findNumbers` reports. */
const [LONG_FOUND, LONG_LONE, LONE] = [1, 2, 4];

/** Writes a hash of each run of digits, which is odd for a long one, and gives their number. */
function digitRuns(chars: Uint16Array, from: number, to: number, runs: Int32Array): number {
  let count = 0;
  for (let at = from; at < to && count < MOST_WORDS; at++) {
    const start = at;
    let run = 1;
    for (; at < to && isDigit(chars[at]); at++) run = (Math.imul(run, 11) + chars[at]) | 0;
    if (at > start) runs[count++] = (run << 1) | (at - start >= LONG_DIGITS ? 1 : 0);
  }
  return count;
}

function findNumbers(own: Int32Array, ownCount: number, other: Int32Array, otherCount: number): number {
  let found = 0;
  for (let i = 0; i < ownCount; i++) {
    let j = 0;
    while (j < otherCount && other[j] !== own[i]) j++;
    found |= j < otherCount ? (own[i] & 1) * LONG_FOUND : LONE | ((own[i] & 1) * LONG_LONE);
  }
  return found;
}

export class CloserLook {
  private readonly rarest: number;
  private readonly runsA = new Int32Array(MOST_WORDS);
  private readonly runsB = new Int32Array(MOST_WORDS);
  /** Of the value last given to `shareFound`. */
  private rarestLone = 0;

  constructor(private readonly records: CountedRecords) {
    this.rarest = rarity(1, records.counts.population);
  }

  /** Writes the measures from `out[at]` on. Each is symmetric. */
  compare(a: number, b: number, out: Float64Array, at: number): void {
    const { records, runsA, runsB } = this;
    const { chars, textStarts } = records;
    const fromA = textStarts[a];
    const fromB = textStarts[b];
    out[at] = editSimilarity(chars, fromA, textEnd(records, a, SPELT_CHARS), fromB, textEnd(records, b, SPELT_CHARS));
    out[at + 1] = chars[fromA] === chars[fromB] ? 1 : 0;

    const shareA = this.shareFound(a, b);
    const loneA = this.rarestLone;
    out[at + 2] = Math.max(shareA, this.shareFound(b, a));
    out[at + 3] = Math.min(loneA, this.rarestLone) / this.rarest;
    out[at + 4] = Math.max(loneA, this.rarestLone) / this.rarest;

    const countA = digitRuns(chars, fromA, textEnd(records, a, READ_CHARS), runsA);
    const countB = digitRuns(chars, fromB, textEnd(records, b, READ_CHARS), runsB);
    const both = findNumbers(runsA, countA, runsB, countB) & findNumbers(runsB, countB, runsA, countA);
    out[at + 5] = both & LONG_FOUND ? 1 : 0;
    out[at + 6] = both & LONG_LONE ? 1 : 0;
    out[at + 7] = both & LONE ? 1 : 0;
  }

  /** By rarity, the share of one value's words that the other has. */
  private shareFound(own: number, other: number): number {
    const { records } = this;
    const { wordStarts, words, counts } = records;
    const otherEnd = Math.min(wordStarts[other + 1], wordStarts[other] + MOST_WORDS);
    let all = 0;
    let found = 0;
    this.rarestLone = 0;
    for (let i = wordStarts[own], end = Math.min(wordStarts[own + 1], i + MOST_WORDS); i < end; i++) {
      const weight = rarityOf(records, counts.words[words[i]]);
      let j = wordStarts[other];
      while (j < otherEnd && words[j] !== words[i]) j++;
      all += weight;
      if (j < otherEnd) found += weight;
      else if (weight > this.rarestLone) this.rarestLone = weight;
    }
    return found / Math.max(1, all);
  }
}
