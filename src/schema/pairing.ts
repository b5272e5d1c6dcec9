/** Decides which columns of two tables hold the same thing. */
import { fold } from "../text/fold.ts";
import { FIELD_TYPES, type FieldType } from "../types/index.ts";
import { compareText, mergeProfiles, type Profile, weightOf } from "../types/profile.ts";
import { commonestUnit } from "../types/quantity.ts";
import { DEFAULT_FORMAT } from "../types/type.ts";

/** A column that may become a field. */
export interface Candidate {
  name: string;
  profile: Profile;
  type: FieldType;
}

/** The columns of one field, on each side. */
export type Group = [Candidate[], Candidate[]];

/** Below this cosine, two columns share no more than unrelated ones do. */
const LEAST_LIKENESS = 0.25;
/** How much another column must raise the cosine to join a pair, as "last" joins "first" against "full name". */
const LEAST_GAIN = 0.08;
/** Types so particular that a lone column on each side is a pair, whatever their samples share. */
const PARTICULAR: FieldType[] = ["email", "phone", "money", "address"];

type Words = Map<string, number>;

/** A column's words, weighted by the root of their frequency so that no few of them decide. */
function wordsOf({ profile, type }: Candidate): Words {
  const format = { ...DEFAULT_FORMAT, serials: true, unit: type === "quantity" ? commonestUnit(profile) : undefined };
  const words: Words = new Map();
  for (const value of profile.sample) {
    const { text } = FIELD_TYPES[type].parse(value.cell, format);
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

/** Where a part's words stand within the values of the whole, from 0 to 1. */
function placeWithin(part: Words, whole: Candidate[]): number {
  let sum = 0;
  let total = 0;
  for (const { cell } of mergeProfiles(whole.map(({ profile }) => profile)).sample) {
    const words = FIELD_TYPES[whole[0].type].parse(cell, DEFAULT_FORMAT).text.split(/[ -]/);
    words.forEach((word, at) => {
      sum += ((part.get(word) ?? 0) * at) / words.length;
      total += part.get(word) ?? 0;
    });
  }
  return sum / total || 0;
}

/** Pairs columns by name, then by the values they share. Whatever is left over stands alone. */
export function pairColumns(left: Candidate[], right: Candidate[]): Group[] {
  const free = [left, right].map((side) => new Set(side.toSorted((a, b) => compareText(a.name, b.name))));
  const groups: Group[] = [];
  const take = (a: Candidate, b: Candidate) => {
    if (!free[0].has(a) || !free[1].has(b)) return;
    free[0].delete(a);
    free[1].delete(b);
    groups.push([[a], [b]]);
  };
  for (const key of [(name: string) => name, (name: string) => fold(name).replace(/[ -]/g, "") || name]) {
    const byName = new Map([...free[1]].map((b) => [key(b.name), b]));
    for (const a of free[0]) {
      const b = byName.get(key(a.name));
      if (b) take(a, b);
    }
  }

  const pairedByName = groups.length;
  const words = new Map([...free[0], ...free[1]].map((column) => [column, wordsOf(column)]));
  const wordsIn = (columns: Candidate[]) => columns.map((column) => words.get(column) ?? new Map());
  const score = (a: Candidate[], b: Candidate[]) => likeness(wordsIn(a), wordsIn(b));
  const pairs = [...free[0]].flatMap((a) => [...free[1]].map((b) => ({ a, b, alike: score([a], [b]) })));
  for (const { a, b, alike } of pairs.sort((x, y) => y.alike - x.alike)) if (alike >= LEAST_LIKENESS) take(a, b);
  for (const type of PARTICULAR) {
    const [a, b] = free.map((side) => [...side].filter((column) => column.type === type));
    if (a.length === 1 && b.length === 1) take(a[0], b[0]);
  }

  for (const group of groups.slice(pairedByName)) {
    for (const side of [0, 1]) {
      const [parts, whole] = [group[side], group[1 - side]];
      const { kind } = FIELD_TYPES[whole[0].type];
      if (whole.length > 1 || kind === "number" || kind === "date") continue;
      for (const column of free[side]) {
        const alternative = column.type === whole[0].type && (column.type === "phone" || column.type === "email");
        const gain = score([...parts, column], whole) - score(parts, whole);
        if (gain < (alternative ? 0.01 : LEAST_GAIN)) continue;
        parts.push(column);
        free[side].delete(column);
      }
      const place = (column: Candidate) => placeWithin(wordsIn([column])[0], whole);
      parts.sort((a, b) => place(a) - place(b) || compareText(a.name, b.name));
    }
  }
  return [...groups, ...[...free[0]].map((a): Group => [[a], []]), ...[...free[1]].map((b): Group => [[], [b]])];
}
