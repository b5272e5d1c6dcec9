import { Growing } from "../memory.ts";
import { pace, type RunOptions } from "../run.ts";
import { type IdfName, inverseFrequency } from "../text/tfidf.ts";
import type { Splitter } from "../text/tokenize.ts";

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

/** Gives the function from a word to its tokens' numbers, which adds new tokens to `vocabulary`. */
function tokenNumberer({ tokensOf }: Splitter, vocabulary: string[]): (word: string) => number[] {
  const ofToken = new Map<string, number>();
  const ofWord = new Map<string, number[]>();
  const numberOf = (token: string) => {
    if (!ofToken.has(token)) ofToken.set(token, vocabulary.push(token) - 1);
    return ofToken.get(token) as number;
  };
  return (word) => {
    let numbers = ofWord.get(word);
    if (!numbers) {
      numbers = tokensOf(word).map(numberOf);
      ofWord.set(word, numbers);
    }
    return numbers;
  };
}

/** Turns counts into TF-IDF weights in place. Scaling to length 1 cancels TF's division by the text's length. */
function weigh({ starts, keys, weights }: Sparse, idf: Float64Array): void {
  for (let text = 0; text + 1 < starts.length; text++) {
    let squares = 0;
    for (let at = starts[text]; at < starts[text + 1]; at++) {
      weights[at] *= idf[keys[at]];
      squares += weights[at] * weights[at];
    }
    const length = Math.sqrt(squares);
    for (let at = starts[text]; at < starts[text + 1]; at++) weights[at] /= length;
  }
}

export async function vectorise(
  size: number,
  textOf: (text: number) => string,
  splitter: Splitter,
  idfName: IdfName,
  run: RunOptions,
): Promise<Corpus> {
  const vocabulary: string[] = [];
  const numbersOf = tokenNumberer(splitter, vocabulary);
  const starts = new Uint32Array(size + 1);
  const lengths = new Int32Array(size);
  const keys = new Growing(Int32Array);
  const counts = new Growing(Float64Array);
  const lastPlace: number[] = [];
  const holders: number[] = [];

  function addText(text: number): void {
    const start = starts[text];
    for (const word of splitter.words(textOf(text))) {
      const tokens = numbersOf(word);
      lengths[text] += tokens.length;
      for (let i = 0; i < tokens.length; i++) {
        const token = tokens[i];
        if (token === holders.length) {
          holders.push(0);
          lastPlace.push(-1);
        }
        if (lastPlace[token] >= start) counts.items[lastPlace[token]]++;
        else {
          lastPlace[token] = keys.length;
          holders[token]++;
          keys.push(token);
          counts.push(1);
        }
      }
    }
    starts[text + 1] = keys.length;
  }

  const step = pace(run, "tokenising", size);
  for (let text = 0; text < size; text++) {
    addText(text);
    if (text % 256 === 0) await step(text);
  }
  const idf = Float64Array.from(holders, (count) => inverseFrequency(idfName, size, count));
  const vectors = { starts, keys: keys.toArray(), weights: counts.toArray() };
  weigh(vectors, idf);
  return { vectors, vocabulary, idf, lengths };
}
