import { fold } from "../text/fold.ts";
import { defineEvidence, NOTHING } from "./evidence/define.ts";
import { isTypo } from "./evidence/spelling.ts";
import { AS_CODE } from "./measures/index.ts";
import { nearlyAll, type Profile, share } from "./profile.ts";
import type { TypeDefinition } from "./type.ts";
import { textValue } from "./value.ts";
import { anyOf } from "./words/lists.ts";
import { SEXES } from "./words/people.ts";
import { COLOURS, MATERIALS, SIZES } from "./words/variants.ts";

const MOST_VALUES = 60;
const FEWEST_ROWS_PER_VALUE = 10;
const MOST_WORDS = 3;

const SEX_HEADER = anyOf("sex gender geschlecht sexe sexo sesso geslacht genero пол 性别");
const VARIANT_HEADER =
  anyOf(`colou?r ^size$ (?:shoe|dress|shirt|pack)_size farbe grosse couleur taille talla colore taglia
  kleur maat flavou?r scent fragrance ^(?:material|finish|variant|option)$`);
const DIMENSIONS = /^[\d.,]+ ?[a-z"]{0,2} ?[x×] ?\d/i;

const namesVariant = (cell: string) =>
  DIMENSIONS.test(cell) || [COLOURS, MATERIALS].some((known) => known.has(fold(cell).replace(/.* /, "")));

function partOf(profile: Profile): string | undefined {
  if (SEX_HEADER.test(profile.header) && profile.distinct <= MOST_VALUES) return "sex";
  if (profile.distinct > 1 && nearlyAll(profile, /^(?:fe)?male$/i)) return "sex";
  const areVariants = profile.filled > 2 * profile.distinct && share(profile, namesVariant, 0.7) >= 0.7;
  return areVariants || VARIANT_HEADER.test(profile.header) ? "variant" : undefined;
}

function recognise(profile: Profile): boolean {
  const repeats = profile.filled >= profile.distinct * FEWEST_ROWS_PER_VALUE;
  if (profile.distinct > MOST_VALUES || !(repeats || partOf(profile))) return false;
  return nearlyAll(profile, (cell) => fold(cell).split(" ").length <= MOST_WORDS);
}

/** Whether one variant may be the other cut short or misspelt. Its numbers must agree, and "xl" is no "xxl". */
function isSameVariant(a: string, b: string): boolean {
  const [short, long] = [a, b].map((text) => text.replaceAll("-", "")).sort((x, y) => x.length - y.length);
  if (short === long) return true;
  if (short.length < 3 || short[0] === "x" || short.replace(/\D/g, "") !== long.replace(/\D/g, "")) return false;
  const kept = [...long].reduce((count, letter) => count + Number(short[count] === letter), 0);
  return long.includes(short) || (kept === short.length && short[0] === long[0]) || isTypo(short, long);
}

const evidence = defineEvidence({
  agreements: { sameVariant: "same variant in its column" },
  conflicts: { otherSex: "another sex", otherVariant: "another variant in its column" },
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
        if (first.text !== second.text && !isSameVariant(first.text, second.text)) return { otherVariant: 1 };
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
