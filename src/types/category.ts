import { fold } from "../text/fold.ts";
import { defineEvidence, NOTHING } from "./evidence/define.ts";
import { AS_CODE } from "./measures/index.ts";
import { nearlyAll, type Profile } from "./profile.ts";
import type { TypeDefinition } from "./type.ts";
import { textValue } from "./value.ts";
import { anyOf } from "./words/lists.ts";
import { SEXES } from "./words/people.ts";
import { COLOURS, SIZES } from "./words/variants.ts";

const MOST_VALUES = 60;
const FEWEST_ROWS_PER_VALUE = 10;
const MOST_WORDS = 3;

const SEX_HEADER = anyOf("sex gender geschlecht sexe sexo sesso geslacht genero пол 性别");
const VARIANT_HEADER = anyOf(
  "colou?r ^size$ (?:shoe|dress|shirt|pack)_size farbe grosse couleur taille talla colore taglia kleur maat flavou?r",
);

function partOf(profile: Profile): string | undefined {
  if (SEX_HEADER.test(profile.header) && profile.distinct <= MOST_VALUES) return "sex";
  if (profile.distinct > 1 && nearlyAll(profile, /^(?:fe)?male$/i)) return "sex";
  return VARIANT_HEADER.test(profile.header) ? "variant" : undefined;
}

function recognise(profile: Profile): boolean {
  const repeats = profile.filled >= profile.distinct * FEWEST_ROWS_PER_VALUE;
  if (profile.distinct > MOST_VALUES || !(repeats || partOf(profile))) return false;
  return nearlyAll(profile, (cell) => fold(cell).split(" ").length <= MOST_WORDS);
}

const evidence = defineEvidence({
  agreements: { sameVariant: "same colour or size in its column" },
  conflicts: { otherSex: "another sex", otherVariant: "another colour or size in its column" },
  read(values) {
    const text = values.find(({ part }) => part === "sex")?.text;
    // "H" is a man in French and Spanish alike, but the Spanish "M" is a woman, so those two never conflict.
    const sex = text === "h" ? "male" : SEXES.get(text ?? "");
    const variants = values
      .filter(({ part }) => part === "variant")
      .map(({ field, text }) => ({ field, text: COLOURS.get(text) ?? SIZES.get(text) ?? text }));
    return sex || variants.length > 0 ? { sex, variants } : undefined;
  },
  compare(a, b) {
    if (a.sex && b.sex && a.sex !== b.sex) return { otherSex: 1 };
    let same = false;
    for (const first of a.variants) {
      for (const second of b.variants) {
        if (first.field !== second.field) continue;
        if (!first.text.includes(second.text) && !second.text.includes(first.text)) return { otherVariant: 1 };
        if (first.text !== second.text && Math.min(first.text.length, second.text.length) < 3)
          return { otherVariant: 1 };
        same = true;
      }
    }
    return same ? { sameVariant: 1 } : NOTHING;
  },
});

/** One of a few values, such as a brand or a country. Its words are joined by "-", since a space parts alternatives. */
export const category: TypeDefinition = {
  kind: "exact",
  measures: AS_CODE,
  behaviour: (part) => ({ sharedBy: "many", onePerEntity: part === "sex" || part === "variant", tellsVariants: true }),
  recognise,
  parts: ["sex", "variant"],
  partOf,
  parse(cell, { part }) {
    const text = fold(cell).replaceAll(" ", "-");
    return textValue(part === "sex" ? (SEXES.get(text) ?? text) : text);
  },
  evidence,
};
