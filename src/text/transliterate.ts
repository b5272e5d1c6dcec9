/** Spells a word the same in any script and under any of the usual romanisations. The result is a key, not a name. */
import anyAscii from "any-ascii";

/** What is kept of a word. Scripts that leave out their vowels can only meet others in their consonants. */
export type Spelling = "letters" | "consonants";

export const NOT_LATIN = /(?![\p{sc=Latin}\p{sc=Common}])\p{L}/u;

/** Hebrew, Arabic, the Indic scripts and Thai, which do not write every vowel as a letter. */
export const WITHOUT_VOWELS = /[\u0590-\u06ff\u0900-\u0e7f]/;

type Rules = [RegExp, string][];

/** Greek pairs of letters that are not read as the two are apart. */
const GREEK: Rules = [
  [/ου/g, "u"],
  [/([αε])υ/g, "$1v"],
  [/γ(?=[γχξ])/g, "n"],
  [/^γκ/, "g"],
];

/** Korean surnames that are romanised by custom and not by rule. */
const KOREAN_SURNAMES = new Map(
  Object.entries({
    김: "kim",
    이: "lee",
    박: "park",
    최: "choi",
    정: "jung",
    강: "kang",
    조: "cho",
    윤: "yoon",
    임: "lim",
  }),
);
/** A Chinese or Korean name written as one word: a surname of one character, and a given name. */
const UNSPACED_NAME = /(?<![^ ])([\p{sc=Han}\p{sc=Hangul}])([\p{sc=Han}\p{sc=Hangul}]{1,2})(?![^ ])/gu;

/** Parts such names as Latin script does. */
export const spaceNames = (text: string): string =>
  text.replace(
    UNSPACED_NAME,
    (_, family: string, given: string) => `${KOREAN_SURNAMES.get(family) ?? family} ${given}`,
  );

/** In order. Each gives one spelling to sounds that some romanisation writes alike. */
const LETTERS: Rules = [
  // Zhukov and Žukov; Shchukin, Schukin and Ščukin; Dzhamal and Jamal.
  [/dzh|dj/g, "j"],
  [/zh/g, "z"],
  [/tsch|tch/g, "ch"],
  [/shch|sch|sh|sc(?=[iu])/g, "s"],
  // Petrovich and Petrović.
  [/(?<=i)ch$/, "k"],
  // Mikhail, Mihail and Michail; Olga and Olha.
  [/[ckg]h|h/g, "H"],
  [/pH/g, "f"],
  [/tH/g, "t"],
  [/H/g, "g"],
  // Tsvetkov and Cvetkov; Victor and Viktor.
  [/t[sz]|[cq]/g, "k"],
  [/x/g, "ks"],
  [/w|(?<=.)f|(?<=[ae])u/g, "v"],
  [/ou/g, "u"],
  // Yuliya, Julia and Iuliia.
  [/[yj]/g, "i"],
  [/(.)\1+/g, "$1"],
  // Fyodor and Fedor; Yevgeny and Evgeny; Sergei and Serhii.
  [/io(?=[^aeiou])|ie/g, "e"],
  [/[eo]i/g, "i"],
  // Lampros and Lambros; Antonis and Andonis.
  [/^mp/, "b"],
  [/mp/g, "mb"],
  [/^nt/, "d"],
  [/nt/g, "nd"],
  // Alexander and Aleksandr.
  [/(?<=[dt])er$/, "r"],
  [/(.)\1+/g, "$1"],
];

const CONSONANTS: Rules = [
  [/(?<=[aeiou])h$/, ""],
  [/dzh|dj|j|[ckg]h|h/g, "H"],
  [/pH|p/g, "f"],
  [/(?<=[stdz])H/g, ""],
  [/H/g, "g"],
  [/[cq]/g, "k"],
  [/x/g, "ks"],
  [/[aeiouywv]/g, ""],
  // A last h may be a vowel, as in Sarah and Fatimah.
  [/(?<=.)g$/, ""],
  [/(.)\1+/g, "$1"],
];

const applied = (rules: Rules, word: string) => rules.reduce((text, [from, to]) => text.replace(from, to), word);

/** One folded word in Latin letters. */
export function romanise(word: string): string {
  if (!/[^ -~]/.test(word)) return word;
  return (
    anyAscii(applied(GREEK, word))
      .toLowerCase()
      .replace(/[^a-z\d.]/g, "") || word
  );
}

/** One folded word. An initial stays one letter, and a word with a digit is only romanised. */
export function spellWord(word: string, spelling: Spelling): string {
  const latin = romanise(word);
  if (/[^a-z]/.test(latin)) return latin;
  if (word.length === 1 && word < "\u3000") return latin[0] === "y" ? "i" : latin[0];
  return applied(spelling === "letters" ? LETTERS : CONSONANTS, latin) || latin[0];
}

/** Folded text, word by word. */
export const spellAlike = (text: string, spelling: Spelling): string =>
  text.replace(/[^ -]+/g, (word) => spellWord(word, spelling));
