import { foldLetters, foldToWord } from "../text/fold.ts";
import { AS_CODE } from "./measures/index.ts";
import { nearlyAll, type Profile, share } from "./profile.ts";
import type { TypeDefinition } from "./type.ts";
import { textValue, unparsedValue, type Value } from "./value.ts";

const HEADER = /\b(?:(?:tele|cell)?phone|tel|mobile|cell|landline|fax|telefon[eo]?)\b/;
const EXTENSION = /(?<=\d)[ ,]{0,2}(?:x|ext\.?|extension|#) ?\d{1,6}$|\.0$/;
const DIALLED = /^\+?[\d\s().\-/]{7,24}$/;
/** Spellings that nothing but a phone number has. */
const UNMISTAKABLE = /^(?:\+\d[\d ().-]{7,20}|\(\d{2,5}\)\s?\d[\d -]{5,12}|(?:1[-. ])?\d{3}[-. ]\d{3}[-.]\d{4})$/;
const FEWEST_DIGITS = 5;
/** Enough to tell numbers apart, and few enough to drop a country's prefix. */
const KEPT_DIGITS = 10;

function recognise(profile: Profile): boolean {
  const isDialled = (cell: string) => DIALLED.test(foldLetters(cell).replace(EXTENSION, ""));
  if (HEADER.test(profile.header)) return share(profile, isDialled) >= 0.75;
  return nearlyAll(profile, isDialled) && share(profile, UNMISTAKABLE) >= 0.3;
}

/** The digits of a number, without its extension. */
function digitsOf(text: string): string {
  const number = /[x#]|\.0$/.test(text) ? text.replace(EXTENSION, "") : text;
  return number.replace(/\D+/g, "");
}

function parse(cell: string): Value {
  const text = foldLetters(cell);
  const digits = digitsOf(text);
  if (digits.length < FEWEST_DIGITS && !/^0+$/.test(digits)) return unparsedValue(foldToWord(cell));
  const listed = digits.length > KEPT_DIGITS + 3 ? text.split(/[,;/|\n]| or /).map(digitsOf) : [];
  if (listed.length < 2 || listed.some((number) => number.length < 7)) return textValue(digits.slice(-KEPT_DIGITS));
  return textValue(listed.map((number) => number.slice(-KEPT_DIGITS)).join(" "));
}

/** A phone number, by its last ten digits. A cell may list several. */
export const phone: TypeDefinition = {
  kind: "exact",
  measures: AS_CODE,
  behaviour: () => ({ sharedBy: "few", onePerEntity: false }),
  recognise,
  parse,
  find: (text) => /\+?\(?\d(?:[ ().-]{0,2}\d){6,14}/.exec(text)?.[0],
  placeholder: /^(?:0+|(\d)\1{6,}|1234567890|0?123456789)$/,
};
