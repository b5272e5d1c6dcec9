/** Gives a name of one table its aliases, and an address the others that its record has. */
import type { FieldType } from "../types/index.ts";
import { compareText, share } from "../types/profile.ts";
import { isTitleHeader } from "../types/text.ts";
import { areFellows, isAliasHeader, itemProfile } from "./alternatives.ts";
import { type Candidate, merge, partsAmong } from "./candidates.ts";
import { conceptOf } from "./headers.ts";

const ALIAS_TYPES: FieldType[] = ["text", "name", "organisation", "category"];
const OF_SURNAME = /maiden|birth|geburt|last|family|sur|former|previous|married/;

const isAlias = ({ type, profile }: Candidate) => ALIAS_TYPES.includes(type) && isAliasHeader(profile.header);

/** The column of whole names or titles that an alias is likeliest to be of. */
function wholeNameFor(alias: Candidate, all: Candidate[]): Candidate | undefined {
  const words = alias.profile.header.split(" ").filter((word) => word !== "name");
  const isName = ({ type, part }: Candidate) => (type === "name" || type === "organisation") && !part;
  const merit = (one: Candidate) =>
    4 * Number(one.profile.header.split(" ").some((word) => words.includes(word))) +
    2 * Number(conceptOf(one.profile.header) === "name") +
    Number(isName(one)) +
    Number(one.type === alias.type);
  return all
    .filter((one) => !isAlias(one) && (isName(one) || (one.type === "text" && isTitleHeader(one.profile.header))))
    .sort((a, b) => merit(b) - merit(a) || b.profile.distinct - a.profile.distinct)[0];
}

/** The column that an alias is of, and the table's columns, in which the parts of a name may have become one for it. */
function ownerOf(alias: Candidate, all: Candidate[]): { owner?: Candidate; all: Candidate[] } {
  const whole = wholeNameFor(alias, all);
  const parts = partsAmong(all, "name", ["given", "middle", "family"]).filter((part) => !isAlias(part));
  const inParts = parts.length > 1 && whole?.type !== "name" && alias.type !== "organisation";
  if (share(itemProfile(alias.profile), /\S \S/) < 0.5) {
    // One word is no other form of a person's whole name.
    if (!inParts) return { all, owner: whole?.type === "name" ? undefined : whole };
    const part = OF_SURNAME.test(alias.profile.header) ? "family" : "given";
    return { all, owner: parts.find((one) => one.part === part) };
  }
  if (!inParts) return { all, owner: whole };
  if (parts.some(({ others }) => others)) return { all };
  const name = all.some((one) => one.name === "name") ? parts[0].name : "name";
  const merged = merge(all, parts, { part: undefined, name });
  return { all: merged, owner: merged.at(-1) };
}

/** Makes such columns the `others` of the fullest. One that is `named`, as by a rule, stays as it is. */
export function joinOthers(candidates: Candidate[], named: unknown[]): Candidate[] {
  let all = candidates.filter(({ name }) => !named.includes(name));
  const byFill = all.toSorted((a, b) => b.profile.filled - a.profile.filled || compareText(a.name, b.name));
  for (const [at, other] of byFill.entries()) {
    const { type, part, profile } = other;
    const isFellow = (one: Candidate) =>
      all.includes(one) &&
      !isAlias(one) &&
      one.type === type &&
      one.part === part &&
      areFellows(type, one.profile, profile);
    const found = isAlias(other) ? ownerOf(other, all) : { all, owner: byFill.slice(0, at).find(isFellow) };
    if (!found.owner) continue;
    found.owner.others = [...(found.owner.others ?? []), ...other.columns];
    all = found.all.filter((one) => one !== other);
  }
  const kept = candidates.filter((one) => named.includes(one.name) || all.includes(one));
  return [...new Set([...kept, ...all])];
}
