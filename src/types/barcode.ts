import { code } from "./code.ts";
import { identifierEvidence } from "./evidence/identifiers.ts";
import { AS_CODE } from "./measures/index.ts";
import { nearlyAll, type Profile, share } from "./profile.ts";
import type { Format, TypeDefinition } from "./type.ts";
import { textValue, type Value } from "./value.ts";
import { anyOf } from "./words/lists.ts";

const HEADER = anyOf("ean upc gtin isbn bar_codes? strichcode code_barres? codigo_de_barras");
const LABEL = /^(?:isbn(?:[- ]?1[03](?=[: ]))?|ean|upc|gtin)[: ]*/i;
const DIGITS = /^\d{7,13}[\dx]$/;

/** The digit that completes a GTIN. */
function checkDigit(body: string): number {
  let sum = 0;
  for (let at = 0; at < body.length; at++) sum += Number(body[at]) * ((body.length - at) % 2 === 1 ? 3 : 1);
  return (10 - (sum % 10)) % 10;
}

const isGtin = (digits: string) => DIGITS.test(digits) && String(checkDigit(digits.slice(0, -1))) === digits.at(-1);

function isIsbn10(digits: string): boolean {
  if (digits.length !== 10 || !DIGITS.test(digits)) return false;
  let sum = 0;
  for (let at = 0; at < 10; at++) sum += (10 - at) * (digits[at] === "x" ? 10 : Number(digits[at]));
  return sum % 11 === 0;
}

function parseOne(cell: string, format: Format): string {
  const digits = code.parse(cell.trim().replace(LABEL, ""), format).text;
  // A spreadsheet drops the zeros that begin an ISBN, too.
  const padded = digits.length === 9 || (digits.length === 8 && !isGtin(digits)) ? digits.padStart(10, "0") : digits;
  if (!isIsbn10(padded)) return digits.replace(/^0+/, "");
  const body = `978${padded.slice(0, 9)}`;
  return body + checkDigit(body);
}

function parse(cell: string, format: Format): Value {
  const listed = cell.length > 16 ? cell.split(/[,;|/]/) : [cell];
  return textValue([...new Set(listed.map((one) => parseOne(one, format)))].filter(Boolean).join(" "));
}

function recognise(profile: Profile): boolean {
  const digitsOf = (cell: string) =>
    cell
      .replace(LABEL, "")
      .replace(/\.0$|[- ]/g, "")
      .toLowerCase();
  if (HEADER.test(profile.header)) {
    return share(profile, (cell) => /^\d{7}/.test(digitsOf(cell)) || (code.damaged?.test(cell) ?? false)) >= 0.6;
  }
  // One number in ten has a fitting check digit by chance.
  const fits = (digits: string) => (digits.length >= 12 && isGtin(digits)) || isIsbn10(digits);
  return profile.distinct >= 3 && nearlyAll(profile, (cell) => fits(digitsOf(cell)));
}

/** A GTIN of any length or an ISBN, as the digits of its GTIN without leading zeros. A cell may list several. */
export const barcode: TypeDefinition = {
  kind: "exact",
  measures: AS_CODE,
  behaviour: () => ({ sharedBy: "one", onePerEntity: true }),
  recognise,
  parse,
  placeholder: code.placeholder,
  damaged: code.damaged,
  evidence: identifierEvidence("barcode", true),
};
