import { Growing } from "../memory.ts";
import { JOINER, SPACE } from "./words.ts";

// A trigram is three characters of six bits each, so it indexes an array directly and needs no storage.
export const GRAM_COUNT = 1 << 18;

// Latin letters and digits get a symbol each. Other scripts share all of them, which leaves trigrams distinct enough.
const SYMBOL = new Uint8Array(65536).map((_, char) => {
  if (char === SPACE) return 0;
  if (char >= 97 && char <= 122) return char - 96;
  if (char >= 48 && char <= 57) return char - 21;
  return char < 128 ? 37 : 1 + (char % 61);
});

const nextGram = (gram: number, char: number) => ((gram << 6) | SYMBOL[char]) & (GRAM_COUNT - 1);

/** The distinct trigrams of some text, refilled for each text so that nothing is allocated. */
export class GramSet {
  readonly grams = new Growing(Int32Array, 4096);
  /** The sum of the squared weights. */
  squares = 0;
  private readonly marks = new Uint8Array(GRAM_COUNT);
  private walk = 1;

  constructor(private readonly weights: Uint8Array) {}

  clear(): void {
    const { items, length } = this.grams;
    const { marks } = this;
    for (let i = 0; i < length; i++) marks[items[i]] = 0;
    this.grams.length = 0;
    this.squares = 0;
  }

  /** Adds a span, padded with a space at each end. Joiners are skipped, so "ps-lx3" and "pslx3" agree. */
  add(chars: Uint16Array, from: number, to: number): void {
    if (from === to) return;
    this.grams.reserve(to - from);
    const { marks, weights } = this;
    const items = this.grams.items;
    let length = this.grams.length;
    let squares = 0;
    let gram: number = SYMBOL[chars[from]];
    for (let at = from + 1; at <= to; at++) {
      const char = at < to ? chars[at] : SPACE;
      if (char === JOINER) continue;
      gram = nextGram(gram, char);
      if (marks[gram] !== 0) continue;
      const weight = weights[gram];
      marks[gram] = 1;
      items[length++] = gram;
      squares += weight * weight;
    }
    this.grams.length = length;
    this.squares += squares;
  }

  /** The sum of the squared weights of the trigrams in both. Whole numbers keep it exactly symmetric. */
  dot(other: GramSet): number {
    const { items, length } = other.grams;
    const { marks, weights } = this;
    let sum = 0;
    for (let i = 0; i < length; i++) {
      const weight = weights[items[i]];
      if (marks[items[i]] !== 0) sum += weight * weight;
    }
    return sum;
  }

  /** Starts a walk over another text, for `dotWith`. */
  beginWalk(): void {
    this.walk = this.walk === 255 ? 2 : this.walk + 1;
    // A mark holds the last walk that met its trigram, so the numbers can only come round once they are wiped.
    if (this.walk === 2) for (let i = 0; i < this.grams.length; i++) this.marks[this.grams.items[i]] = 1;
  }

  /** As `dot`, straight from a span, which spares building a set for it. A trigram counts once in a walk. */
  dotWith(chars: Uint16Array, from: number, to: number): number {
    if (from === to) return 0;
    const { marks, weights, walk } = this;
    let sum = 0;
    let gram: number = SYMBOL[chars[from]];
    for (let at = from + 1; at <= to; at++) {
      const char = at < to ? chars[at] : SPACE;
      if (char === JOINER) continue;
      gram = nextGram(gram, char);
      if (marks[gram] === 0 || marks[gram] === walk) continue;
      marks[gram] = walk;
      sum += weights[gram] * weights[gram];
    }
    return sum;
  }

  cosine(other: GramSet): number {
    return cosineOf(this.dot(other), this.squares, other.squares);
  }
}

export function cosineOf(dot: number, squaresA: number, squaresB: number): number {
  return dot === 0 ? 0 : dot / Math.sqrt(squaresA * squaresB);
}
