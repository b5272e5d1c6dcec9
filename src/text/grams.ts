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

// All that is known of a trigram is in one number, so that meeting it costs one read: its weight in the lowest byte,
// then whether it is in the set, and then the last walk that met it.
const WEIGHT = 255;
const MEMBER = 256;
const WALK = 512;
const LAST_WALK = 1 << 29;

/** The distinct trigrams of some text, refilled for each text so that nothing is allocated. */
export class GramSet {
  readonly grams = new Int32Array(GRAM_COUNT);
  size = 0;
  /** The sum of the squared weights. Whole numbers keep a cosine exactly symmetric. */
  private squares = 0;
  private readonly cells = new Int32Array(GRAM_COUNT);
  private walk = 0;
  private walkedSquares = 0;
  private sharedSquares = 0;

  constructor(weights: Uint8Array) {
    this.cells.set(weights);
  }

  clear(): void {
    const { grams, cells, size } = this;
    for (let i = 0; i < size; i++) cells[grams[i]] &= WEIGHT;
    this.size = this.squares = 0;
  }

  /** Adds a span, padded with a space at each end. Joiners are skipped, so "ps-lx3" and "pslx3" agree. */
  add(chars: Uint16Array, from: number, to: number): void {
    if (from === to) return;
    const { grams, cells } = this;
    let { size, squares } = this;
    let gram: number = SYMBOL[chars[from]];
    for (let at = from + 1; at <= to; at++) {
      const char = at < to ? chars[at] : SPACE;
      if (char === JOINER) continue;
      gram = nextGram(gram, char);
      const cell = cells[gram];
      if (cell & MEMBER) continue;
      cells[gram] = cell | MEMBER;
      grams[size++] = gram;
      squares += (cell & WEIGHT) * (cell & WEIGHT);
    }
    this.size = size;
    this.squares = squares;
  }

  /** Starts to compare the set with another text, which needs no set of its own: `meet` its spans, and ask `cosine`. */
  beginWalk(): void {
    if (this.walk === LAST_WALK) {
      for (let gram = 0; gram < GRAM_COUNT; gram++) this.cells[gram] &= WALK - 1;
      this.walk = 0;
    }
    this.walk += WALK;
    this.walkedSquares = this.sharedSquares = 0;
  }

  meet(chars: Uint16Array, from: number, to: number): void {
    if (from === to) return;
    const { cells, walk } = this;
    let { walkedSquares, sharedSquares } = this;
    let gram: number = SYMBOL[chars[from]];
    for (let at = from + 1; at <= to; at++) {
      const char = at < to ? chars[at] : SPACE;
      if (char === JOINER) continue;
      gram = nextGram(gram, char);
      const cell = cells[gram];
      if (cell >= walk) continue;
      cells[gram] = (cell & (WALK - 1)) | walk;
      const square = (cell & WEIGHT) * (cell & WEIGHT);
      walkedSquares += square;
      // A product, since the processor could not predict a branch.
      sharedSquares += square * ((cell >> 8) & 1);
    }
    this.walkedSquares = walkedSquares;
    this.sharedSquares = sharedSquares;
  }

  /** Of the set and the spans met in this walk. */
  cosine(): number {
    return cosineOf(this.sharedSquares, this.squares, this.walkedSquares);
  }
}

export function cosineOf(dot: number, squaresA: number, squaresB: number): number {
  return dot === 0 ? 0 : dot / Math.sqrt(squaresA * squaresB);
}
