/** Turns a cell's number into text, as far as its format says what the number means. */
import { cellText } from "../../table/objects.ts";

export type NumberStyle = (number: string) => string;

const DAY_SECONDS = 86_400;
/** Excel allows no longer format. */
const LONGEST_FORMAT = 255;

/** Of the formats that files only name by number, just the kind matters. */
export function builtInFormat(id: number): string {
  const within = (low: number, high: number) => id >= low && id <= high;
  if (id === 46) return "[h]:mm:ss";
  if ([18, 20, 32].includes(id)) return "h:mm";
  if ([19, 21, 33, 45, 47].includes(id)) return "h:mm:ss";
  return within(14, 22) || within(27, 36) || within(50, 58) ? "yyyy-mm-dd" : "";
}

/** Quoted text, an escaped character, padding, anything in brackets, a keyword, or one character. */
const TOKEN = /"[^"]*"|[\\_*].|\[[^\]]*\]|general|am\/pm|a\/p|./gis;
const ELAPSED = /^\[(h+|m+|s+)\]$/i;

export function numberStyle(format: string, from1904: boolean): NumberStyle {
  const sections: string[][] = [[]];
  for (const token of format.slice(0, LONGEST_FORMAT).match(TOKEN) ?? []) {
    if (token === ";") sections.push([]);
    else sections[sections.length - 1].push(token);
  }
  const codes = sections[0].filter((token) => token.length === 1 || ELAPSED.test(token)).join("");
  // Beside places for digits, letters are a currency or a unit that its writer did not quote.
  if (/[#0?]/.test(codes.replace(/(s\]?)[.,]0+/i, "$1"))) return digitStyle(sections);
  const isTime = /[hs[]/i.test(codes);
  if (/[yd]|mmm/i.test(codes) || (/m/i.test(codes) && !isTime)) {
    return (number) => isoDate(Number(number), from1904) || number;
  }
  return isTime ? (number) => clockTime(Number(number), codes) || number : plainNumber;
}

/** Excel writes 19.99 as 19.989999999999998. Whole numbers stay as written, since they may be ids. */
export function plainNumber(number: string): string {
  if (/^-?\d+$/.test(number) || !Number.isFinite(Number(number))) return number;
  const value = Number(number);
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(15)));
}

/** Postcodes, phone numbers and the like keep their leading zeros only in their format. */
function digitStyle(sections: string[][]): NumberStyle {
  const choices = sections.map((tokens) => ({ applies: conditionOf(tokens), mask: maskOf(tokens) }));
  if (!choices.some(({ mask }) => mask)) return plainNumber;
  return (number) => {
    const digits = plainNumber(number);
    const mask = /^\d+$/.test(digits) && choices.find(({ applies }) => applies(Number(digits)))?.mask;
    return mask ? masked(digits, mask) : digits;
  };
}

/** A section such as `[<=9999999]###-####` holds only for some numbers. */
function conditionOf(tokens: string[]): (value: number) => boolean {
  const found = tokens.map((token) => /^\[([<>=]{1,2})(-?[\d.]+)\]$/.exec(token)).find(Boolean);
  if (!found) return () => true;
  const limit = Number(found[2]);
  return (value) => found[1].includes(value < limit ? "<" : value > limit ? ">" : "=");
}

/** The places for digits of a code's format, each with the text before it, and the text after the last. */
interface Mask {
  places: { before: string; zero: boolean }[];
  after: string;
}

/** Gives nothing for the format of an amount. */
function maskOf(tokens: string[]): Mask | undefined {
  if (tokens.some((token) => /^[.,%?e]$/i.test(token))) return undefined;
  const places: Mask["places"] = [];
  let text = "";
  for (const token of tokens) {
    if (token === "0" || token === "#") {
      places.push({ before: text, zero: token === "0" });
      text = "";
    } else if (!/^[[_*]/.test(token)) text += token.replace(/^\\|^"|"$/g, "");
  }
  const pads = places.slice(0, -1).some(({ zero }) => zero);
  const isCode = pads || /^\d+$/.test(places[0]?.before) || places.slice(1).some(({ before }) => before.includes("-"));
  return isCode ? { places, after: text } : undefined;
}

function masked(digits: string, { places, after }: Mask): string {
  const firstZero = places.findIndex(({ zero }) => zero);
  const padded = digits.padStart(firstZero < 0 ? 0 : places.length - firstZero, "0");
  const spare = padded.length - places.length;
  // The first place takes the digits that have none.
  const digitsAt = (i: number) => (i === 0 ? padded.slice(0, Math.max(0, spare + 1)) : (padded[spare + i] ?? ""));
  return (places.map(({ before }, i) => before + digitsAt(i)).join("") + after).trim();
}

function isoDate(serial: number, from1904: boolean): string {
  // Excel counts a 29 February 1900 that never was.
  const daysTo1970 = from1904 ? 24_107 : serial < 60 ? 25_568 : 25_569;
  return cellText(new Date(Math.round((serial - daysTo1970) * DAY_SECONDS) * 1000)).replace("Z", "");
}

/** The time of day, or with `[h]` a duration. */
function clockTime(days: number, codes: string): string {
  if (!Number.isFinite(days * DAY_SECONDS)) return "";
  const seconds = Math.round(Math.abs(days) * DAY_SECONDS) % (codes.includes("[") ? Infinity : DAY_SECONDS);
  const parts = [
    Math.floor(seconds / 3600),
    Math.floor(seconds / 60) % 60,
    ...(/s/i.test(codes) ? [seconds % 60] : []),
  ];
  return (days < 0 ? "-" : "") + parts.map((part) => String(part).padStart(2, "0")).join(":");
}
