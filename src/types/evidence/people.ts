/** What two records' names say of whether they are one person. */
import type { RecordValue } from "../type.ts";
import { FULL_NAMES, GENERATIONS, isNickname, SEXES_OF_TITLES } from "../words/people.ts";
import { GENERATION, GIVEN_NAME, PARTICLE, TITLE, type Word } from "../words/roles.ts";
import { defineEvidence, type Findings } from "./define.ts";
import { firstBit, joined, MOST_WORDS, overlapOf } from "./spelling.ts";

const agreements = {
  same: "same full name",
  rare: "the name that agrees is rare",
  nickname: "same name, by a nickname",
  typo: "same name but for a typo",
  initial: "names agree as far as an initial goes",
  shorter: "one name lacks a word of the other",
  oneWord: "only one word of a name to go by, and it agrees",
  sameOthers: "the same people are named",
  someOthers: "some of the people named are the same",
};
const conflicts = {
  otherGiven: "another given name",
  otherSurname: "another surname",
  otherMiddle: "another middle name or initial",
  otherWord: "only one word of a name to go by, and it differs",
  otherTitle: "Mr against Mrs",
  otherGeneration: "junior against senior",
  oneGeneration: "only one is called junior or senior",
  otherOthers: "other people are named",
};
type Found = Findings<keyof typeof agreements | keyof typeof conflicts>;

interface Name {
  words: Word[];
  letters: string;
  /** Which part a name of one word is, if that is known. */
  part?: string;
}

interface People {
  /** The ways in which the record gives its own name. */
  names: Name[];
  generation?: string;
  /** What a title such as "Mrs" shows. */
  sex?: string;
  /** The words of authors, relatives and the like. */
  others: Word[];
  otherLetters: string;
}

const OWN_PARTS = ["given", "middle", "family"];

/** The words that are a name proper. A title or a particle is kept if it may be the name itself. */
export function nameWords(words: Word[]): Word[] {
  if (words.length < 2) return words;
  const kept = words.filter(
    ({ roles }, at) =>
      !(roles & GENERATION) &&
      !(roles & TITLE && (at === 0 || words.length > 2)) &&
      !(roles & PARTICLE && words.length > 2 && at < words.length - 1),
  );
  return (kept.length > 0 ? kept : words).slice(0, MOST_WORDS);
}

/** A short name that only repeats words of a longer one is left out, or its agreement would hide that one's conflicts. */
const isLongerThan = (short: Name) => (long: Name) =>
  long.words.length > short.words.length && short.words.every(({ text }) => long.words.some((w) => w.text === text));

function read(values: RecordValue[]): People {
  const people: People = { names: [], generation: undefined, sex: undefined, others: [], otherLetters: "" };
  const add = (all: Word[], part?: string) => {
    // A leading "Sr" is a title in Spanish and Portuguese.
    for (let at = 1; at < all.length; at++) people.generation ??= GENERATIONS.get(all[at].text);
    if (all.length > 1) people.sex ??= SEXES_OF_TITLES.get(all[0].text);
    const words = nameWords(all);
    if (words.length > 0) people.names.push({ words, letters: joined(words), part });
  };
  const parts: RecordValue[] = [];
  // A config may give the parts of a name as fields without saying which is which.
  const inPieces =
    values.length > 1 && values.every(({ part }) => !part) && values.some(({ words }) => words.length === 1);
  if (inPieces) add(values.flatMap(({ words }) => words));
  for (const value of inPieces ? [] : values) {
    if (value.part === undefined) add(value.words);
    else if (value.part === "suffix") people.generation ??= GENERATIONS.get(value.text);
    else if (OWN_PARTS.includes(value.part)) parts.push(value);
    else for (const word of value.words) if (word.text.length > 2 && !(word.roles & PARTICLE)) people.others.push(word);
  }
  if (parts.length > 1) {
    // Loops, since sorting and flattening would take most of the time here.
    const words: Word[] = [];
    for (const own of OWN_PARTS) for (const value of parts) if (value.part === own) words.push(...value.words);
    add(words);
  } else if (parts.length === 1 && people.names.length === 0) add(parts[0].words, parts[0].part);
  if (people.names.length > 1) people.names = people.names.filter((own, _, all) => !all.some(isLongerThan(own)));
  if (people.others.length > MOST_WORDS) people.others.length = MOST_WORDS;
  people.otherLetters = joined(people.others);
  return people;
}

/** An initial, two of them run together, or a name cut short that is not another name. */
function isShortened(a: Word, b: Word): boolean {
  const [short, long] = a.text.length < b.text.length ? [a.text, b.text] : [b.text, a.text];
  if (long.startsWith(short)) return short.length === 1 || !(a.roles & b.roles & GIVEN_NAME);
  return short.length === 1 && (FULL_NAMES.get(long)?.some((full) => full[0] === short) ?? false);
}

