/** What two records' names say of whether they are one organisation. */
import type { RecordValue } from "../type.ts";
import { LEGAL_PHRASES, SHORT_FORMS } from "../words/organisations.ts";
import { GENERIC, LEGAL_FORM, SMALL, TRADE, type Word, wordOf } from "../words/roles.ts";
import { ORDINALS } from "../words/variants.ts";
import { defineEvidence, type Findings } from "./define.ts";
import { joined, MOST_WORDS, overlapOf, startsWithDigit } from "./spelling.ts";

const agreements = {
  same: "same name, legal form aside",
  rare: "the organisation's name that agrees is rare",
  typo: "same organisation's name but for a typo",
  acronym: "one is the other's acronym",
  lacksGeneric: "one only lacks a generic word or the trade",
  within: "one organisation's name is within the other",
  sameRelated: "the same organisation is named",
};
const conflicts = {
  otherWord: "each has a distinctive word of its own",
  onlyGeneric: "only generic words are shared",
  nothingShared: "the organisations' names share nothing",
  otherTrade: "same distinctive words, but another trade",
  otherGeneric: "same distinctive words, but other generic ones",
  otherNumber: "another number in the organisation's name",
  otherRelated: "another organisation is named",
};
type Found = Findings<keyof typeof agreements | keyof typeof conflicts>;

interface Organisation {
  related: boolean;
  words: Word[];
  letters: string;
  acronyms: string[];
  /** Bits for the words of each sort. */
  distinctive: number;
  trades: number;
  numbers: number;
}

/** Runs single letters together, so that "S.A." and "I.B.M." are words. */
function joinInitials(words: Word[]): Word[] {
  const result: Word[] = [];
  let afterLetter = false;
  for (const word of words) {
    const letter = word.text.length === 1 && !startsWithDigit(word.text) && word.text < "\u3000";
    const last = letter && afterLetter ? result.pop() : undefined;
    result.push(last ? wordOf(last.text + word.text, Math.max(last.rarity, word.rarity)) : word);
    afterLetter = letter;
  }
  return result;
}

function withoutPhrases(words: Word[]): Word[] {
  if (words.length < 3) return words;
  const text = words.map((word) => word.text).join(" ");
  const rest = text.replace(LEGAL_PHRASES, "").trim();
  if (rest === text || rest === "") return words;
  return rest.split(" ").flatMap((kept) => words.find((word) => word.text === kept) ?? []);
}

/** Legal forms that Latin script puts first. Others, such as "AB" or "SA", may begin a name. */
const LEADING_FORM = /^(?:ooo|oao|zao|pao|[ocp]?jsc|pt|uab|sia|sarl|[^a-z]+)$/;

/** A name's words in their full forms, without its legal form and its small words. */
export function coreWords(all: Word[]): Word[] {
  const words = joinInitials(withoutPhrases(all.slice(0, MOST_WORDS)));
  const core: Word[] = [];
  words.forEach((word, at) => {
    if (word.roles & SMALL && (word.text.length > 1 || at < words.length - 1)) return;
    if (word.roles & LEGAL_FORM && (at > 0 || LEADING_FORM.test(word.text))) return;
    const text = SHORT_FORMS.get(word.text) ?? ORDINALS.get(word.text);
    core.push(text === undefined ? word : wordOf(text, word.rarity));
  });
  return core.length > 0 ? core : words;
}

/** The acronyms of a name: of its main words, of those and a word like "Corporation", and of all. */
export function acronymsOf(core: Word[], all: Word[]): string[] {
  if (core.length < 2 || core.length > 8) return [];
  const initials = (words: Word[]) => words.reduce((text, word) => text + word.text[0], "");
  if (core.length === all.length) return [initials(core)];
  return [initials(core), initials(all.filter(({ roles }) => !(roles & SMALL))), initials(all)];
}

function readOne({ words: all, part }: RecordValue): Organisation {
  const words = coreWords(all);
  const [related, letters, acronyms] = [part === "related", joined(words), acronymsOf(words, all)];
  const read = { related, words, letters, acronyms, distinctive: 0, trades: 0, numbers: 0 };
  words.forEach(({ text, roles }, at) => {
    if (roles & TRADE) read.trades |= 1 << at;
    else if (!(roles & GENERIC)) read.distinctive |= 1 << at;
    if (startsWithDigit(text)) read.numbers |= 1 << at;
  });
  // In "General Electric" the trade is the name.
  read.distinctive ||= read.trades || (1 << words.length) - 1;
  return read;
}

function compareNames(a: Organisation, b: Organisation): Found {
  if (a.letters > b.letters) return compareNames(b, a);
  if (a.letters === b.letters) return { same: 1, rare: Math.min(rarestOf(a), rarestOf(b)) };
  if (a.acronyms.includes(b.letters) || b.acronyms.includes(a.letters)) return { acronym: 1 };
  const { shared, typos, rarest: rare, loneA, loneB } = overlapOf(a.words, b.words);
  if (shared === 0) return { nothingShared: 1 };
  if (loneA === 0 && loneB === 0) return typos > 0 ? { typo: 1, rare } : { same: 1, rare };
  const ownA = loneA & a.distinctive;
  const ownB = loneB & b.distinctive;
  if (ownA === a.distinctive || ownB === b.distinctive) return { onlyGeneric: 1 };
  if (loneA & a.numbers && loneB & b.numbers) return { otherWord: 1, otherNumber: 1 };
  if (ownA && ownB) return { otherWord: 1 };
  if (loneA === 0 || loneB === 0) return ownA || ownB ? { within: 1, rare } : { lacksGeneric: 1, rare };
  return loneA & (a.trades | ownA) && loneB & (b.trades | ownB) ? { otherTrade: 1 } : { otherGeneric: 1 };
}

const rarestOf = ({ words }: Organisation) => words.reduce((most, { rarity }) => Math.max(most, rarity), 0);

/** From the best outcome to the worst, to choose among a record's several names. */
const OUTCOMES: (keyof Found)[] = [
  "same",
  "typo",
  "acronym",
  "lacksGeneric",
  "within",
  "otherGeneric",
  "otherTrade",
  "otherNumber",
  "otherWord",
  "onlyGeneric",
  "nothingShared",
];
const rankOf = (found: Found) => OUTCOMES.findIndex((id) => found[id]) - (found.rare ?? 0) / 2;

function compare(a: Organisation[], b: Organisation[]): Found {
  let best: Found | undefined;
  let related: "sameRelated" | "otherRelated" | undefined;
  for (const first of a) {
    for (const second of b) {
      if (first.related !== second.related) continue;
      const found = compareNames(first, second);
      if (first.related)
        related = found.rare !== undefined || found.acronym ? "sameRelated" : (related ?? "otherRelated");
      else if (!best || rankOf(found) < rankOf(best)) best = found;
    }
  }
  best ??= {};
  if (related) best[related] = 1;
  return best;
}

export const organisationEvidence = defineEvidence({
  agreements,
  conflicts,
  graded: ["rare"],
  read: (values) => values.map(readOne),
  compare,
});
