/**
 * Text as search reads it: just its letters and digits, folded, in seven bits each. The eighth bit marks the start of a
 * word, so that "(617) 735-0328" is found as 6177350328 and still has three words.
 */
import { foldLetters } from "../../../text/fold.ts";

export const WORD_START = 0x80;
/** It stands before and after each value. As the start of a word, it also ends the last one. */
export const BETWEEN = WORD_START;
/** A character outside ASCII takes this many bytes, of values that no ASCII letter or digit has. */
export const MOST_BYTES = 3;

const [OTHER, LETTER, DIGIT] = [0, 1, 2];
const kinds = new Uint8Array(0x10000).map((_, code) => {
  const character = String.fromCharCode(code);
  return /\d/.test(character) ? DIGIT : /[\p{L}\p{M}\p{N}\p{Cs}]/u.test(character) ? LETTER : OTHER;
});

/** Writes the letters of a text that `foldLetters` gave, and gives where they end. */
export function writeLetters(folded: string, out: Uint8Array, from: number): number {
  let at = from;
  for (let i = 0, last = OTHER; i < folded.length; i++) {
    const code = folded.charCodeAt(i);
    const kind = kinds[code];
    const mark = kind === last ? 0 : WORD_START;
    last = kind;
    if (kind === OTHER) continue;
    if (code < 128) out[at++] = code | mark;
    else {
      out[at++] = (1 + Math.floor(code / (39 * 39))) | mark;
      out[at++] = 58 + (Math.floor(code / 39) % 39);
      out[at++] = 58 + (code % 39);
    }
  }
  return at;
}

export function lettersOf(text: string): Uint8Array {
  const folded = foldLetters(text);
  const out = new Uint8Array(MOST_BYTES * folded.length);
  return out.subarray(0, writeLetters(folded, out, 0));
}

/** The words that a person typed, each as its letters. "c42" is one. */
export function wordsOf(text: string): Uint8Array[] {
  return foldLetters(text)
    .split(/[^\p{L}\p{M}\p{N}]+/u)
    .map(lettersOf)
    .filter(({ length }) => length > 0);
}
