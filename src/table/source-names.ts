/** Which source a name means, however it is spelt. */
import { spellingKey } from "./sheet.ts";

/** What browsers and file managers add to a second copy: `crm (1)`, `crm - Copy`, `crm copy 2`, `Copy of crm`. */
const COPY_MARK = /^copy of |(?: ?\(\d{1,3}\)|[ _-]+copy(?: \d{1,3})?)+$/gi;

function onlyOneBy(keyOf: (name: string) => string, names: readonly string[], name: string): number {
  const keys = names.map(keyOf);
  return keys.indexOf(keyOf(name)) === keys.lastIndexOf(keyOf(name)) ? keys.indexOf(keyOf(name)) : -1;
}

/** The source of this name, or else the only one that differs from it just in case and separators. -1 if there is none. */
export function findSource(names: readonly string[], name: string): number {
  return names.includes(name) ? names.indexOf(name) : onlyOneBy(spellingKey, names, name);
}

/** As `findSource`, where either name may also be that of a copy of the other's file. */
export function findOriginal(names: readonly string[], name: string): number {
  const source = findSource(names, name);
  return source >= 0 ? source : onlyOneBy((each) => spellingKey(each.replace(COPY_MARK, "")), names, name);
}
