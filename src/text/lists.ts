/** Lists as cells write them, and as normalised text holds them. */
import type { GramSet } from "./grams.ts";
import { isSeparator, SPACE } from "./words.ts";

/** Parts the alternatives of a normalised value. Folding leaves no bar, so this is no word of any text. */
export const OR = " | ";
export const BAR = OR.charCodeAt(1);

/** Every alternative is compared with every other, so a value keeps only so many. */
export const MOST_ALTERNATIVES = 32;

/** A JSON array of texts or numbers, a list as Python prints it, or an array as PostgreSQL does. */
const BRACKETED = /^\[\s*["'\d+\]][\s\S]*(?<=\])$|^\[\]$|^\{[^:]*\}$/;
const ITEM = /"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'|[^\s,][^,]*/g;
/** The semicolon of an HTML entity parts nothing. */
const SEPARATOR = /(?<!&#?\w{1,8});|[|\n；؛]/;

const unescaped = (item: string) =>
  item.replace(/\\(?:u([\da-f]{4})|[nrt]|(.))/gi, (_, hex?: string, kept = " ") =>
    hex ? String.fromCharCode(Number.parseInt(hex, 16)) : kept,
  );

/** No list that is read in full is longer. */
const LONGEST_LIST = 20_000;

/** The items of a trimmed cell, which is its own only item if it is no list. `separator` may part those of a plain one. */
export function itemsOf(cell: string, separator = SEPARATOR): string[] {
  const items = BRACKETED.test(cell)
    ? Array.from(cell.slice(1, -1).slice(0, LONGEST_LIST).matchAll(ITEM), ([bare, double, single]) =>
        unescaped(double ?? single ?? bare),
      )
    : cell.slice(0, LONGEST_LIST).split(separator);
  return items.map((item) => item.trim()).filter(Boolean);
}

/** One alternative of a normalised value: its characters, and how many words of the value come before it. */
export interface Span {
  from: number;
  to: number;
  skipped: number;
  isOneWord: boolean;
}

/** For each field in which a record lists several alternatives, the one that is compared. */
export type Chosen = (Span | undefined)[];

export function spansOf(chars: Uint16Array, from: number, to: number): Span[] {
  const spans = [{ from, to, skipped: 0, isOneWord: true }];
  for (let at = from, words = 0, last = spans[0]; at < to; at++) {
    if (!isSeparator(chars[at])) continue;
    words++;
    if (chars[at] !== SPACE || chars[at + 1] !== BAR || at + 1 === to) last.isOneWord = false;
    else {
      last.to = at;
      at += OR.length - 1;
      last = { from: at + 1, to, skipped: ++words, isOneWord: true };
      if (last.from < to) spans.push(last);
    }
  }
  return spans;
}

/** Later alternatives must be this much closer than the first two, since among many one is a little alike by chance. */
const MARGIN = 0.05;

/**
 * The two alternatives, one of each list, with the most alike trigrams. Earlier ones win a tie. Among `names`, two
 * later ones of a single word are not compared, since unrelated things share their acronyms and nicknames.
 * Nothing is chosen of a value that lists only one.
 */
export function closestSpans(grams: GramSet, chars: Uint16Array, a: Span[], b: Span[], names: boolean) {
  let closest = [a[0], b[0]];
  let best = -1;
  for (let i = 0; i < a.length && a.length + b.length > 2; i++) {
    grams.clear();
    grams.add(chars, a[i].from, a[i].to);
    for (let j = 0; j < b.length; j++) {
      if (names && i > 0 && j > 0 && (a[i].isOneWord || b[j].isOneWord)) continue;
      grams.beginWalk();
      grams.meet(chars, b[j].from, b[j].to);
      const likeness = grams.cosine() - (i + j > 0 ? MARGIN : 0);
      if (likeness > best) [best, closest] = [likeness, [a[i], b[j]]];
    }
  }
  return [a.length > 1 ? closest[0] : undefined, b.length > 1 ? closest[1] : undefined];
}
