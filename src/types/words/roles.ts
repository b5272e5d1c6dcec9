/** What a word may be, as bits. A word is looked up once, and not in each list for each pair that has it. */
import { BODIES, GENERIC_WORDS, LEGAL_FORMS, SMALL_WORDS, TRADES } from "./organisations.ts";
import { GENERATIONS, GIVEN_NAMES, PARTICLES, TITLES } from "./people.ts";
import { COLOURS, EDITIONS, NUMERALS, ORDINALS, SIZES, VERSIONS } from "./variants.ts";

const ROLES = new Map<string, number>();
let lastRole = 1;

function role(...lists: (Set<string> | Map<string, string>)[]): number {
  lastRole *= 2;
  for (const list of lists) for (const word of list.keys()) ROLES.set(word, (ROLES.get(word) ?? 0) | lastRole);
  return lastRole;
}

export const HAS_DIGIT = 1;
export const [VARIANT, EDITION, VERSION] = [role(SIZES, COLOURS, NUMERALS, ORDINALS), role(EDITIONS), role(VERSIONS)];
export const [SMALL, LEGAL_FORM] = [role(SMALL_WORDS), role(LEGAL_FORMS)];
export const [TRADE, GENERIC] = [role(TRADES, BODIES), role(GENERIC_WORDS)];
export const [GIVEN_NAME, GENERATION] = [role(GIVEN_NAMES), role(GENERATIONS)];
export const [TITLE, PARTICLE] = [role(TITLES), role(PARTICLES)];

/** Its rarity runs from 0, in every record, to 1, in one alone. */
export type Word = Readonly<{ text: string; rarity: number; roles: number }>;

export function wordOf(text: string, rarity = 0): Word {
  return { text, rarity, roles: (ROLES.get(text) ?? 0) | (/\d/.test(text) ? HAS_DIGIT : 0) };
}

/** The words of a normalised text, for where their rarity plays no part. */
export const wordsIn = (text: string): Word[] => text.split(/[ -]/).map((word) => wordOf(word));
