/** Decides what each column of one table holds, and which of them hold one thing between them. */
import type { Column } from "../table/column.ts";
import { FIELD_TYPE_NAMES, FIELD_TYPES, type FieldType } from "../types/index.ts";
import { compareText, mergeProfiles, type Profile, profileColumn, share } from "../types/profile.ts";
import { hasLists, isAliasHeader, itemProfile } from "./alternatives.ts";
import { conceptOf, isBareName } from "./headers.ts";

/** A column that may become a field, or several that go together. */
export interface Candidate {
  name: string;
  columns: Column[];
  profile: Profile;
  type: FieldType;
  part?: string;
  /** The columns that give other values of the same thing, such as a name's aliases. */
  others?: Column[];
}

export function inferType(profile: Profile, types = FIELD_TYPE_NAMES): FieldType {
  return types.find((type) => FIELD_TYPES[type].recognise(profile)) ?? "text";
}

function candidateOf(column: Column, profile: Profile, types?: FieldType[]): Candidate {
  const type = inferType(profile, types);
  return { name: column.name, columns: [column], profile, type, part: FIELD_TYPES[type].partOf?.(profile) };
}

/** The types that a column of lists is known as by their items. A list of people is known as it stands. */
const UNMISTAKABLE: FieldType[] = ["email", "website"];
const LISTED: FieldType[] = [...UNMISTAKABLE, "barcode", "identifier", "phone", "address", "code", "organisation"];

function listedCandidate(column: Column, profile: Profile): Candidate {
  const whole = candidateOf(column, profile);
  const isPlain = whole.type === "text" || whole.type === "category";
  if (!isPlain && !["name", "organisation"].includes(whole.type)) return whole;
  const header = profile.header.replace(/(?<=ss)es$|(?<!s)s$/, "");
  for (const type of isPlain ? LISTED : UNMISTAKABLE) {
    if (!hasLists(profile, type)) continue;
    const listed = candidateOf(column, { ...itemProfile(profile, type), header }, [type]);
    if (listed.type === type) return { ...listed, profile: { ...listed.profile, header: profile.header } };
  }
  return whole;
}

const profiles = new WeakMap<Column, Profile>();

/** A column's profile, which takes a pass over all its rows and so is made once. */
export function profileOf(column: Column): Profile {
  const profile = profiles.get(column) ?? profileColumn(column);
  profiles.set(column, profile);
  return profile;
}

/** Puts one candidate in the place of several. */
export function merge(all: Candidate[], merged: Candidate[], change: Partial<Candidate> = {}): Candidate[] {
  const columns = merged.flatMap((candidate) => candidate.columns);
  const one = { ...merged[0], columns, profile: mergeProfiles(merged.map(({ profile }) => profile)), ...change };
  return [...all.filter((candidate) => !merged.includes(candidate)), one];
}

/** Whether hardly any row has a value in both, as when two exports were stacked. */
function alternate(a: Candidate, b: Candidate): boolean {
  const has = ({ columns }: Candidate, row: number) =>
    columns.some(({ codes, starts }) => starts[codes[row] + 1] > starts[codes[row]]);
  const allowed = Math.min(a.profile.filled, b.profile.filled) / 10;
  let both = 0;
  for (let row = 0; row < a.columns[0].codes.length && both <= allowed; row++) if (has(a, row) && has(b, row)) both++;
  return both <= allowed;
}

/** Beside a surname, a plain "name" or "nombre" is the given name; beside a given name, it is the surname. */
function completeNames(all: Candidate[]): void {
  const [given, family] = ["given", "family"].map((part) => all.find((c) => c.type === "name" && c.part === part));
  const known = given ?? family;
  const bare = all.find(({ profile }) => isBareName(profile.header));
  if (!known || !bare || bare === known) return;
  if (alternate(bare, known)) Object.assign(bare, { type: "name", part: undefined });
  else if (!(given && family) && share(bare.profile, /^\D\S*$/) >= 0.5) {
    Object.assign(bare, { type: "name", part: given ? "family" : "given" });
  }
}

/** The candidates of one type that hold the listed parts, in that order. */
export function partsAmong(all: Candidate[], type: FieldType, parts = FIELD_TYPES[type].parts ?? []): Candidate[] {
  return parts.flatMap((part) => all.filter((c) => c.type === type && c.part === part && part !== "related"));
}

/** Joins columns that hold one thing in different rows: under two headers, or whole in some and in parts in others. */
function joinAlternating(candidates: Candidate[]): Candidate[] {
  let all = candidates;
  const conceptIn = ({ part, profile }: Candidate) => part ?? conceptOf(profile.header);
  for (const a of candidates) {
    const concept = conceptIn(a);
    if (concept === undefined || concept === "related") continue;
    const holdsA = ({ columns }: Candidate) => columns[0] === a.columns[0];
    let current = all.find(holdsA);
    for (const b of all) {
      if (!current || b === current || a.type !== b.type || a.part !== b.part) continue;
      if (concept !== conceptIn(b) || !alternate(current, b)) continue;
      all = merge(all, [current, b]);
      current = all.find(holdsA);
    }
  }
  for (const type of ["name", "address"] as const) {
    const whole = all.find((candidate) => candidate.type === type && !candidate.part);
    const parts = whole ? partsAmong(all, type).filter((part) => alternate(whole, part)) : [];
    if (whole && parts.length > 1) all = merge(all, [whole, ...parts]);
  }
  return all;
}

/** Joins parts that mean nothing apart. One that lacks its fellows gets another type. */
function joinParts(candidates: Candidate[]): Candidate[] {
  let all = candidates;
  for (const type of FIELD_TYPE_NAMES) {
    const { joinedParts } = FIELD_TYPES[type];
    if (!joinedParts) continue;
    for (;;) {
      const parts = joinedParts.flatMap((part) => partsAmong(all, type, [part]).slice(0, 1));
      if (parts.length < joinedParts.length) break;
      const taken = all.some(({ name }) => name === type);
      all = merge(all, parts, { part: undefined, name: taken ? parts[0].name : type });
    }
    const others = FIELD_TYPE_NAMES.filter((other) => other !== type);
    all = all.flatMap((c) =>
      c.type === type && c.part ? c.columns.map((column) => candidateOf(column, c.profile, others)) : c,
    );
  }
  return all;
}

/** The columns of one table that have values. The result does not depend on their order. */
export function candidatesOf(columns: Column[]): Candidate[] {
  const all = columns
    .toSorted((a, b) => compareText(a.name, b.name))
    .flatMap((column) => {
      const profile = profileOf(column);
      return profile.sample.length === 0 ? [] : [listedCandidate(column, profile)];
    });
  completeNames(all.filter(({ profile }) => !isAliasHeader(profile.header)));
  return joinParts(joinAlternating(all));
}
