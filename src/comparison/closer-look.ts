import { type CountedRecords, rarity, rarityOf } from "../store/counts.ts";
import { NO_VALUE, textEnd } from "../store/records.ts";
import { commonPrefix, levenshtein, withinOneTypo } from "../text/distance.ts";
import { isDigit, kindOf, LETTERS, QUANTITY } from "../text/words.ts";

/** How two unequal values differ in their characters and numbers. In the order of `glance`. */
export const AT_A_GLANCE = [
  { id: "spelling" },
  { id: "same-initial", flag: true },
  { id: "one-typo", flag: true },
  { id: "one-starts-the-other", flag: true },
  { id: "long-number-agrees", flag: true },
  { id: "long-numbers-conflict", flag: true },
  { id: "numbers-conflict", flag: true },
  { id: "amounts-near" },
];

/** And in their words too: all that can be told with no strings and no tables. In the order of `compare`. */
export const CLOSER_LOOK = [
  ...AT_A_GLANCE,
  { id: "words-within" },
  { id: "each-has-own-word" },
  { id: "one-has-own-word" },
  { id: "quantities-conflict", flag: true },
  { id: "each-has-own-letters" },
];

/** Edit distance takes one pass for this many characters. */
export const SPELT_CHARS = 32;
/** Words and numbers are compared each with each, so only the first few are. */
const MOST_WORDS = 16;
const READ_CHARS = 120;
/** Fewer digits are a size or a count as often as a model's number. */
const LONG_DIGITS = 3;

const ZERO = 0x30;

/** What `findNumbers` reports. */
const [LONG_FOUND, LONG_LONE, LONE] = [1, 2, 4];

/** Writes a hash of each run of digits, which is odd for a long one, and gives their number. */
function digitRuns(chars: Uint16Array, from: number, to: number, runs: Int32Array): number {
  let count = 0;
  for (let at = from; at < to; at++) {
    if ((chars[at] - ZERO) >>> 0 > 9) continue;
    const start = at;
    let run = 1;
    for (; at < to && isDigit(chars[at]); at++) run = (Math.imul(run, 11) + chars[at]) | 0;
    runs[count++] = (run << 1) | (at - start >= LONG_DIGITS ? 1 : 0);
    if (count === MOST_WORDS) break;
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

/** Compares the values of one field. */
export class CloserLook {
  private readonly rarest: number;
  private readonly runsA = new Int32Array(MOST_WORDS);
  private readonly runsB = new Int32Array(MOST_WORDS);
  /** The value whose runs are in `runsA`, and their number. */
  private lastA = NO_VALUE;
  private countA = 0;
  /** Of the value last given to `shareFound`. */
  private rarestLone = 0;
  /** A bit for each kind of word that it alone has, and how many such words are of letters. */
  private loneKinds = 0;
  private loneLetters = 0;

  constructor(
    private readonly records: CountedRecords,
    /** The costly measures that are to be taken. */
    private readonly wants: { spelling: boolean; amounts: boolean },
  ) {
    this.rarest = rarity(1, records.counts.population);
  }

  private spell(a: number, b: number, out: Float64Array): void {
    const { chars, textStarts } = this.records;
    const fromA = textStarts[a];
    const fromB = textStarts[b];
    const toA = Math.min(textStarts[a + 1], fromA + SPELT_CHARS);
    const toB = Math.min(textStarts[b + 1], fromB + SPELT_CHARS);
    const prefix = commonPrefix(chars, fromA, toA, fromB, toB);
    out[1] = prefix > 0 ? 1 : 0;
    if (!this.wants.spelling) return;
    const shorter = Math.min(toA - fromA, toB - fromB);
    const edits = levenshtein(chars, fromA + prefix, toA, fromB + prefix, toB);
    out[0] = 1 - edits / Math.max(toA - fromA, toB - fromB);
    out[2] = shorter > 2 && edits <= 2 && withinOneTypo(chars, fromA + prefix, toA, fromB + prefix, toB) ? 1 : 0;
    out[3] = prefix === shorter ? 1 : 0;
  }

  /** Writes the measures of `AT_A_GLANCE`. Each is symmetric. */
  glance(a: number, b: number, out: Float64Array): void {
    const { records, runsA, runsB } = this;
    const { chars, textStarts, numbers } = records;
    this.spell(a, b, out);
    if (a !== this.lastA) this.countA = digitRuns(chars, textStarts[a], textEnd(records, a, READ_CHARS), runsA);
    this.lastA = a;
    const { countA } = this;
    const countB = countA === 0 ? 0 : digitRuns(chars, textStarts[b], textEnd(records, b, READ_CHARS), runsB);
    const both = findNumbers(runsA, countA, runsB, countB) & findNumbers(runsB, countB, runsA, countA);
    out[4] = both & LONG_FOUND ? 1 : 0;
    out[5] = both & LONG_LONE ? 1 : 0;
    out[6] = both & LONE ? 1 : 0;
    const ratio = this.wants.amounts ? Math.min(numbers[a], numbers[b]) / Math.max(numbers[a], numbers[b]) : 0;
    out[7] = ratio > 0 && ratio <= 1 ? ratio * ratio * ratio * ratio : 0;
  }

  /** Writes all the measures. */
  compare(a: number, b: number, out: Float64Array): void {
    this.glance(a, b, out);
    const shareA = this.shareFound(a, b);
    const { rarestLone: loneA, loneKinds, loneLetters } = this;
    out[8] = Math.max(shareA, this.shareFound(b, a));
    out[9] = Math.min(loneA, this.rarestLone) / this.rarest;
    out[10] = Math.max(loneA, this.rarestLone) / this.rarest;
    out[11] = ((loneKinds & this.loneKinds) >> QUANTITY) & 1;
    out[12] = Math.min(loneLetters, this.loneLetters, 4) / 4;
  }

  /** By rarity, the share of one value's words that the other has. */
  private shareFound(own: number, other: number): number {
    const { records } = this;
    const { wordStarts, words, wordHashes, counts } = records;
    const otherEnd = Math.min(wordStarts[other + 1], wordStarts[other] + MOST_WORDS);
    let all = 0;
    let found = 0;
    this.rarestLone = this.loneKinds = this.loneLetters = 0;
    for (let i = wordStarts[own], end = Math.min(wordStarts[own + 1], i + MOST_WORDS); i < end; i++) {
      const weight = rarityOf(records, counts.words[words[i]]);
      let j = wordStarts[other];
      while (j < otherEnd && words[j] !== words[i]) j++;
      all += weight;
      if (j < otherEnd) found += weight;
      else {
        if (weight > this.rarestLone) this.rarestLone = weight;
        this.loneKinds |= 1 << kindOf(wordHashes[i]);
        if (kindOf(wordHashes[i]) === LETTERS) this.loneLetters++;
      }
    }
    return found / Math.max(1, all);
  }
}
