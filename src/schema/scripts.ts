/** Finds the fields whose values are in several scripts, and spells those alike. */
import { NOT_LATIN, romanise, type Spelling, spaceNames, spellWord, WITHOUT_VOWELS } from "../text/transliterate.ts";
import type { FieldType } from "../types/index.ts";
import { share } from "../types/profile.ts";
import { DIRECTIONS, FILLER_WORDS, LEADING_TYPES, STREET_TYPES, UNIT_WORDS } from "../types/words/addresses.ts";
import * as firms from "../types/words/organisations.ts";
import { GENERATIONS, GIVEN_NAMES, PARTICLES, TITLES } from "../types/words/people.ts";
import * as variants from "../types/words/variants.ts";
import { isAliasHeader, type Seen } from "./alternatives.ts";
import type { Field } from "./field.ts";

/** For each type of words, the lists in which its evidence looks them up. */
const KNOWN_WORDS: Partial<Record<FieldType, { keys(): Iterable<string> }[]>> = {
  name: [GIVEN_NAMES, TITLES, GENERATIONS, PARTICLES],
  organisation: [
    firms.LEGAL_FORMS,
    firms.SMALL_WORDS,
    firms.SHORT_FORMS,
    firms.GENERIC_WORDS,
    firms.BODIES,
    firms.TRADES,
  ],
  address: [STREET_TYPES, LEADING_TYPES, DIRECTIONS, UNIT_WORDS, FILLER_WORDS],
  text: Object.values(variants),
  category: [variants.COLOURS, variants.SIZES],
};

export const TRANSLITERATED_TYPES = Object.keys(KNOWN_WORDS) as FieldType[];

/**
 * Each group of scripts, how it meets others, and the share of a column that must be in it and out of it. More is
 * asked where transliteration makes different names one, as it does homophones in Chinese.
 */
const SCRIPTS: [RegExp, Spelling, number][] = [
  [WITHOUT_VOWELS, "consonants", 0.2],
  [/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/u, "letters", 0.2],
  [/\p{sc=Cyrillic}{2}/u, "letters", 0.03],
  [/\p{sc=Greek}{3}/u, "letters", 0.03],
  [/[\p{sc=Hangul}\p{sc=Georgian}\p{sc=Armenian}]/u, "letters", 0.03],
];

/** How to spell a field whose columns, in each table, are these. One in a single script is left as it is. */
export function findTransliteration({ type, part }: Field, tables: Seen[][]): Spelling | undefined {
  if (!KNOWN_WORDS[type] || part === "sex" || part === "postcode" || part === "house") return undefined;
  const profiles = tables.flatMap((columns) =>
    columns.map(({ profile }) => profile).filter(({ header }, at) => at === 0 || !isAliasHeader(header)),
  );
  if (!profiles.some(({ sample }) => sample.some(({ cell }) => NOT_LATIN.test(cell)))) return undefined;
  return SCRIPTS.find(([script, , least]) => {
    const isOther = (cell: string) => !script.test(cell) && /\p{L}{2}/u.test(cell);
    return [script, isOther].every((test) => profiles.some((profile) => share(profile, test) >= least));
  })?.[1];
}

/** A shorter spelling is that of too many other words, so "ooo" or "mr" is known only by its very letters. */
const SHORTEST_KNOWN = 3;
/** Names repeat, so this many are remembered. */
const MOST_REMEMBERED = 1 << 16;

/** Gives each word its spelling, or the known word that has the same, so that "Юлия" is still a "julia". */
function wordSpeller(type: FieldType, spelling: Spelling): (word: string) => string {
  const byLetters = new Map<string, string>();
  const bySpelling = new Map<string, string>();
  for (const word of (KNOWN_WORDS[type] ?? []).flatMap((list) => [...list.keys()]).sort()) {
    const key = spellWord(word, spelling);
    const earlier = bySpelling.get(key);
    if (key.length < SHORTEST_KNOWN && !GIVEN_NAMES.has(word)) {
      if (!byLetters.has(romanise(word))) byLetters.set(romanise(word), word);
    } else if (key.length > 1 && (!earlier || (earlier[0] !== key[0] && word[0] === key[0]))) {
      // Of "carl" and "karl", the second has the initial that other scripts give.
      bySpelling.set(key, word);
    }
  }
  const remembered = new Map<string, string>();
  return (word) => {
    let spelt = remembered.get(word);
    if (spelt !== undefined) return spelt;
    const key = spellWord(word, spelling);
    spelt = byLetters.get(romanise(word)) ?? bySpelling.get(key) ?? key;
    if (remembered.size < MOST_REMEMBERED) remembered.set(word, spelt);
    return spelt;
  };
}

const spellers = new Map<string, (word: string) => string>();

/** Gives the function from a field's normalised text to its transliteration, if it has one. */
export function transliterator({ type, transliterate }: Field): (text: string) => string {
  if (!transliterate) return (text) => text;
  const spell = spellers.get(type + transliterate) ?? wordSpeller(type, transliterate);
  spellers.set(type + transliterate, spell);
  const prepare = (text: string) => {
    if (type === "name") return spaceNames(text);
    // No spelling of a legal form of several words would be known as one.
    return (type === "organisation" && text.replace(firms.LEGAL_PHRASES, "").trim()) || text;
  };
  return (text) => prepare(text).replace(/[^ -]+/g, spell);
}
