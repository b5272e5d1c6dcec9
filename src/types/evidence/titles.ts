/** What two titles say of whether they name one thing, or two variants of it. */
import { bitCount } from "../../collections/bits.ts";
import type { RecordValue } from "../type.ts";
import { EDITION, HAS_DIGIT, SMALL, VARIANT, VERSION, type Word, wordOf } from "../words/roles.ts";
import {
  COLOURS,
  EDITIONS,
  NUMERALS,
  ORDINALS,
  PACK_WORDS,
  SERIES_WORDS,
  SET_WORDS,
  SIZE_WORDS,
  SIZES,
  VERSIONS,
} from "../words/variants.ts";
import { defineEvidence, type Findings, NOTHING } from "./define.ts";
import { joined, MOST_WORDS, type Overlap, overlapOf, startsWithDigit } from "./spelling.ts";

const agreements = {
  same: "titles of the same words",
  typo: "same title but for a typo",
  acronym: "one title is the other's acronym",
  qualified: "one title only adds words at its end",
  within: "one title is within the other",
  rare: "the title that agrees has a rare word",
  sameColour: "same colour",
  sameSize: "same size",
  sameCapacity: "same capacity or weight",
  samePack: "same pack count",
  sameOrdinal: "same volume, part or ordinal",
  sameYear: "same year in the title",
};
const conflicts = {
  otherEnding: "titles begin alike and end in other words",
  otherWord: "titles differ in just one word each",
  otherColour: "another colour",
  otherSize: "another size",
  otherCapacity: "another capacity or weight",
  otherPack: "another pack count",
  otherOrdinal: "another volume, part or ordinal",
  otherYear: "another year in the title",
  oneOrdinal: "only one has a volume, part or ordinal",
  oneVariant: "only one gives a colour, size, capacity or pack count",
  butForVariant: "alike but for another variant",
  butForNumber: "alike but for another number in the title",
  butForOrdinal: "alike but that one has a volume, part or ordinal",
  butForEdition: "alike but for an edition",
  otherNext: "a rare word in common is followed by different words",
  otherVersion: "another version, such as a live one or a remix",
};
type Found = Findings<keyof typeof agreements | keyof typeof conflicts>;

const KINDS = ["Colour", "Size", "Capacity", "Pack", "Ordinal", "Year"] as const;
type Kind = (typeof KINDS)[number];
const ORDINAL = KINDS.indexOf("Ordinal");
const SAME = KINDS.map((kind) => `same${kind}` as const);
const OTHER = KINDS.map((kind) => `other${kind}` as const);

/** Only variants of one kind and unit can conflict. */
interface Variant {
  kind: number;
  unit: string;
  value: string;
}

interface Title {
  words: Word[];
  letters: string;
  acronym: string;
  variants: Variant[];
  versioned: boolean;
  /** Bits for the words that are a variant, an ordinal, an edition, or have a digit. */
  marks: Record<"variant" | "ordinal" | "edition" | "number", number>;
}

const variant = (kind: Kind, value: string, unit = ""): Variant => ({ kind: KINDS.indexOf(kind), unit, value });

const AMOUNT = /^(\d+(?:\.\d+)?)([a-z]*)$/;
const KIND_OF_UNIT = new Map<string, Kind>([
  ...["gb", "ml", "kg", "mg", "mah", "watt"].map((unit): [string, Kind] => [unit, "Capacity"]),
  ...["in", "mm", "ft"].map((unit): [string, Kind] => [unit, "Size"]),
]);

function numberVariant(word: string, before: string, earlier: string, after: string): Variant | undefined {
  const parts = AMOUNT.exec(word);
  if (!parts) return undefined;
  const { 1: amount, 2: unit } = parts;
  const kind = KIND_OF_UNIT.get(unit);
  if (kind) return variant(kind, amount, unit);
  if (unit === "er" || unit === "x" || PACK_WORDS.has(unit || after)) return variant("Pack", amount);
  if (unit === "st" || unit === "nd" || unit === "rd" || unit === "th") return variant("Ordinal", amount);
  if (unit !== "") return undefined;
  if (((before === "of" || before === "de") && SET_WORDS.has(earlier)) || after === "x") return variant("Pack", amount);
  if (/^(?:1[89]|20)\d\d$/.test(amount)) return variant("Year", amount);
  // A small number that ends a title numbers a sequel or a model.
  const numbered = SERIES_WORDS.has(before) || (after === "" && before !== "" && amount.length <= 2);
  return numbered ? variant("Ordinal", String(Number(amount))) : undefined;
}

