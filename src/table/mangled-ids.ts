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
