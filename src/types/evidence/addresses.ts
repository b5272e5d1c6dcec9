/** Cuts addresses into house, street, unit, postcode and town, however the columns hold them, and compares those. */
import type { RecordValue } from "../type.ts";
import { DIRECTIONS, FILLER_WORDS, JOINED_TYPE, LEADING_TYPES, STREET_TYPES, UNIT_WORDS } from "../words/addresses.ts";
import { defineEvidence, type Findings } from "./define.ts";
import { isTypo, oneEditApart, startsWithDigit } from "./spelling.ts";

const agreements = {
  same: "same house and street",
  rare: "the address that agrees is rare",
  sameStreet: "same street, with no house to compare",
  sameUnit: "same flat or unit",
  samePostcode: "same postcode",
  postcodeTypo: "postcodes one typo apart",
  sameTown: "same town",
};
const conflicts = {
  otherHouse: "another house in the same street",
  houseTypo: "the other house's number is one typo away",
  otherUnit: "another flat or unit",
  oneUnit: "only one names a flat or unit",
  otherStreet: "another street",
  otherSide: "the same street name with another direction or kind",
  otherPostcode: "another postcode",
  otherTown: "another town",
};
type Found = Findings<keyof typeof agreements | keyof typeof conflicts>;

/** What is not known is empty. */
export interface Address {
  house: string;
  /** The street's own words run together, without its kind and direction. */
  street: string;
  kind: string;
  direction: string;
  unit: string;
  postcode: string;
  town: string;
  /** The lines, run together, in which the other record's street or town may stand. */
  lines: string;
  rarity: number;
}

/** British, Canadian and Dutch postcodes, and those of five or six digits that do not begin the line. */
const POSTCODE =
  /(?<= )(?:[a-z]{1,2}\d[a-z\d]? ?\d[a-z]{2}|[a-z]\d[a-z] ?\d[a-z]\d|\d{4} ?(?!st|rd|dr|th|nd|ln|ct|pl|[ns][ew])[a-z]{2}(?= [a-z]{3})|\d{5,6}(?=-\d{3,4}\b| |$))(?:-\d{3,4})?(?= |$)/;
const LATER_DIGIT = / [a-z]{0,2}\d/;
const HOUSE = /^\d{1,6}[a-z]?$/;
const ORDINAL = /^(\d+)(?:st|nd|rd|th)$/;
const BOX = /\b(?:p[ -]?o[ -]box|postfach|postbus|apartado) (\d+)/;

/** Takes the unit out of a line's words. */
function takeUnit(words: string[], address: Address): void {
  for (let at = words.length - 2; at >= 0; at--) {
    if (!UNIT_WORDS.has(words[at]) || !(words[at + 1].length === 1 || /\d/.test(words[at + 1]))) continue;
    address.unit = words[at + 1] + address.unit;
    words.splice(at, 2);
  }
}

/** Reads the street that starts at `from`, and gives the position after it. */
function takeStreet(words: string[], from: number, address: Address): number {
  const leading = words.length > from + 1 ? LEADING_TYPES.get(words[from]) : undefined;
  let street = "";
  let kind = leading ?? "";
  let direction = "";
  let at = leading ? from + 1 : from;
  for (; at < words.length; at++) {
    const word = words[at];
    const type = street === "" || leading ? undefined : STREET_TYPES.get(word);
    if (type && !STREET_TYPES.has(words[at + 1])) {
      kind = type;
      at++;
      if (DIRECTIONS.has(words[at])) direction += words[at++];
      break;
    }
    if (street !== "" && HOUSE.test(word)) break;
    if (DIRECTIONS.has(word) && !STREET_TYPES.has(words[at + 1])) direction += word;
    else if (!FILLER_WORDS.has(word)) street += startsWithDigit(word) ? word.replace(ORDINAL, "$1") : word;
  }
  if (street !== "" && (address.street === "" || (kind !== "" && address.kind === ""))) {
    address.street = kind === "" ? street.replace(JOINED_TYPE, "$1") : street;
    address.kind = kind;
    address.direction = direction;
  }
  return at;
}

