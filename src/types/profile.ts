import { type Column, distinctCount, valueReader } from "../table/column.ts";
import { fold, foldLetters } from "../text/fold.ts";
import { wordsOf } from "../wording.ts";
import { isMissingMarker } from "./parsing/markers.ts";

/** A distinct value, trimmed, and how many rows have it. */
export interface Counted {
  cell: string;
  count: number;
}

/** What inference sees of one column, or of several that feed a field. Nothing in it depends on the rows' order. */
export interface Profile {
  /** The words of the columns' names, folded and separated by spaces. */
  header: string;
  /** Some distinct values, none of them missing. */
  sample: Counted[];
  /** The number of distinct values, and of rows that have one. */
  distinct: number;
  filled: number;
  /** What a row of units below the header says. */
  unit?: string;
}

const SAMPLE_SIZE = 2000;
/** The start of a long cell says enough about it. */
const LONGEST_SAMPLED = 300;
/** The share of values that must fit a type. The rest are taken for typing errors. */
export const NEARLY_ALL = 0.9;

/** For each value of a column, the number of rows that have it. */
export function countValues(column: Column): Int32Array {
  const { codes } = column;
  const counts = new Int32Array(distinctCount(column));
  for (let row = 0; row < codes.length; row++) counts[codes[row]]++;
  return counts;
}

/** Blind to case and punctuation, so that two tables' samples hold the same things however they are written. */
function hashValue({ bytes, starts }: Column, code: number): number {
  let hash = 0x811c9dc5;
  for (let at = starts[code]; at < starts[code + 1]; at++) {
    if (bytes[at] >= 48) hash = Math.imul(hash ^ (bytes[at] | 32), 0x01000193);
  }
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  return (hash ^ (hash >>> 13)) >>> 0;
}

/** Orders by UTF-16 unit, which unlike a locale's order is the same on every machine. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

/** Profiles a column from about `size` of its distinct values, chosen by their hash. */
export function profileColumn(column: Column, size = SAMPLE_SIZE): Profile {
  const counts = countValues(column);
  const read = valueReader(column);
  const limit = (2 ** 32 * size) / counts.length;
  const sample: Counted[] = [];
  let distinct = 0;
  let filled = 0;
  for (let code = 0; code < counts.length; code++) {
    const count = counts[code];
    const sampled = count > 0 && hashValue(column, code) < limit;
    // A marker in many rows changes `filled`, so common values are read even when not sampled.
    const cell = sampled || count * 100 > column.codes.length ? read(code).trim() : undefined;
    if (count === 0 || (cell !== undefined && (isMissingMarker(cell) || fold(cell) === ""))) continue;
    distinct++;
    filled += count;
    if (cell !== undefined) sample.push({ cell: cell.slice(0, LONGEST_SAMPLED), count });
  }
  sample.sort((a, b) => compareText(a.cell, b.cell) || a.count - b.count);
  return { header: foldLetters(wordsOf(column.name).join(" ")), sample, distinct, filled, unit: column.unit };
}

export function mergeProfiles(profiles: Profile[]): Profile {
  return {
    header: profiles.map((profile) => profile.header).join(" "),
    unit: profiles.find((profile) => profile.unit)?.unit,
    sample: profiles.flatMap((profile) => profile.sample),
    distinct: Math.max(0, ...profiles.map((profile) => profile.distinct)),
    filled: profiles.reduce((sum, profile) => sum + profile.filled, 0),
  };
}

/** A value's say in a decision. The root lets neither one filler nor many rare typing errors outvote the rest. */
export function weightOf({ count }: Counted): number {
  return Math.min(Math.sqrt(count), 20);
}

type Test = RegExp | ((cell: string) => boolean);

/** The share of a profile's values that pass a test, or 0 as soon as it is sure to be under `least`. */
export function share({ sample }: Profile, test: Test, least = 0): number {
  const total = sample.reduce((sum, value) => sum + weightOf(value), 0);
  let passed = 0;
  let failed = 0;
  for (const value of sample) {
    if (test instanceof RegExp ? test.test(value.cell) : test(value.cell)) passed += weightOf(value);
    else failed += weightOf(value);
    // The 1 keeps rounding from deciding.
    if (failed > (1 - least) * total + 1) return 0;
  }
  return total === 0 ? 0 : passed / total;
}

export function nearlyAll(profile: Profile, test: Test): boolean {
  return share(profile, test, NEARLY_ALL) >= NEARLY_ALL;
}

/** The commonest key among a profile's values, and its share of them all. */
export function commonest<T extends string>(
  profile: Profile,
  keyOf: (cell: string) => T | undefined,
): [T | undefined, number] {
  const weights = new Map<T, number>();
  for (const value of profile.sample) {
    const key = keyOf(value.cell);
    if (key !== undefined) weights.set(key, (weights.get(key) ?? 0) + weightOf(value));
  }
  const [best] = [...weights].sort((a, b) => b[1] - a[1] || compareText(a[0], b[0]));
  return best ? [best[0], best[1] / profile.sample.reduce((sum, value) => sum + weightOf(value), 0)] : [undefined, 0];
}
