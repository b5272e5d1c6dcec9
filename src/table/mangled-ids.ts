/** What a spreadsheet does to ids that it takes for numbers. */
import { quoted } from "../wording.ts";
import { plainId } from "./formula.ts";

/** Zeros in front of longer ids than this are not looked for. */
const MOST_DIGITS = 24;

/** How many unknown ids to try in their other forms, since each takes a few dozen lookups. */
export const MOST_IDS_TRIED = 1000;

export const KEEP_AS_TEXT = "A spreadsheet does that to ids. Export them again, and import their column as text.";

/** Whether an id has lost its last digits, as `1.2E+11` has. */
export const isRounded = (id: string): boolean => /^\d(?:[.,]\d+)?E\+\d\d+$/i.test(id.trim());

/** The same for any two ids of which one may be the other, mangled. */
export const looseId = (id: string): string => plainId(id).replace(/^0*(\d+?)(?:\.0)?$/, "$1");

/** The other ids that this one may once have been, or have become, with up to `mostZeros` in front. */
export function otherForms(id: string, mostZeros = MOST_DIGITS): string[] {
  const loose = looseId(id);
  const zeros = /^\d+$/.test(loose) ? Math.min(mostZeros, MOST_DIGITS - loose.length) : 0;
  const forms = [loose];
  while (forms.length <= zeros) forms.push(`0${forms.at(-1)}`);
  return forms.filter((form) => form !== id);
}

/** Says how an id that is not known seems to be mangled, if it does. `owner` is what `has` asks. */
export function mangling(id: string, has: (id: string) => boolean, owner: string): string | undefined {
  if (isRounded(id)) return "which has lost its last digits";
  const form = otherForms(id).find(has);
  return form === undefined ? undefined : `where ${owner} has ${quoted(form)}`;
}

/** Whole numbers that a spreadsheet writes back as it read them. */
const SAFE_NUMBER = /^(?:0|[1-9]\d{0,10})$/;
const MONTH = /jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec/gi;
const GUARD = "id:";

/** An id in a form that a spreadsheet leaves alone, if it might take the id for a number, a date or a truth value. Else empty. */
export function guardOf(id: string): string {
  const rest = id.replace(MONTH, "");
  const isAtRisk = /^(?:true|false)$/i.test(id.trim()) || (/\d/.test(id) && /^[\d\s.,:/+\-e%()\p{Sc}]+$/iu.test(rest));
  return isAtRisk && !SAFE_NUMBER.test(id) ? GUARD + id : "";
}

export const isGuard = (cell: string): boolean => cell.startsWith(GUARD);

/** The id that a cell had when its guard was made. Another plain number in the cell is a person's doing, and stands. */
export function guardedId(cell: string, guard: string): string {
  const id = guard.slice(GUARD.length);
  const isRetyped = [cell, id].every((each) => /^\d{1,15}$/.test(each)) && Number(cell) !== Number(id);
  return isRetyped ? cell : id;
}
