import { Dictionary } from "../collections/dictionary.ts";
import { Growing } from "../collections/memory.ts";
import { pace, type RunOptions } from "../run.ts";
import { inverseFrequency, termFrequency, type Weighting } from "../text/tfidf.ts";

/** A sparse matrix: row `i` has `weights` at the `keys` from `starts[i]` up to `starts[i + 1]`. */
export interface Sparse {
  starts: Uint32Array;
  keys: Int32Array;
  weights: Float64Array;
}

/** Texts as TF-IDF vectors of length 1, keyed by token number. */
export interface Corpus {
  vectors: Sparse;
  vocabulary: string[];
  idf: Float64Array;
  /** Each text's number of tokens, repeats included. */
  lengths: Int32Array;
}

const SPACE = 0x20;

/** Counts the tokens of one text after another. Each distinct run of bytes between spaces is tokenised only once. */
class TokenCounter {
  readonly vocabulary = new Map<string, number>();
  /** For each token, how many texts hold it. */
  readonly documentCounts = new Growing(Int32Array);
  /** Each text's distinct tokens and their counts, end to end. */
  readonly keys = new Growing(Int32Array);
  readonly counts = new Growing(Float64Array);
  /** For each token, its last place in `keys`. */
  private readonly places = new Growing(Int32Array);
  private readonly runs = new Dictionary();
  private readonly runTokens: number[][] = [];

  constructor(private readonly tokenize: (text: string) => string[]) {}

  /** Adds a text, and gives its number of tokens. */
  add(text: Buffer): number {
    const { runs, runTokens } = this;
    const first = this.keys.length;
    let length = 0;
    for (let start = 0, end = 0; start < text.length; start = ++end) {
      while (end < text.length && text[end] !== SPACE) end++;
      const run = runs.add(text, start, end);
      if (run === runTokens.length) runTokens.push(this.numbersOf(text.toString("utf8", start, end)));
      this.count(runTokens[run], first);
      length += runTokens[run].length;
    }
    return length;
  }

  private numbersOf(run: string): number[] {
    const { vocabulary } = this;
    return this.tokenize(run).map((token) => {
      const known = vocabulary.get(token);
      if (known !== undefined) return known;
      this.documentCounts.push(0);
      this.places.push(-1);
      return vocabulary.set(token, vocabulary.size).size - 1;
    });
  }

  private count(tokens: number[], first: number): void {
    const { keys, counts } = this;
    const places = this.places.items;
    for (let i = 0; i < tokens.length; i++) {
      const token = tokens[i];
      if (places[token] >= first) counts.items[places[token]]++;
      else {
        places[token] = keys.length;
        this.documentCounts.items[token]++;
        keys.push(token);
        counts.push(1);
      }
    }
  }
}

/** Turns counts into TF-IDF weights in place, and scales each vector to length 1. */
function weigh({ starts, keys, weights }: Sparse, lengths: Int32Array, idf: Float64Array, weighting: Weighting): void {
  for (let text = 0; text + 1 < starts.length; text++) {
    let squares = 0;
    for (let at = starts[text]; at < starts[text + 1]; at++) {
      weights[at] = termFrequency(weighting, weights[at], lengths[text]) * idf[keys[at]];
      squares += weights[at] * weights[at];
    }
    const length = Math.sqrt(squares);
    for (let at = starts[text]; at < starts[text + 1]; at++) weights[at] /= length;
  }
}

export async function vectorise(
  size: number,
  textOf: (text: number) => string,
  tokenize: (text: string) => string[],
  weighting: Weighting,
  run: RunOptions,
): Promise<Corpus> {
  const counter = new TokenCounter(tokenize);
  const starts = new Uint32Array(size + 1);
  const lengths = new Int32Array(size);
  const step = pace(run, "tokenising", size);
  for (let text = 0; text < size; text++) {
    lengths[text] = counter.add(Buffer.from(textOf(text)));
    starts[text + 1] = counter.keys.length;
    if (text % 256 === 0) await step(text);
  }
  const idf = Float64Array.from(counter.documentCounts.toArray(), (count) => inverseFrequency(weighting, size, count));
  const vectors = { starts, keys: counter.keys.toArray(), weights: counter.counts.toArray() };
  weigh(vectors, lengths, idf, weighting);
  return { vectors, vocabulary: [...counter.vocabulary.keys()], idf, lengths };
}
