import { Random } from "./random.ts";

export const DIGITS = "0123456789";

const ONSETS = list("b br c ch d dr f g gr h j k l m n p pr r s sh st t th tr v w z");
const VOWELS = list("a a a e e e i i o o u ai ea ou");
const CODAS = list("l n r s m nd rt ck ll");
const KEYBOARD_ROWS = ["qwertyuiop", "asdfghjkl", "zxcvbnm", "1234567890"];

/** The words of a text. */
export function list(text: string): string[] {
  return text.trim().split(/\s+/);
}

/** A capitalised word of one or two syllables and one of the endings. */
export function inventWord(random: Random, endings: readonly string[]): string {
  const syllable = () => random.pick(ONSETS) + random.pick(VOWELS);
  const word = (random.chance(0.55) ? syllable() : "") + syllable() + random.pick(CODAS) + random.pick(endings);
  return word[0].toUpperCase() + word.slice(1);
}

/** Distinct words: the familiar ones first, then invented ones up to `size`. */
export function vocabulary(seed: number, size: number, endings: string, familiar = ""): string[] {
  const random = new Random(seed);
  const words = new Set(familiar ? list(familiar) : []);
  const choices = list(endings);
  while (words.size < size) words.add(inventWord(random, choices));
  return [...words];
}

/** One slip of the finger after the first character: a key dropped, doubled, swapped or missed for its neighbour. */
export function typo(random: Random, text: string): string {
  if (text.length < 3) return text;
  const at = random.between(1, text.length - 2);
  const [before, key, after] = [text.slice(0, at), text[at], text.slice(at + 1)];
  const row = KEYBOARD_ROWS.find((keys) => keys.includes(key));
  const neighbour = row ? (row[row.indexOf(key) + 1] ?? row[row.length - 2]) : "";
  return before + random.pick([after, key + key + after, after[0] + key + after.slice(1), neighbour + after]);
}
