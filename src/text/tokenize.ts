import { InputError } from "../errors.ts";
import { fold } from "./fold.ts";

/**
 * - `trigrams`: words in any script with case and accents folded, and every three characters in a row of each.
 * - `words`: those words alone.
 * - `ascii`: lower case, split at every character outside `[A-Za-z0-9_]`.
 */
export type TokenizerName = "trigrams" | "words" | "ascii";

/** How text is cut into tokens. */
export interface TokenizeOptions {
  /** `trigrams` by default. */
  tokenizer?: TokenizerName;
  /** Words to drop, in any case. None by default. */
  stopwords?: Iterable<string>;
}

/** Tokenising in two steps, so that a caller can expand each distinct word once. */
export interface Splitter {
  words(text: string): string[];
  tokensOf(word: string): string[];
}

/** The word, and its trigrams with its two ends marked. The `#` keeps a trigram apart from a word of three letters. */
function withTrigrams(word: string): string[] {
  const letters = [" ", ...word, " "];
  const tokens = [word];
  for (let i = 2; i < letters.length; i++) tokens.push(`#${letters[i - 2]}${letters[i - 1]}${letters[i]}`);
  return tokens;
}

const foldedWords = (text: string) => fold(text).match(/[\p{L}\p{N}\p{M}]+/gu) ?? [];
const asciiWords = (text: string) => text.toLowerCase().match(/\w+/g) ?? [];
const alone = (word: string) => [word];

const SPLITTERS: Record<TokenizerName, Splitter> = {
  trigrams: { words: foldedWords, tokensOf: withTrigrams },
  words: { words: foldedWords, tokensOf: alone },
  ascii: { words: asciiWords, tokensOf: alone },
};

export function splitter({ tokenizer = "trigrams", stopwords = [] }: TokenizeOptions): Splitter {
  if (!Object.hasOwn(SPLITTERS, tokenizer)) {
    throw new InputError(`There is no tokenizer "${tokenizer}". Use one of: ${Object.keys(SPLITTERS).join(", ")}.`);
  }
  const { words, tokensOf } = SPLITTERS[tokenizer];
  const stopped = new Set(Array.from(stopwords, (word) => (tokenizer === "ascii" ? word.toLowerCase() : fold(word))));
  return { words, tokensOf: (word) => (stopped.has(word) ? [] : tokensOf(word)) };
}

/**
 * Cuts text into tokens as the cosine baseline does, in order and with repeats.
 *
 * @example tokenize("The Café, 2nd ed.", { tokenizer: "words", stopwords: ["the"] }) // ["cafe", "2nd", "ed"]
 */
export function tokenize(text: string, options: TokenizeOptions = {}): string[] {
  const { words, tokensOf } = splitter(options);
  return words(text).flatMap(tokensOf);
}