function variantAt(words: Word[], at: number): Variant | undefined {
  const { text: word, roles } = words[at];
  if (!(roles & VARIANT) && !startsWithDigit(word) && word[0] !== ".") return undefined;
  const before = at > 0 ? words[at - 1].text : "";
  const after = at + 1 < words.length ? words[at + 1].text : "";
  const size = SIZES.get(word);
  if (SIZE_WORDS.has(before) && (size || /^[\d.]+$/.test(word))) return variant("Size", size ?? word);
  if (size && (word.length > 1 || after === "" || COLOURS.has(before) || COLOURS.has(after))) {
    return variant("Size", before === "x" || before === "extra" ? `x${size}` : size);
  }
  if (startsWithDigit(word)) return numberVariant(word, before, at > 1 ? words[at - 2].text : "", after);
  const colour = COLOURS.get(word);
  if (colour) return variant("Colour", colour);
  const numeral = SERIES_WORDS.has(before) || (after === "" && word.length === 1) ? NUMERALS.get(word) : undefined;
  const ordinal = ORDINALS.get(word) ?? numeral;
  return ordinal ? variant("Ordinal", ordinal) : undefined;
}

/** The acronym of a short title. Fewer than three letters would fit too many. */
export function acronymOf(words: Word[]): string {
  if (words.length < 3 || words.length > 10) return "";
  const acronym = words.reduce((letters, { text, roles }) => (roles & SMALL ? letters : letters + text[0]), "");
  return acronym.length < 3 ? "" : acronym;
}

function read(values: RecordValue[]): Title | undefined {
  const value =
    values.find(({ part }) => part === "title") ??
    values.find(({ part, words }) => !part && words.length <= MOST_WORDS);
  if (!value) return undefined;
  const all = value.words;
  const words: Word[] = [];
  const variants: Variant[] = [];
  const marks = { variant: 0, ordinal: 0, edition: 0, number: 0 };
  for (let at = 0; at < all.length && words.length < MOST_WORDS; at++) {
    const found = variantAt(all, at);
    if (found) variants.push(found);
    const word = all[at];
    const edition = word.roles & EDITION && EDITIONS.get(word.text);
    const bit = 1 << words.length;
    if (found) marks.variant |= bit;
    if (found?.kind === ORDINAL) marks.ordinal |= bit;
    if (edition) marks.edition |= bit;
    if (word.roles & HAS_DIGIT) marks.number |= bit;
    if (edition) words.push(wordOf(edition, word.rarity));
    else if (found && found.unit === "")
      words.push(found.value === word.text ? word : wordOf(found.value, word.rarity));
    else if (all.length < 3 || word.text.length === 1 || !(word.roles & SMALL)) words.push(word);
  }
  const versioned = marks.ordinal !== 0 || words.some(({ roles }) => roles & VERSION);
  return { words, letters: joined(words), acronym: acronymOf(all), variants, versioned, marks };
}

/** Bits for the kinds in which `own` has a value that `other` shares, contradicts, or is silent on. */
function kindsAgainst(own: Variant[], other: Variant[]): number {
  let bits = 0;
  for (const { kind, unit, value } of own) {
    let shift = SILENT;
    for (const rival of other) {
      if (rival.kind === kind && rival.unit === unit && shift !== SHARED)
        shift = rival.value === value ? SHARED : CONTRARY;
    }
    bits |= 1 << (kind + shift);
  }
  return bits;
}
const [SHARED, CONTRARY, SILENT] = [0, 8, 16];

function compareVariants(ofA: number, ofB: number, found: Found): void {
  for (let kind = 0; kind < KINDS.length; kind++) {
    if (((ofA & ofB) >> (kind + CONTRARY)) & 1) found[OTHER[kind]] = 1;
    else if ((ofA >> (kind + SHARED)) & 1) found[SAME[kind]] = 1;
    else if (((ofA | ofB) >> (kind + SILENT)) & 1 && KINDS[kind] !== "Year") {
      found[KINDS[kind] === "Ordinal" ? "oneOrdinal" : "oneVariant"] = 1;
    }
  }
}

/** Whether the words without a partner are the last ones, and no others. */
const isEnding = (lone: number, words: Word[]) => lone + (lone & -lone) === 1 << words.length;

function compareWords(a: Title, b: Title, { shared, typos, rarest: rare, loneA, loneB }: Overlap): Found {
  if (a.acronym === b.letters || b.acronym === a.letters) return { acronym: 1 };
  if (a.letters === b.letters && a.words.length !== b.words.length) return { same: 1 };
  if (shared === 0) return {};
  if (loneA === 0 && loneB === 0) return typos > 0 ? { typo: 1, rare } : { same: 1, rare };
  const endsA = isEnding(loneA, a.words);
  const endsB = isEnding(loneB, b.words);
  if (loneA === 0 || loneB === 0) return endsA || endsB ? { qualified: 1, rare } : { within: 1, rare };
  const found: Found = {};
  if (endsA && endsB) found.otherEnding = 1;
  if ((loneA & (loneA - 1)) === 0 && (loneB & (loneB - 1)) === 0) found.otherWord = 1;
  return found;
}

