/** The mark between a number's whole part and its fraction. */
export type DecimalMark = "." | ",";

const PLAIN = /^-?\d{1,15}(?:\.\d\d?)?$/;
const SCIENTIFIC = /^[+-]?\d{1,20}(?:[.,]\d{1,20})?e[+-]?\d{1,2}$/;
/** Groups are of three digits, or of two before the last as in India. */
const GROUPED = /^[+-]?[1-9]\d{0,2}([., '])(?:\d{2,3}\1){0,6}\d{3}(?:(?!\1)[.,]\d{1,20})?$/;
const UNGROUPED = /^[+-]?(?:\d{1,30}(?:[.,]\d{0,30})?|[.,]\d{1,30})$/;
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

/** Whether a number reads two ways, as "1,234" does. */
export function isAmbiguous(text: string): boolean {
  return AMBIGUOUS.test(text);
}

/** The decimal mark that a number's own spelling implies, if any. */
export function impliedMark(text: string): DecimalMark | undefined {
  if (isAmbiguous(text)) return undefined;
  const grouping = GROUPED.exec(text)?.[1];
  if (grouping === ",") return ".";
  if (grouping === ".") return ",";
  if (grouping === undefined && !UNGROUPED.test(text)) return undefined;
  if (text.includes(",")) return ",";
  return text.includes(".") ? "." : undefined;
}

/** Reads "1.234,56", "1,234.56", "1 234" or "1e3", or gives NaN. `decimal` settles only what is ambiguous. */
export function parseNumber(text: string, decimal: DecimalMark): number {
  if (PLAIN.test(text)) return Number(text);
  if (isAmbiguous(text)) return Number(text.replace(/[.,]/, text.includes(decimal) ? "." : ""));
  if (UNGROUPED.test(text) || SCIENTIFIC.test(text)) return Number(text.replace(",", "."));
  const grouping = GROUPED.exec(text)?.[1];
  return grouping === undefined ? Number.NaN : Number(text.replaceAll(grouping, "").replace(",", "."));
}

/** A number as one word of folded text, which has no place for a sign or an exponent. */
export function numberWord(number: number): string {
  if (number < 0) return `minus${numberWord(-number)}`;
  if (number >= 1e21) return BigInt(number).toString();
  return number > 0 && number < 1e-6 ? number.toFixed(20).replace(/\.?0+$/, "") : String(number);
}
