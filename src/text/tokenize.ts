import { InputError } from "../errors.ts";
import { checkOptions } from "../options.ts";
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

/** The word, and its trigrams with its two ends marked. The `#` keeps a trigram apart from a word of three letters. */
function withTrigrams(word: string): string[] {
  const letters = [" ", ...word, " "];
  const tokens = [word];
  for (let i = 2; i < letters.length; i++) tokens.push(`#${letters[i - 2]}${letters[i - 1]}${letters[i]}`);
  return tokens;
}

const foldedWords = (text: string): string[] => fold(text).match(/[\p{L}\p{N}\p{M}]+/gu) ?? [];
const asciiWords = (text: string): string[] => text.toLowerCase().match(/\w+/g) ?? [];

/** Gives the function that `tokenize` applies. No token reaches across white space. */
export function tokenizerOf({ tokenizer = "trigrams", stopwords = [] }: TokenizeOptions): (text: string) => string[] {
  if (!["trigrams", "words", "ascii"].includes(tokenizer)) {
    throw new InputError(`There is no tokenizer "${tokenizer}". Use "trigrams", "words" or "ascii".`);
  }
  const ascii = tokenizer === "ascii";
  const stopped = new Set(Array.from(stopwords, (word) => (ascii ? word.toLowerCase() : fold(word))));
  const words = (text: string) => (ascii ? asciiWords(text) : foldedWords(text)).filter((word) => !stopped.has(word));
  return tokenizer === "trigrams" ? (text) => words(text).flatMap(withTrigrams) : words;
}

/**
 * Cuts text into tokens as the cosine baseline does, in order and with repeats.
 *
 * @example tokenize("The Café, 2nd ed.", { tokenizer: "words", stopwords: ["the"] }) // ["cafe", "2nd", "ed"]
 */
export function tokenize(text: string, options: TokenizeOptions = {}): string[] {
  checkOptions(options, { tokenizer: true, stopwords: true }, { name: "tokenize" });
  return tokenizerOf(options)(text);
}
