/** Decides which columns of two tables hold the same thing. */
import { fold } from "../text/fold.ts";
import { NOT_LATIN, spellAlike, WITHOUT_VOWELS } from "../text/transliterate.ts";
import { FIELD_TYPES, type FieldType } from "../types/index.ts";
import { compareText, mergeProfiles, share, weightOf } from "../types/profile.ts";
import { commonestUnit } from "../types/quantity.ts";
import { DEFAULT_FORMAT } from "../types/type.ts";
import { type Candidate, partsAmong } from "./candidates.ts";
import { conceptOf, isBookkeeping } from "./headers.ts";

/** The columns of one field, on each side. */
type Group = [Candidate[], Candidate[]];

/** Below this cosine, two columns share no more than unrelated ones do. */
const LEAST_LIKENESS = 0.25;
/** How much another column must raise the cosine to join a pair, as "last" joins "first" against "full name". */
const LEAST_GAIN = 0.08;
/** Types so particular that a lone column on each side is a pair, whatever their samples share. */
const PARTICULAR: FieldType[] = [
  "email",
  "website",
  "location",
  "barcode",
  "phone",
  "money",
  "address",
  "name",
  "organisation",
];

type Words = Map<string, number>;

/** A column's words, weighted by the root of their frequency so that no few of them decide. */
function wordsOf({ profile, type }: Candidate, spell: (text: string) => string): Words {
  const format = { ...DEFAULT_FORMAT, serials: true, unit: type === "quantity" ? commonestUnit(profile) : undefined };
  const words: Words = new Map();
  for (const value of profile.sample) {
    const text = spell(FIELD_TYPES[type].parse(value.cell, format).text);
    for (const word of new Set(text.split(type === "email" ? " " : /[ -]/))) {
      words.set(word, (words.get(word) ?? 0) + weightOf(value) / profile.sample.length);
    }
  }
  return words;
}

function likeness(a: Words[], b: Words[]): number {
  const [first, second] = [a, b].map((parts) => {
    if (parts.length === 1) return parts[0];
    const sum: Words = new Map();
    for (const [word, weight] of parts.flatMap((part) => [...part])) sum.set(word, (sum.get(word) ?? 0) + weight);
    return sum;
  });
  const total = (words: Words) => [...words.values()].reduce((sum, weight) => sum + weight, 0);
  let shared = 0;
  for (const [word, weight] of first) shared += Math.sqrt(weight * (second.get(word) ?? 0));
  return shared / Math.sqrt(total(first) * total(second)) || 0;
}

/** From 0 to 1, how far two columns have the same words. */
export function likenessOf(a: Candidate, b: Candidate): number {
  return new Pairing([[a], [b]]).likeness([a], [b]);
}

/** Where a part's words stand within the values of the whole, from 0 to 1. */
function placeWithin(part: Words, whole: Candidate[], spell: (text: string) => string): number {
  let sum = 0;
  let total = 0;
  for (const { cell } of mergeProfiles(whole.map(({ profile }) => profile)).sample) {
    const words = spell(FIELD_TYPES[whole[0].type].parse(cell, DEFAULT_FORMAT).text).split(/[ -]/);
    words.forEach((word, at) => {
      sum += ((part.get(word) ?? 0) * at) / words.length;
      total += part.get(word) ?? 0;
    });
  }
  return sum / total || 0;
}

const isIn = (script: RegExp) => (column: Candidate) => share(column.profile, script, 0.5) >= 0.5;

/** The groups made so far, and the columns of each side that are in none. */
class Pairing {
  readonly groups: Group[] = [];
  readonly free: Set<Candidate>[];
  private readonly words = new Map<Candidate, Words>();

  readonly spell: (text: string) => string;

  constructor(sides: Candidate[][]) {
    // Columns in two scripts share no word as they are written.
    const [first, second] = sides.map((side) => side.some(isIn(NOT_LATIN)));
    const spelling = sides.flat().some(isIn(WITHOUT_VOWELS)) ? "consonants" : "letters";
    this.spell = first === second ? (text) => text : (text) => spellAlike(text, spelling);
    this.free = sides.map((side) => new Set(side.toSorted((a, b) => compareText(a.name, b.name))));
  }

  wordsOf = (column: Candidate): Words => {
    const words = this.words.get(column) ?? wordsOf(column, this.spell);
    this.words.set(column, words);
    return words;
  };

  likeness(a: Candidate[], b: Candidate[]): number {
    return likeness(a.map(this.wordsOf), b.map(this.wordsOf));
  }

  take(a: Candidate, b: Candidate): void {
    if (this.free[0].has(a) && this.free[1].has(b)) this.groups.push([this.claim(0, [a]), this.claim(1, [b])]);
  }

  claim(side: number, columns: Candidate[]): Candidate[] {
    for (const column of columns) this.free[side].delete(column);
    return columns;
  }

  /** Pairs the columns that are alone on their sides in having some key. */
  byKey(keyOf: (column: Candidate) => string | undefined): void {
    for (const a of this.free[0]) {
      const key = keyOf(a);
      const [own, other] = this.free.map((side) => [...side].filter((column) => keyOf(column) === key));
      if (key !== undefined && own.length === 1 && other.length === 1) this.take(a, other[0]);
    }
  }

