/** Tells the columns that give other values of a field from those that are parts of one value. */
import { fold } from "../text/fold.ts";
import { itemsOf } from "../text/lists.ts";
import { FIELD_TYPES, type FieldType } from "../types/index.ts";
import { compareText, type Profile, share } from "../types/profile.ts";
import { anyOf } from "../types/words/lists.ts";
import type { Field } from "./field.ts";

/** A column of a field, and what was seen of it. */
export interface Seen {
  name: string;
  profile: Profile;
}

const OTHER = "alt|alternat(?:e|ive)|other|former|previous|prev|prior|old|also|additional|secondary";
const NAMES = "names?|titles?|labels?|spellings?";
const ALIAS_HEADER = anyOf(
  `alias(?:es)? a_k_as? f_k_a d_b_a t_a$ acronyms? abbreviations? abbrev synonyms? nick_names? pseudonyms? formerly
  known_as trading_as doing_business_as name_variants? sigles? siglas? akronym abkurzung handelsnaam nom_commercial
  nombre_comercial nome_fantasia ancien_nom geburtsname fruherer_name псевдоним
  (?:${OTHER}|trade|trading|short|maiden|birth|married|stage|pen|variant|native|local|original|english|preferred)_(?:(?:company|business|first|last|full|sur)_)?(?:${NAMES})`,
  "(?: ?\\d{1,2}| names?| list)?$",
);

export const isAliasHeader = (header: string): boolean => ALIAS_HEADER.test(header);

/** Words that tell one of an entity's addresses or names from another. Origin and destination are not among them. */
const WHICH = new RegExp(
  `\\b(?:${OTHER}|home|work|office|business|private|residential|mailing|postal|billing|shipping|delivery|registered|` +
    "trading|legal|official|current|permanent|primary|main|en|de|fr|es|it|ru|uk|el|ar|zh|ja|latin|cyrillic)\\b",
  "g",
);
const stemOf = (header: string) => header.replace(WHICH, "").replaceAll(" ", "");

/** A header's words that say which of several addresses it is of, such as "billing", and its other words. */
export function qualifierOf(header: string): { which: string; stem: string } {
  return { which: (header.match(WHICH) ?? []).join(" "), stem: header.replace(WHICH, "").trim() };
}

/** Where only one of these can stand, a comma or a word parts two of them as well. */
const LOOSE_SEPARATORS: Partial<Record<FieldType, RegExp>> = {
  email: /[\s;|,/]+/,
  website: /(?:[;,]?\s+|\|)(?=[\w:/-]{1,70}\.\w)|[;,](?=https?:|www\.)/,
  // The same marks stand within one number, so there must be the digits of one on each side.
  phone: /(?:[;|,/\n]| or | and | & | (?=\+))(?<=(?:\d\D{0,3}){6}\d\D{1,16})(?=\D{0,16}(?:\d\D{0,3}){7})/,
  barcode: /[;|\n,]/,
};

/** The values that a cell of some type lists. */
export const itemsIn = (cell: string, type: FieldType): string[] => itemsOf(cell, LOOSE_SEPARATORS[type]);

/** What an item may be marked with, as in "Home: " or " (work)". */
const LABEL = /^\p{L}{1,12}: | \(\p{Ll}{1,12}\)$/u;

/** The profile of the values that a column's cells list. */
export function itemProfile(profile: Profile, type: FieldType = "text"): Profile {
  const sample = profile.sample.flatMap(({ cell, count }) =>
    itemsIn(cell, type).map((item) => ({ cell: item.replace(LABEL, ""), count })),
  );
  return { ...profile, sample };
}

/** Whether values show by themselves that each is a whole name or address, as "Flat 2" or "Smith" does not. */
function areWhole(type: FieldType, profile: Profile): boolean {
  const items = itemProfile(profile);
  if (type === "name") return share(items, /\S[ ,]+\S/) >= 0.8;
  return type !== "text" && FIELD_TYPES[type].recognise({ ...items, header: "" });
}

/** Whether two columns of one type and part are such as a home and a work address. */
export function areFellows(type: FieldType, a: Profile, b: Profile): boolean {
  if (!["address", "name", "organisation"].includes(type) && !(type === "text" && /name|title/.test(a.header)))
    return false;
  const [x, y] = [stemOf(a.header), stemOf(b.header)];
  if (x === y && a.header !== b.header) return true;
  // A numbered column may also be the second line of an address.
  const stem = x.replace(/\d+$/, "");
  return stem === y.replace(/\d+$/, "") && /^(?:add?r|name)/.test(stem) && areWhole(type, a) && areWhole(type, b);
}

/** Fewer lists than this are stray marks. */
const LEAST_LISTS = 0.01;

const isList = (cell: string, type: FieldType) => itemsIn(cell, type)[0] !== cell;

export const hasLists = (profile: Profile, type: FieldType): boolean =>
  share(profile, (cell) => isList(cell, type)) >= LEAST_LISTS;

/** Some codes have a semicolon of their own, but the codes of a list are of about one length. */
function isEven(cell: string): boolean {
  const lengths = itemsOf(cell).map(({ length }) => length);
  return Math.min(...lengths) * 2 >= Math.max(...lengths);
}

function holdsLists({ type, part }: Field, profile: Profile): boolean {
  if (!hasLists(profile, type)) return false;
  const lists = { ...profile, sample: profile.sample.filter(({ cell }) => isList(cell, type)) };
  if (FIELD_TYPES[type].kind === "exact") return type in LOOSE_SEPARATORS || share(lists, isEven) >= 0.8;
  // The same marks also part the lines of an address, or a title from its details.
  const bracketed = share(lists, /^\[["']/) >= 0.5;
  if (type === "text") return bracketed ? part !== "detail" : /\b(?:names|titles)$/.test(profile.header);
  return bracketed || (type === "organisation" && /s$/.test(profile.header)) || areWhole(type, lists);
}

/** So many of a column's values, found whole in another table's, show that it holds no mere part. */
const LEAST_FOUND = 0.05;

function isFoundIn(profile: Profile, wholes: Set<string>): boolean {
  return share(itemProfile(profile), (item) => wholes.has(fold(item))) >= LEAST_FOUND;
}

/** The names of the columns that are alternatives, given those of a field of words or codes in each table. */
export function findAlternatives(field: Field, tables: Seen[][]): string[] {
  const { type, part } = field;
  const { kind, joinedParts } = FIELD_TYPES[type];
  // Two papers with one author in common are not alike in their authors, nor two films in their genres.
  const isSet = (type === "name" && part === "related") || type === "category";
  if (joinedParts || isSet) return [];
  const single = tables.filter(({ length }) => length === 1).flat();
  const wholes = new Set(
    tables.length > single.length ? single.flatMap(({ profile }) => profile.sample.map(({ cell }) => fold(cell))) : [],
  );
  const found = tables.flatMap((columns) => {
    if (kind === "exact" && columns.length > 1) return columns;
    const own = columns.filter(({ profile }) => !isAliasHeader(profile.header));
    const isOther = ({ profile }: Seen) =>
      areFellows(type, own[0].profile, profile) ||
      [own[0].profile, profile].every(
        (one) => (!part && areWhole(type, one)) || (type !== "name" && isFoundIn(one, wholes)),
      );
    const parts = own.filter((column, at) => at === 0 || !isOther(column));
    return columns.filter((column) =>
      parts.includes(column)
        ? parts.length === 1 && holdsLists(field, column.profile)
        : columns.length > 1 || part !== "detail",
    );
  });
  return [...new Set(found.map(({ name }) => name))].sort(compareText);
}
