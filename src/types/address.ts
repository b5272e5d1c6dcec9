import { fold } from "../text/fold.ts";
import { AS_TEXT } from "./measures/index.ts";
import { type Profile, share } from "./profile.ts";
import type { TypeDefinition } from "./type.ts";
import { textValue } from "./value.ts";

const HEADER = /\b(?:address|addr|street|adresse|strasse|direccion|indirizzo)\b/;

/** The short form of each word, then its other spellings. */
const STREETS = `st street str strasse, ave avenue av, rd road, blvd boulevard bd, dr drive, ln lane, ct court, pl place,
  sq square, ter terrace tce, cres crescent, cct circuit, cir circle, cl close, hwy highway, pkwy parkway, pde parade`;
const OTHERS = `n north, s south, e east, w west, ne northeast, nw northwest, se southeast, sw southwest, st saint,
  apt apartment, ste suite, fl floor, bldg building, rm room, mt mount, ft fort,
  1st first, 2nd second, 3rd third, 4th fourth, 5th fifth, 6th sixth, 7th seventh, 8th eighth, 9th ninth, 10th tenth`;

function shortForms(table: string): [string, string][] {
  return table.split(",").flatMap((entry) => {
    const words = entry.trim().split(" ");
    return words.map((word): [string, string] => [word, words[0]]);
  });
}

const STREET_WORDS = new Map(shortForms(STREETS));
const SHORT_FORMS = new Map([...STREET_WORDS, ...shortForms(OTHERS)].filter(([word, short]) => word !== short));
const LONG_FORM = new RegExp(`(?<![^ -])(?:${[...SHORT_FORMS.keys()].join("|")})(?![^ -])|strasse(?![^ -])`, "g");

function recognise(profile: Profile): boolean {
  if (HEADER.test(profile.header)) return share(profile, /\p{L}[.,]?\s|\s\p{L}|\p{sc=Han}/u) >= 0.5;
  const namesStreet = (cell: string) =>
    fold(cell)
      .split(/[ -]/)
      .some((word) => STREET_WORDS.has(word));
  return share(profile, (cell) => cell.length < 120 && /\d/.test(cell) && namesStreet(cell)) >= 0.7;
}

const shorten = (word: string, at: number, text: string) =>
  word === "strasse" && /[^ -]/.test(text[at - 1] ?? " ") ? "str" : (SHORT_FORMS.get(word) ?? word);

/** A street address, with the usual words in their short forms. */
export const address: TypeDefinition = {
  kind: "words",
  measures: AS_TEXT,
  behaviour: () => ({ sharedBy: "few", onePerEntity: false }),
  recognise,
  parse: (cell) => textValue(fold(cell).replace(LONG_FORM, shorten)),
};
