/** Quantities within free text, where a unit's letters may as well be a word or the end of a model code. */
import { parseNumber } from "../../text/numbers.ts";
import { findUnit, type Quantity, quantityWord, UNIT_SPELLINGS } from "../../text/units.ts";

const WORD = "[a-z0-9а-я]";
const SPELLINGS = UNIT_SPELLINGS.toSorted((a, b) => b.length - a.length).map((text) => text.replaceAll(".", "\\."));
const CANDIDATE = new RegExp(
  `(\\d(?<!${WORD}\\d|\\d[.,]\\d)\\d{0,8}(?:[.,]\\d{1,6}){0,2})( ?- ?|\\s{0,2})(${SPELLINGS.join("|")})(?!${WORD})`,
  "g",
);
const OPEN_QUOTE = /(?:^|[\s(])"[^"\s][^"]*$/;
/** How much text on each side settles a doubt. */
const CONTEXT = 60;

interface Candidate {
  digits: string;
  gap: string;
  before: string;
  after: string;
}

const isFraction = (digits: string) => /[.,]/.test(digits);

/** Spellings that have other meanings, and when they are units. */
const DOUBTFUL = new Map<string, (candidate: Candidate) => boolean>([
  ['"', ({ before }) => !OPEN_QUOTE.test(before)],
  // "3 in 1", "2007 in a box"
  [
    "in",
    ({ digits, gap, after }) =>
      !/^[ -]?\d\b/.test(after) && (!gap || isFraction(digits) || !/^[ -][a-wyz\d]/.test(after)),
  ],
  // "1 to 5", "2003 to go"
  [
    "to",
    ({ digits, gap, after }) => digits.length < 4 && (!gap || /^(?:$|[,.)/]| (?:ssd|hdd|usb|sata|[-(]))/.test(after)),
  ],
  // "6 mo" of a subscription
  ["mo", ({ digits }) => Number(digits) > 60],
  // "4G", "802.11g", "032G"
  ["g", ({ digits, gap }) => /^[1-9]\d+$/.test(digits) && (gap === " " || Number(digits) % 5 === 0)],
  // "3320M", "8540w", "w/ case"
  ["m", ({ digits, gap }) => isFraction(digits) || (gap === " " && digits.length < 3)],
  ["l", ({ digits, gap }) => isFraction(digits) || (gap === " " && digits.length < 3) || digits.length === 1],
  ["w", ({ digits, after }) => !after.startsWith("/") && /^\d{1,3}$|^\d\d00$|[.,]/.test(digits)],
]);

function quantityAt(text: string, found: RegExpExecArray): Quantity | undefined {
  const [whole, digits, gap, spelling] = found;
  const end = found.index + whole.length;
  const before = text.slice(Math.max(0, found.index - CONTEXT), found.index);
  const after = text.slice(end, end + CONTEXT);
  // A dash between spaces parts two phrases; a unit within hyphens, or after a padded number, is part of a code.
  if (gap === " - " || /^0\d/.test(digits)) return undefined;
  const hyphenated = (before.endsWith("-") && /[a-z]\d{0,9}-$/.test(before)) || /^-[a-z]{0,9}\d/.test(after);
  if (gap === "" && hyphenated && /^[a-z]/.test(spelling)) return undefined;
  if (DOUBTFUL.get(spelling)?.({ digits, gap, before, after }) === false) return undefined;
  const amount = parseNumber(digits, ".");
  const unit = findUnit(spelling);
  if (!unit || Number.isNaN(amount)) return undefined;
  // In "34 x 24 cm" the unit belongs to both numbers, so converting one would mislead.
  const lastOfSeveral = unit.dimension === "length" && unit.symbol !== unit.writtenAs && /\d ?[x×] ?$/.test(before);
  return lastOfSeveral ? undefined : { amount, unit };
}

/** Rewrites each quantity in the result of `foldLetters` as one canonical word. */
export function unifyQuantities(text: string): string {
  let unified = "";
  let copied = 0;
  CANDIDATE.lastIndex = 0;
  for (let found = CANDIDATE.exec(text); found; found = CANDIDATE.exec(text)) {
    const quantity = quantityAt(text, found);
    if (!quantity) continue;
    unified += text.slice(copied, found.index) + quantityWord(quantity);
    copied = found.index + found[0].length;
  }
  return unified + text.slice(copied);
}

/** The first quantity of a dimension in the result of `foldLetters`. */
export function findQuantity(text: string, dimension: string): Quantity | undefined {
  for (const found of text.matchAll(CANDIDATE)) {
    const quantity = quantityAt(text, found);
    if (quantity?.unit.dimension === dimension) return quantity;
  }
  return undefined;
}
