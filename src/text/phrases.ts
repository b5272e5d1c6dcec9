/** Looks for known runs of words within folded text, for aliases and for `fillFrom`. */
import { fold } from "./fold.ts";

/** Text in the form that phrases are looked up by: folded, its words joined by "-". */
export function phraseKey(text: string): string {
  return fold(text).replaceAll(" ", "-");
}

/** A phrase's key, and where it stands in the text. */
export interface Found {
  key: string;
  start: number;
  end: number;
}

/** Gives the function that finds the first phrase at or after a word's start, preferring the longest. */
export function phraseFinder(keys: Iterable<string>): (text: string, from: number) => Found | undefined {
  const phrases = new Set(keys);
  const prefixes = new Set<string>();
  for (const key of phrases) {
    for (let at = key.indexOf("-"); at >= 0; at = key.indexOf("-", at + 1)) prefixes.add(key.slice(0, at));
  }
  const wordEnd = (text: string, start: number) => {
    let end = start;
    while (end < text.length && text[end] !== " " && text[end] !== "-") end++;
    return end;
  };
  return (text, from) => {
    for (let start = from; start < text.length; start = wordEnd(text, start) + 1) {
      let found: Found | undefined;
      let end = wordEnd(text, start);
      let key = text.slice(start, end);
      while (true) {
        if (phrases.has(key)) found = { key, start, end };
        if (end === text.length || !prefixes.has(key)) break;
        const next = wordEnd(text, end + 1);
        key += `-${text.slice(end + 1, next)}`;
        end = next;
      }
      if (found) return found;
    }
    return undefined;
  };
}

/** Gives the function that replaces each phrase in folded text. An empty replacement drops the phrase. */
export function phraseReplacer(replacements: Map<string, string>): (text: string) => string {
  const find = phraseFinder(replacements.keys());
  return (text) => {
    let replaced = "";
    let copied = 0;
    for (let found = find(text, 0); found; found = find(text, found.end + 1)) {
      replaced += text.slice(copied, found.start) + replacements.get(found.key);
      copied = found.end;
    }
    if (copied === 0) return text;
    return (replaced + text.slice(copied))
      .replace(/[ -]{2,}/g, (separators) => (separators.includes(" ") ? " " : "-"))
      .replace(/^[ -]|[ -]$/g, "");
  };
}
