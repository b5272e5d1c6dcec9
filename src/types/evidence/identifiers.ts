import type { Evidence } from "../type.ts";
import { type Alternative, alternativesOf, defineEvidence, NOTHING } from "./define.ts";
import { oneEditApart } from "./spelling.ts";

/** Evidence from codes of which an entity has one. Unless `anyField`, a passport is not held against a tax number. */
export function identifierEvidence(noun: string, anyField: boolean): Evidence<Alternative[]> {
  return defineEvidence({
    agreements: { same: `same ${noun}`, rare: `the same ${noun} is rare`, typo: `${noun}s one typo apart` },
    conflicts: { other: `another ${noun}` },
    graded: ["rare"],
    read: alternativesOf,
    compare(a, b) {
      let rare = -1;
      let typo = false;
      let compared = false;
      for (const first of a) {
        for (const second of b) {
          if (!anyField && first.field !== second.field) continue;
          compared = true;
          if (first.text === second.text) rare = Math.max(rare, Math.min(first.rarity, second.rarity));
          else typo ||= oneEditApart(first.text, second.text);
        }
      }
      if (rare >= 0) return { same: 1, rare };
      if (typo) return { typo: 1 };
      return compared ? { other: 1 } : NOTHING;
    },
  });
}