/** Adds what one line of normalised text says to an address. */
function readLine(line: string, address: Address): void {
  let text = line;
  const box = text.includes("p") ? BOX.exec(text) : null;
  if (box) text = `${box[1]} pobox st ${text.replace(BOX, "")}`;
  const postcode = LATER_DIGIT.test(text) ? POSTCODE.exec(text) : null;
  if (postcode) address.postcode ||= postcode[0].replace(/ |-.*/g, "");
  const words = (postcode ? text.slice(0, postcode.index) : text)
    .trim()
    .split(text.includes("-") || box ? /[ -]+/ : " ");
  takeUnit(words, address);
  let at = 0;
  let house = "";
  // Of "3/12" or "12-14", the first number stands for the house and the rest for a unit.
  for (; at < words.length && HOUSE.test(words[at]) && (at === 0 || !STREET_TYPES.has(words[at + 1])); at++) {
    if (at === 0) house = words[0];
    else address.unit ||= words[at];
  }
  if (house && /^[a-d]$/.test(words[at] ?? "") && !STREET_TYPES.has(words[at + 1])) house += words[at++];
  at = takeStreet(words, at, address);
  while (FILLER_WORDS.has(words[at])) at++;
  if (!house && HOUSE.test(words[at] ?? "")) {
    house = words[at++];
    if (/^[a-h]$/.test(words[at] ?? "")) house += words[at++];
  } else if (/^\d{1,3}[a-z]?$|^[a-z]\d{1,3}$/.test(words[at] ?? "")) address.unit ||= words[at++];
  address.house ||= house.replace(/^0+/, "");
  for (; at < words.length; at++) if (/^\d{4}$/.test(words[at])) address.postcode ||= words[at];
  address.lines += line;
}

export function readAddress(values: Pick<RecordValue, "text" | "part" | "rarity">[]): Address {
  const address = {
    house: "",
    street: "",
    kind: "",
    direction: "",
    unit: "",
    postcode: "",
    town: "",
    lines: "",
    rarity: 0,
  };
  for (const { text, part, rarity } of values) {
    if (part === "house") address.house = text.replace(/^0+|[ -]/g, "");
    else if (part === "unit") address.unit = text.slice(text.lastIndexOf(" ") + 1);
    // The four digits after a ZIP code are often left out.
    else if (part === "postcode") address.postcode = /^\d{9}$/.test(text) ? text.slice(0, 5) : text;
    else if (part === "town") address.town = text.replace(/[ -]/g, "");
    else {
      readLine(text, address);
      address.rarity = Math.max(address.rarity, rarity);
    }
  }
  // Spreadsheets drop leading zeros.
  if (address.postcode.startsWith("0")) address.postcode = address.postcode.replace(/^0+/, "");
  return address;
}

/** Shorter names turn up inside other words by chance. */
const SHORTEST_SOUGHT = 4;
const standsIn = (name: string, other: Address) =>
  name.length >= SHORTEST_SOUGHT && other.lines.replace(/[ -]/g, "").includes(name);

function isSameStreet(a: Address, b: Address): boolean {
  if (a.street === b.street || isTypo(a.street, b.street)) return true;
  // Where a street's kind is missing or misspelt, its name runs on into what follows.
  if (a.kind !== "" && b.kind !== "") return false;
  return standsIn(a.street, b) || standsIn(b.street, a) || startsLike(a, b) || startsLike(b, a);
}

const startsLike = (a: Address, b: Address) =>
  a.kind !== "" && b.street.startsWith(a.street) && !startsWithDigit(a.street);

const differ = (a: string, b: string) => a !== b && a !== "" && b !== "";

function compareStreets(a: Address, b: Address, found: Found): void {
  if (!isSameStreet(a, b)) found.otherStreet = 1;
  else if (differ(a.house, b.house)) {
    found.otherHouse = 1;
    if (oneEditApart(a.house, b.house)) found.houseTypo = 1;
  } else if (differ(a.direction, b.direction) || differ(a.kind, b.kind)) found.otherSide = 1;
  else if (a.house === "" || b.house === "") found.sameStreet = 1;
  else if (differ(a.unit, b.unit)) found.otherUnit = 1;
  else {
    found.same = 1;
    found.rare = Math.min(a.rarity, b.rarity);
    if (a.unit !== b.unit) found.oneUnit = 1;
    else if (a.unit !== "") found.sameUnit = 1;
  }
}

function compare(a: Address, b: Address): Found {
  const found: Found = {};
  if (a.street !== "" && b.street !== "") compareStreets(a, b, found);
  if (a.postcode !== "" && b.postcode !== "") {
    if (a.postcode === b.postcode) found.samePostcode = 1;
    else found[oneEditApart(a.postcode, b.postcode) ? "postcodeTypo" : "otherPostcode"] = 1;
  }
  if (a.town !== "" && b.town !== "") {
    const same = a.town.startsWith(b.town) || b.town.startsWith(a.town) || isTypo(a.town, b.town);
    found[same ? "sameTown" : "otherTown"] = 1;
  } else if (standsIn(a.town, b) || standsIn(b.town, a)) found.sameTown = 1;
  return found;
}

export const addressEvidence = defineEvidence({ agreements, conflicts, graded: ["rare"], read: readAddress, compare });