/** Which words differ, given that each name has some without a partner. */
function differences(a: Word[], b: Word[], loneA: number, loneB: number): Found {
  const lastA = 1 << (a.length - 1);
  const lastB = 1 << (b.length - 1);
  const given = (loneA & loneB & 1) !== 0;
  const surname = (loneA & lastA) !== 0 && (loneB & lastB) !== 0;
  if (given && surname) return { otherGiven: 1, otherSurname: 1 };
  const outerA = (loneA & (1 | lastA)) !== 0;
  const outerB = (loneB & (1 | lastB)) !== 0;
  // A middle name in one does not contradict a married name or a remark in the other.
  if (!outerA || !outerB) return outerA || outerB ? { shorter: 1 } : { otherMiddle: 1 };
  // The surname may stand first, so known given names overrule the position.
  const knownA = a[firstBit(loneA)].roles & GIVEN_NAME;
  const knownB = b[firstBit(loneB)].roles & GIVEN_NAME;
  if (given) return { otherGiven: 1 };
  if (surname) return knownA && knownB && !(a[0].roles & GIVEN_NAME) ? { otherGiven: 1 } : { otherSurname: 1 };
  return knownA || knownB ? { otherGiven: 1 } : { otherSurname: 1 };
}

/** Two words that few records have make a name as rare as it gets. */
function rarityOf(words: Word[], lone: number): number {
  let sum = 0;
  for (let i = 0; i < words.length; i++) if (!((lone >> i) & 1) && words[i].text.length > 1) sum += words[i].rarity;
  return Math.min(1, sum / 2);
}

function compareNames(first: Name, second: Name): Found {
  if (first.letters > second.letters) return compareNames(second, first);
  const a = first.words;
  const b = second.words;
  const partial = a.length === 1 || b.length === 1;
  if (first.letters === second.letters) {
    const rare = Math.min(rarityOf(a, 0), rarityOf(b, 0));
    // Scripts without spaces write a full name as one word.
    const whole = a.length + b.length > 2 || (!first.part && !second.part && first.letters.charCodeAt(0) >= 0x3000);
    return whole ? { same: 1, rare } : { oneWord: 1, rare };
  }
  // Mario is no misspelt Maria.
  let { loneA, loneB, typos, shared } = overlapOf(a, b, GIVEN_NAME);
  let nicknames = 0;
  let initials = 0;
  for (let i = 0; i < a.length && loneB !== 0; i++) {
    for (let j = 0; j < b.length && (loneA >> i) & 1; j++) {
      if (!((loneB >> j) & 1)) continue;
      if (isNickname(FULL_NAMES.get(a[i].text), FULL_NAMES.get(b[j].text))) nicknames++;
      else if (shared > 0 && isShortened(a[i], b[j])) initials++;
      else continue;
      loneA &= ~(1 << i);
      loneB &= ~(1 << j);
    }
  }
  if (loneA !== 0 && loneB !== 0) {
    if (!partial) return differences(a, b, loneA, loneB);
    return first.part && second.part && first.part !== second.part ? {} : { otherWord: 1 };
  }
  const rare = Math.min(rarityOf(a, loneA), rarityOf(b, loneB));
  const found: Found = { rare };
  if (partial) found.oneWord = 1;
  else if (loneA !== 0 || loneB !== 0) found.shorter = 1;
  else if (typos + initials === 0) found.same = 1;
  if (nicknames > 0) found.nickname = 1;
  if (typos > 0) found.typo = 1;
  if (initials > 0) found.initial = 1;
  return found;
}

/** How well two names agree, to choose among a record's several. */
function meritOf(found: Found): number {
  const against = 2 * (found.otherGiven ?? 0) + 2.1 * (found.otherSurname ?? 0) + (found.otherWord ?? 0);
  const doubts = (found.typo ?? 0) + 2 * (found.initial ?? 0) + 4 * (found.shorter ?? 0) + 8 * (found.oneWord ?? 0);
  return (found.rare ?? 0) / 100 - against - 0.9 * (found.otherMiddle ?? 0) - doubts / 20 - (found.nickname ?? 0) / 40;
}

function compare(a: People, b: People): Found {
  let best: Found | undefined;
  for (const first of a.names) {
    for (const second of b.names) {
      const found = compareNames(first, second);
      if (!best || meritOf(found) > meritOf(best)) best = found;
    }
  }
  const found = best ?? {};
  if (a.sex && b.sex && a.sex !== b.sex) found.otherTitle = 1;
  if (a.generation !== b.generation) {
    if (a.generation && b.generation) found.otherGeneration = 1;
    else if (found.rare !== undefined) found.oneGeneration = 1;
  }
  if (a.others.length > 0 && b.others.length > 0) {
    const { shared, loneA, loneB } =
      a.otherLetters < b.otherLetters ? overlapOf(a.others, b.others) : overlapOf(b.others, a.others);
    if (loneA === 0 || loneB === 0) found.sameOthers = 1;
    // One word in common, such as a given name, is mere chance.
    else if (shared > 1) found.someOthers = (2 * shared) / Math.max(2 * shared, a.others.length + b.others.length);
    else found.otherOthers = 1;
  }
  return found;
}

export const peopleEvidence = defineEvidence({ agreements, conflicts, graded: ["rare", "someOthers"], read, compare });