  /** Pairs the columns that share most words first. */
  byValues(allowed: (a: Candidate, b: Candidate, alike: number) => boolean): void {
    const pairs = [...this.free[0]].flatMap((a) =>
      [...this.free[1]].map((b) => ({ a, b, alike: this.likeness([a], [b]) })),
    );
    for (const { a, b, alike } of pairs.sort((x, y) => y.alike - x.alike)) if (allowed(a, b, alike)) this.take(a, b);
  }
}

const isPlain = ({ type }: Candidate) => type === "text" || type === "category";
/** Whether a column may be what its table calls a record by. */
export const isLabel = ({ type, part, profile }: Candidate) =>
  type === "text"
    ? ["name", "description"].includes(conceptOf(profile.header) ?? "")
    : (type === "name" || type === "organisation") && !part;
const isWhole = (column: Candidate, type: FieldType) => column.type === type && column.part === undefined;

/** Gives a whole name or address the parts into which the other table cuts it. */
function pairWholesWithParts(pairing: Pairing, type: FieldType, side: number): void {
  const { free, groups } = pairing;
  const paired = groups.find((group) => group[side].length === 1 && isWhole(group[side][0], type));
  let parts = partsAmong([...free[1 - side]], type);
  const couldBe = (column: Candidate) =>
    isPlain(column) && parts.length > 1 && pairing.likeness([column], parts) >= LEAST_LIKENESS;
  const whole = paired?.[side][0] ?? [...free[side]].find((c) => isWhole(c, type)) ?? [...free[side]].find(couldBe);
  if (!whole) return;
  // An address is often whole without its town and postcode.
  const goesOn = share(whole.profile, /,|\D \d{4}/) >= 0.5;
  parts = parts.filter(({ part }) => goesOn || (part !== "town" && part !== "postcode"));
  if (paired) {
    if (type === "name" && paired[1 - side].some((column) => !column.part)) return;
    const houses = parts.filter(({ part }) => part === "house" || part === "given");
    paired[1 - side].unshift(...pairing.claim(1 - side, houses));
    paired[1 - side].push(
      ...pairing.claim(
        1 - side,
        parts.filter((part) => !houses.includes(part)),
      ),
    );
    return;
  }
  const line = [...free[1 - side]].filter((column) => isWhole(column, type)).slice(0, 1);
  if (parts.length === 0 || (type === "name" && line.length > 0)) return;
  const group: Group = [pairing.claim(side, [whole]), pairing.claim(1 - side, [...line, ...parts])];
  groups.push(side === 0 ? group : [group[1], group[0]]);
}

/** Adds to a pair the columns that make one side more like the other, and further phones or mailboxes. */
function addFellows(pairing: Pairing, group: Group, side: number): void {
  const [parts, whole] = [group[side], group[1 - side]];
  const { type } = whole[0];
  if (whole.length > 1 || ["number", "date"].includes(FIELD_TYPES[type].kind) || FIELD_TYPES[type].joinedParts) return;
  const before = parts.length;
  for (const column of pairing.free[side]) {
    const alternative = column.type === type && ["phone", "email", "barcode"].includes(type);
    const gain = () => pairing.likeness([...parts, column], whole) - pairing.likeness(parts, whole);
    if (alternative || (!whole[0].part && gain() >= LEAST_GAIN)) parts.push(...pairing.claim(side, [column]));
  }
  const place = (column: Candidate) => placeWithin(pairing.wordsOf(column), whole, pairing.spell);
  if (parts.length > before) parts.sort((a, b) => place(a) - place(b) || compareText(a.name, b.name));
}

/** Pairs columns by name, by what they hold, then by the values they share. Whatever is left over stands alone. */
export function pairColumns(left: Candidate[], right: Candidate[]): Group[] {
  const pairing = new Pairing([left, right]);
  const { groups, free } = pairing;
  pairing.byKey(({ name }) => name);
  pairing.byKey(({ name }) => fold(name).replace(/[ -]/g, "") || name);
  const pairedByName = groups.length;
  pairing.byKey(({ type, part }) => (part && part !== "related" && part !== "variant" ? `${type} ${part}` : undefined));
  for (const type of ["name", "address"] as const) for (const side of [0, 1]) pairWholesWithParts(pairing, type, side);
  // Bills fall due on the days of later bills, so shared values would pair the wrong dates.
  pairing.byKey(({ type, profile }) => (type === "date" && conceptOf(profile.header)) || undefined);
  pairing.byKey(({ type }) => (type === "duration" ? type : undefined));
  const isKept = (column: Candidate) => !isBookkeeping(column.profile, column.type);
  pairing.byValues((a, b, alike) => alike >= LEAST_LIKENESS && isKept(a) === isKept(b));
  pairing.byKey(({ profile }) => conceptOf(profile.header));
  pairing.byKey(({ type, part }) => (PARTICULAR.includes(type) && !part ? type : undefined));
  pairing.byValues((a, b) => a.type === b.type && (a.type === "phone" || a.type === "email"));
  pairing.byKey((column) => (isLabel(column) ? "label" : undefined));
  // With nothing else to compare, the last column of each table is what there is.
  if (groups.length === 0 && free[0].size === 1 && free[1].size === 1) pairing.byValues(() => true);
  groups.forEach((group, at) => {
    const listed = group[0][0].type === "phone" || group[0][0].type === "email";
    if (at >= pairedByName || listed) for (const side of [0, 1]) addFellows(pairing, group, side);
  });
  return [...groups, ...[...free[0]].map((a): Group => [[a], []]), ...[...free[1]].map((b): Group => [[], [b]])];
}
