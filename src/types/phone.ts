import { foldLetters, foldToWord } from "../text/fold.ts";
import { isDigit } from "../text/words.ts";
import { code } from "./code.ts";
import { type Alternative, alternativesOf, defineEvidence, firstFound } from "./evidence/define.ts";
import { oneEditApart } from "./evidence/spelling.ts";
import { AS_CODE } from "./measures/index.ts";
import { type ByteParser, DECLINED, startsMadeUp } from "./parsing/bytes.ts";
import { nearlyAll, type Profile, share } from "./profile.ts";
import type { TypeDefinition } from "./type.ts";
import { MISSING, textValue, unparsedValue, type Value } from "./value.ts";
import { anyOf } from "./words/lists.ts";

const HEADER =
  anyOf(`(?:tele|cell)?phones? tel tlf mob mobile? cell landline fax telefo+n[eo]?(?:nummer)? handy festnetz
  rufnummer portable fixe movil fijo celular cellulare telemovel mobiel gsm whatsapp телефон 电话`);
const EXTENSION =
  /(?<=\d)[ ,;/-]{0,3}\(?(?:x|ex|extn?|extension|#|poste|durchwahl|dw|app|int|interno|anexo|ramal|toestel|доб)[.:= ]{0,2}\d{1,6}\)?$|\.0$/;
/** An international prefix and a country's calling code. No code begins another, so its start gives its length. */
const COUNTRY =
  /^(?:\+|\+?00|011(?=\d{11}))(?:[17]|2[07]|3[0-469]|4[013-9]|5[1-8]|6[0-6]|8[1246]|9[0-58]|[2-9]\d\d)(?=\d{4})/;
const DIALLED = /^\(?\+?[\d\s().\-/]{7,24}$/;
/** Spellings that nothing but a phone number has. */
const UNMISTAKABLE = /^(?:\+\d[\d ().-]{7,20}|\(\d{2,5}\)\s?\d[\d -]{5,12}|(?:1[-. ])?\d{3}[-. ]\d{3}[-.]\d{4})$/;
const FEWEST_DIGITS = 5;
/** The few longer numbers differ within these, and dropping the rest drops a trunk prefix such as 1 or 8. */
const KEPT_DIGITS = 10;

function recognise(profile: Profile): boolean {
  const isDialled = (cell: string) => DIALLED.test(foldLetters(cell).replace(EXTENSION, ""));
  if (HEADER.test(profile.header)) return share(profile, isDialled) >= 0.75;
  return nearlyAll(profile, isDialled) && share(profile, UNMISTAKABLE) >= 0.3;
}

/** The national number, without a country's code, a trunk prefix or an extension. */
function digitsOf(text: string): string {
  const number = /[^\d ()+-]/.test(text) ? text.trim().replace(EXTENSION, "") : text;
  const digits = number.replace(/\D+/g, "");
  const plus = number.includes("+") && /^\D*\+/.test(number);
  if (!plus && !digits.startsWith("0")) return digits;
  const national = plus || digits.length > KEPT_DIGITS ? (plus ? `+${digits}` : digits).replace(COUNTRY, "") : digits;
  return national.replace(/^\+?0*(?=\d{5})|^\+/, "");
}

function parse(cell: string): Value {
  if (code.damaged?.test(cell)) return MISSING;
  const text = foldLetters(cell);
  const digits = digitsOf(text);
  if (digits.length < FEWEST_DIGITS && !/^0+$/.test(digits)) return unparsedValue(foldToWord(cell));
  const listed = digits.length > KEPT_DIGITS + 3 ? text.split(/[,;/|\n]| or /).map(digitsOf) : [];
  if (listed.length < 2 || listed.some((number) => number.length < 7)) return textValue(digits.slice(-KEPT_DIGITS));
  return textValue(listed.map((number) => number.slice(-KEPT_DIGITS)).join(" "));
}

/** A subscriber's number, without its area, has about this many digits. */
const LOCAL_DIGITS = 7;

const [ZERO, SPACE, HYPHEN, OPENING, CLOSING] = Buffer.from("0 -()");

/** For a national number, with a trunk prefix of 0 or none. */
const parseNational: ByteParser = (bytes, from, to, out, at) => {
  let end = at;
  let zeros = 0;
  for (let i = from; i < to; i++) {
    const byte = bytes[i];
    if (byte === ZERO && end === at) zeros++;
    else if (isDigit(byte)) out[end++] = byte;
    else if (byte !== SPACE && byte !== HYPHEN && byte !== OPENING && byte !== CLOSING) return DECLINED;
  }
  return zeros > 1 || end - at < LOCAL_DIGITS || end - at > KEPT_DIGITS || startsMadeUp(out, at) ? DECLINED : end;
};

/** One may lack the area code, or keep a prefix that nothing marks as one. */
const endsIn = (long: string, short: string) => short.length >= LOCAL_DIGITS && long.endsWith(short);
const areSame = (a: string, b: string) => a === b || endsIn(a, b) || endsIn(b, a);

const evidence = defineEvidence({
  agreements: { same: "a phone in common", rare: "the phone in common is rare", typo: "phones one typo apart" },
  conflicts: { other: "no phone in common" },
  graded: ["rare"],
  read: alternativesOf,
  compare: firstFound(["same", "typo", "other"], ({ text: a }: Alternative, { text: b }) =>
    areSame(a, b) ? "same" : oneEditApart(a, b) ? "typo" : "other",
  ),
});

/** A phone number, as dialled within its country. A cell may list several. */
export const phone: TypeDefinition = {
  kind: "exact",
  measures: AS_CODE,
  behaviour: () => ({ sharedBy: "few", onePerEntity: false }),
  recognise,
  parse,
  parseBytes: () => parseNational,
  areSame: (a, b) => !`${a}${b}`.includes(" ") && areSame(a, b),
  find: (text) => /\+?\(?\d(?:[ ().-]{0,2}\d){6,14}/.exec(text)?.[0],
  placeholder: /^(?:0+|(\d)\1{6,}|1234567890|123456789)$/,
  damaged: code.damaged,
  keys: (text) => text.split(" ").map((number) => `phone:${number.slice(-LOCAL_DIGITS)}`),
  evidence,
};
