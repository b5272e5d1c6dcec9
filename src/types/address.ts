import { fold } from "../text/fold.ts";
import { charsOf, hashOfWord, hashWord } from "../text/words.ts";
import { code, parseCodeBytes } from "./code.ts";
import { addressEvidence, readAddress } from "./evidence/addresses.ts";
import { AS_TEXT } from "./measures/index.ts";
import { DIFFERENT_AND_COMMON, ONE_TYPO, SAME_START } from "./measures/values.ts";
import { type ByteParser, DECLINED, wordParser } from "./parsing/bytes.ts";
import { type Profile, share } from "./profile.ts";
import type { Format, TypeDefinition } from "./type.ts";
import { textValue, type Value } from "./value.ts";
import { JOINED_TYPE, LEADING_TYPES } from "./words/addresses.ts";
import { anyOf, standardForms } from "./words/lists.ts";

const HEADER = anyOf(`address addr street road adresse anschrift strasse rue voie direccion domicilio calle indirizzo
  endereco morada rua adres straat ulica адрес улица 地址`);
const NOT_POSTAL = anyOf("ip mac web e?_mail url");

/** Each part's headers, and what its values look like. */
const PARTS: [string, RegExp, RegExp][] = [
  [
    "postcode",
    anyOf("zip(?:_code)? post(?:al)?_code postal plz postleitzahl ^cp$ ^cap$ cep pin_code kod_pocztowy индекс"),
    /^(?=.*\d)[a-z\d][a-z\d .-]{2,9}$/i,
  ],
  [
    "house",
    anyOf("(?:house|street|building|door|civic)_(?:no|nr|num|number) ^house$ haus_(?:nr|nummer) huis_nummer civico"),
    /^\d{1,6}(?:\.0|[ /-]?[a-z\d]{1,4})?$/i,
  ],
  ["unit", anyOf("apt apartment flat suite unit_(?:no|number)"), /^(?:\p{L}+\.? |#)?(?:\p{L}?\d{1,4}\p{L}?|\p{L})$/u],
  [
    "town",
    anyOf(`city town suburb locality municipality village ort wohnort stadt ville commune ciudad localidad poblacion
      municipio citta comune cidade plaats woonplaats stad miasto город`),
    /^\p{L}\D{1,40}\d{0,2}$/u,
  ],
];
/** The town of a birth is no part of an address. */
const ELSEWHERE = anyOf("birth born death origin destination");

function partOf(profile: Profile): string | undefined {
  if (ELSEWHERE.test(profile.header)) return undefined;
  const part = PARTS.find(([, header, value]) => header.test(profile.header) && share(profile, value) >= 0.8);
  if (part) return part[0];
  if (share(profile, /^[a-z]{1,2}\d[a-z\d]? \d[a-z]{2}$/i) >= 0.8) return "postcode";
  return share(profile, /\d/) < 0.2 ? "street" : undefined;
}

/** The short form of each word, then its other spellings. */
const STREETS = `st street str strasse, ave avenue av, rd road, blvd boulevard bd, dr drive, ln lane, ct court, pl place,
  sq square, ter terrace tce, cres crescent, cct circuit, cir circle, cl close, hwy highway, pkwy parkway, pde parade`;
const OTHERS = `n north, s south, e east, w west, ne northeast, nw northwest, se southeast, sw southwest, st saint,
  apt apartment, ste suite, fl floor, bldg building, rm room, mt mount, ft fort,
  1st first, 2nd second, 3rd third, 4th fourth, 5th fifth, 6th sixth, 7th seventh, 8th eighth, 9th ninth, 10th tenth`;

const STREET_WORDS = standardForms(STREETS);
const SHORT_FORMS = new Map([...STREET_WORDS, ...standardForms(OTHERS)].filter(([word, short]) => word !== short));
const LONG_FORM = new RegExp(`(?<![^ -])(?:${[...SHORT_FORMS.keys()].join("|")})(?![^ -])|strasse(?![^ -])`, "g");

function namesStreet(cell: string): boolean {
  const words = fold(cell).split(/[ -]/);
  if (words.length < 2 || words.length > 14 || !/\d/.test(cell)) return false;
  const leads = words.slice(0, 2).some((word) => LEADING_TYPES.has(word));
  return leads || words.some((word) => STREET_WORDS.has(word) || JOINED_TYPE.test(word.replace(/strasse$/, "str")));
}

function recognise(profile: Profile): boolean {
  const part = partOf(profile);
  if (part !== undefined && part !== "street") return true;
  if (!HEADER.test(profile.header) || NOT_POSTAL.test(profile.header)) return share(profile, namesStreet, 0.7) >= 0.7;
  return share(profile, /\p{L}[.,]?\s|\s\p{L}|\p{sc=Han}|^\p{L}{5,}\.?$/u) >= 0.5;
}

const shorten = (word: string, at: number, text: string) =>
  word === "strasse" && /[^ -]/.test(text[at - 1] ?? " ") ? "str" : (SHORT_FORMS.get(word) ?? word);

function parse(cell: string, format: Format): Value {
  if (format.part === "postcode") return code.parse(cell, format);
  return textValue(fold(format.part === "house" ? cell.replace(/\.0$/, "") : cell).replace(LONG_FORM, shorten));
}

function parseBytes({ part }: Format): ByteParser {
  if (part === "postcode") return parseCodeBytes;
  const byHash = new Map([...SHORT_FORMS.keys()].map((long) => [hashOfWord(long), long]));
  const [s, e] = charsOf("se");
  return wordParser((out, from, to) => {
    if (to - from > "strasse".length && out[to - 3] === s && out[to - 2] === s && out[to - 1] === e) return DECLINED;
    const long = byHash.get(hashWord(out, from, to));
    if (long?.length !== to - from) return to;
    for (let i = 0; i < long.length; i++) if (out[from + i] !== long.charCodeAt(i)) return to;
    const short = SHORT_FORMS.get(long) ?? long;
    for (let i = 0; i < short.length; i++) out[from + i] = short.charCodeAt(i);
    return from + short.length;
  });
}

function keys(text: string, part?: string): string[] {
  if (part !== undefined) return [];
  const { house, street } = readAddress([{ text, rarity: 0 }]);
  // The start of the street's name outlasts most typos.
  return house && street ? [`house:${house}:${street.slice(0, 4)}`] : [];
}

/** A postal address or a part of one, with the usual words in their short forms. */
export const address: TypeDefinition = {
  kind: "words",
  measures: [...AS_TEXT, ONE_TYPO, SAME_START, DIFFERENT_AND_COMMON],
  behaviour: (part) => ({ sharedBy: part === undefined ? "few" : "many", onePerEntity: false }),
  recognise,
  parts: ["house", "street", "unit", "town", "postcode"],
  partOf,
  parse,
  parseBytes,
  keys,
  evidence: addressEvidence,
};
