import type { Evidence } from "../type.ts";
import { type Alternative, alternativesOf, defineEvidence, firstFound } from "./define.ts";
import { oneEditApart } from "./spelling.ts";

/** Evidence from codes of which an entity has one. Unless `anyField`, a passport is not held against a tax number. */
export function identifierEvidence(noun: string, anyField: boolean): Evidence<Alternative[]> {
  return defineEvidence({
    agreements: { same: `same ${noun}`, rare: `the same ${noun} is rare`, typo: `${noun}s one typo apart` },
    conflicts: { other: `another ${noun}` },
    graded: ["rare"],
    read: alternativesOf,
    compare: firstFound(["same", "typo", "other"], (a: Alternative, b) => {
      if (!anyField && a.field !== b.field) return false;
      return a.text === b.text ? "same" : oneEditApart(a.text, b.text) ? "typo" : "other";
    }),
  });
}
