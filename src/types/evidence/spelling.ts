/** Typing errors in short texts, and how two short lists of words line up. */
import type { Word } from "../words/roles.ts";

/** Whether a character added, dropped or changed, or two swapped, is all that parts two different texts. */
export function oneEditApart(a: string, b: string): boolean {
  if (Math.abs(a.length - b.length) > 1) return false;
  let start = 0;
  let endA = a.length;
  let endB = b.length;
  while (start < endA && start < endB && a.charCodeAt(start) === b.charCodeAt(start)) start++;
  while (endA > start && endB > start && a.charCodeAt(endA - 1) === b.charCodeAt(endB - 1)) {
    endA--;
    endB--;
  }
  if (endA - start <= 1 && endB - start <= 1) return endA > start || endB > start;
  return endA === endB && endA - start === 2 && a[start] === b[start + 1] && a[start + 1] === b[start];
}

export const startsWithDigit = (text: string): boolean => text.charCodeAt(0) <= 57 && text.charCodeAt(0) >= 48;

/** Among shorter words, one edit is as likely to give another word. */
const SHORTEST_MISSPELT = 4;

/** Whether one word is the other misspelt. Another number never is. */
export function isTypo(a: string, b: string): boolean {
  const swapped = a.length === 3 && a[0] === b[0] && a[1] === b[2] && a[2] === b[1];
  if ((Math.max(a.length, b.length) < SHORTEST_MISSPELT && !swapped) || !oneEditApart(a, b)) return false;
  return !/\d/.test(a) || !/\d/.test(b);
}

/** The words of a list are tracked in the bits of one number. */
export const MOST_WORDS = 30;

export interface Overlap {
  shared: number;
  typos: number;
  /** The rarest word that agrees. */
  rarest: number;
  /** A bit for each word that has no partner. */
  loneA: number;
  loneB: number;
}

/** Whether `whole` is the words at `at` and after it, run together. */
function joins(whole: string, words: Word[], at: number, lone: number): boolean {
  if (((lone >> at) & 3) !== 3) return false;
  const first = words[at].text;
  const second = words[at + 1].text;
  return whole.length === first.length + second.length && whole.startsWith(first) && whole.endsWith(second);
}

/**
 * Pairs equal words, then those run together or misspelt, unless both have a `distinct` role. Callers order the two
 * lists, to stay symmetric.
 */
export function overlapOf(a: Word[], b: Word[], distinct = 0): Overlap {
  const found = { shared: 0, typos: 0, rarest: 0, loneA: (1 << a.length) - 1, loneB: (1 << b.length) - 1 };
  for (let pass = 0; pass < 2; pass++) {
    for (let i = 0; i < a.length && found.loneB !== 0; i++) {
      for (let j = 0; j < b.length && (found.loneA >> i) & 1; j++) {
        if (!((found.loneB >> j) & 1)) continue;
        let takenA = 1;
        let takenB = 1;
        if (pass === 0) {
          if (a[i].text !== b[j].text) continue;
        } else if (joins(a[i].text, b, j, found.loneB)) takenB = 3;
        else if (joins(b[j].text, a, i, found.loneA)) takenA = 3;
        else if (!(a[i].roles & b[j].roles & distinct) && isTypo(a[i].text, b[j].text)) found.typos++;
        else continue;
        found.shared++;
        found.rarest = Math.max(found.rarest, Math.min(a[i].rarity, b[j].rarity));
        found.loneA &= ~(takenA << i);
        found.loneB &= ~(takenB << j);
      }
    }
  }
  return found;
}

/** The position of a mask's lowest bit. */
export const firstBit = (mask: number): number => 31 - Math.clz32(mask & -mask);

export const joined = (words: Word[]): string => words.reduce((text, word) => text + word.text, "");
