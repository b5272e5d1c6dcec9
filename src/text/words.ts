import { scramble } from "../collections/hash.ts";
import { UNIT_WORDS } from "./units.ts";

// A word is a 32-bit hash of its characters, so threads and machines agree on it with no shared dictionary.
// The two lowest bits hold its kind.
export const LETTERS = 0;
export const NUMBER = 1;
export const QUANTITY = 2;
export const CODE = 3;

export const SPACE = 32;
/** Stands in normalised text where punctuation joined two words. */
export const JOINER = 45;
export const POINT = 46;

export const kindOf = (word: number): number => word & 3;
export const isSeparator = (char: number): boolean => char === SPACE || char === JOINER;
export const isDigit = (char: number): boolean => char >= 48 && char <= 57;

/** Where the word that starts at `from` ends. */
export function wordEnd(chars: Uint16Array, from: number, limit: number): number {
  let end = from;
  while (end < limit && !isSeparator(chars[end])) end++;
  return end;
}

/** A hash of what follows the word's leading number: the unit, if it is a quantity. */
export function unitOf(chars: Uint16Array, from: number, to: number): number {
  let at = from;
  while (at < to && (isDigit(chars[at]) || chars[at] === POINT)) at++;
  let hash = 0;
  for (; at < to; at++) hash = (Math.imul(hash, 131) + chars[at]) | 0;
  return hash;
}

export function charsOf(text: string): Uint16Array {
  const chars = new Uint16Array(text.length);
  for (let at = 0; at < text.length; at++) chars[at] = text.charCodeAt(at);
  return chars;
}

/** An array of each usual length, since spreading a typed array into arguments is ten times slower. */
const ARGUMENTS = Array.from({ length: 128 }, (_, length) => Array.from({ length }, () => 0));

export function textOf(chars: Uint16Array, from: number, to: number): string {
  const codes = to - from < ARGUMENTS.length ? ARGUMENTS[to - from] : new Array<number>(to - from);
  for (let at = from; at < to; at++) codes[at - from] = chars[at];
  return String.fromCharCode.apply(null, codes);
}

export function haveEqualChars(chars: Uint16Array, a: number, aEnd: number, b: number, bEnd: number): boolean {
  if (aEnd - a !== bEnd - b) return false;
  for (let i = 0; a + i < aEnd; i++) if (chars[a + i] !== chars[b + i]) return false;
  return true;
}

const KNOWN_UNITS = new Set(UNIT_WORDS.map((unit) => unitOf(charsOf(unit), 0, unit.length)));

export function hashWord(chars: Uint16Array, from: number, to: number): number {
  let hash = 0x811c9dc5 | 0;
  let digits = 0;
  for (let at = from; at < to; at++) {
    const char = chars[at];
    hash = Math.imul(hash ^ char, 0x01000193);
    if (isDigit(char) || char === POINT) digits++;
  }
  let kind = CODE;
  if (digits === 0) kind = LETTERS;
  else if (digits === to - from) kind = NUMBER;
  else if (isDigit(chars[from]) && KNOWN_UNITS.has(unitOf(chars, from, to))) kind = QUANTITY;
  return (scramble(hash) & ~3) | kind;
}

export const hashOfWord = (word: string): number => hashWord(charsOf(word), 0, word.length);