const markedWords = ({ marks }: Title) => marks.variant | marks.edition | marks.number;

/**
 * Weighs a difference by how alike the other words are. Between titles that differ all over it is often noise, but
 * between the members of a family it is all that there is to see.
 */
function compareMarks(a: Title, b: Title, { loneA, loneB }: Overlap, conflicting: boolean, found: Found): void {
  const plainA = ((1 << a.words.length) - 1) & ~markedWords(a);
  const plainB = ((1 << b.words.length) - 1) & ~markedWords(b);
  const likeness = 1 - (bitCount(plainA & loneA) + bitCount(plainB & loneB)) / (bitCount(plainA) + bitCount(plainB));
  if (!(likeness > 0.5)) return;
  const weight = 2 * likeness - 1;
  if (conflicting) found.butForVariant = weight;
  else if (loneA & a.marks.number && loneB & b.marks.number) found.butForNumber = weight;
  else if (loneA & a.marks.ordinal || loneB & b.marks.ordinal) found.butForOrdinal = weight;
  if (loneA & a.marks.edition || loneB & b.marks.edition) found.butForEdition = weight;
}

/** How rare the words are where two titles go on differently from a word in common, as "Orla Swift" and "Orla Summit" do. */
function otherNext({ words: a }: Title, { words: b }: Title, { loneA, loneB }: Overlap): number {
  let rarest = 0;
  for (let i = 1; i < a.length; i++) {
    for (let j = 1; j < b.length && (loneA >> i) & 1; j++) {
      if (!((loneB >> j) & 1) || a[i - 1].text !== b[j - 1].text) continue;
      // A word that hardly any record has is as likely to be a slip.
      const [first, second] = [a[i].rarity, b[j].rarity].map((rarity) => Math.min(rarity, 4 * (1 - rarity)));
      rarest = Math.max(rarest, Math.min(1, Math.sqrt(a[i - 1].rarity * Math.min(first, second))));
    }
  }
  return rarest;
}

/** The versions that a title names in words which the other lacks. So "Live and Let Die" is none, beside itself. */
function versionsOf({ words }: Title, lone: number, numbered: boolean): string {
  const kinds = words.map(({ text }) => (numbered && /^p(?:ar)?t$/.test(text) ? "part" : VERSIONS.get(text)));
  // "Radio Edit" says no more than "Edit", and an "Original Mix" is no remix.
  const isSaid = (at: number, kind?: string) => kinds[at] === kind && !((lone >> at) & 1);
  const own = kinds.filter(
    (kind, at) =>
      kind && (lone >> at) & 1 && !isSaid(at - 1, kind) && !isSaid(at + 1, kind) && words[at - 1].text !== "original",
  );
  return [...new Set(own)].sort().join();
}

/** Whether a word that the other lacks stands before "remix", as the name of who made it. */
const namesMixer = ({ words }: Title, lone: number) =>
  words.some(({ text }, at) => at > 0 && (lone >> (at - 1)) & 1 && VERSIONS.get(text) === "remix");

function compare(a: Title, b: Title): Found {
  if (a.words.length === 0 || b.words.length === 0) return NOTHING;
  if (a.letters > b.letters) return compare(b, a);
  const overlap = overlapOf(a.words, b.words);
  const found = compareWords(a, b, overlap);
  const ofA = kindsAgainst(a.variants, b.variants);
  const ofB = kindsAgainst(b.variants, a.variants);
  if (ofA | ofB) compareVariants(ofA, ofB, found);
  if (!found.same) compareMarks(a, b, overlap, (((ofA & ofB) >> CONTRARY) & 0xff) !== 0, found);
  const { loneA, loneB } = overlap;
  const next = found.same ? 0 : otherNext(a, b, overlap);
  if (next > 0) found.otherNext = next;
  if (found.same || (loneA | loneB) & 1 || !(a.versioned || b.versioned)) return found;
  const [first, second] = [versionsOf(a, loneA, !!found.oneOrdinal), versionsOf(b, loneB, !!found.oneOrdinal)];
  if (first !== second || (namesMixer(a, loneA) && namesMixer(b, loneB))) found.otherVersion = 1;
  return found;
}

export const titleEvidence = defineEvidence({
  agreements,
  conflicts,
  graded: ["rare", "otherNext", "butForVariant", "butForNumber", "butForOrdinal", "butForEdition"],
  read,
  compare,
});
