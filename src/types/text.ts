import { foldLetters, separateWords } from "../text/fold.ts";
import { joined } from "./evidence/spelling.ts";
import { acronymOf, titleEvidence } from "./evidence/titles.ts";
import { AS_TEXT } from "./measures/index.ts";
import { unifyQuantities } from "./parsing/quantities.ts";
import type { TypeDefinition } from "./type.ts";
import { textValue } from "./value.ts";
import { anyOf } from "./words/lists.ts";
import { wordsIn } from "./words/roles.ts";

const TITLE_HEADER = anyOf(`title name product item titel titre titulo titolo nom nombre nome naam bezeichnung produkt
  produit producto prodotto artikel название`);

/** Whether a header says that its column names what a record is of. */
export const isTitleHeader = (header: string): boolean => TITLE_HEADER.test(header);

/** As long as a title of ten words gets. */
const LONGEST_KEYED = 100;

/** A title's acronym meets a title that is just those letters. */
function keys(normalised: string, part?: string): string[] {
  if (part !== "title" || normalised.length > LONGEST_KEYED) return [];
  const words = wordsIn(normalised);
  const key = words.length === 1 || words.every(({ text }) => text.length === 1) ? joined(words) : acronymOf(words);
  return key === "" ? [] : [`short:${key}`];
}

/** Free text, such as a title or a description. */
export const text: TypeDefinition = {
  kind: "words",
  measures: AS_TEXT,
  behaviour: () => ({ sharedBy: "many", onePerEntity: false, tellsVariants: true }),
  recognise: () => true,
  parts: ["title", "detail"],
  keys,
  evidence: titleEvidence,
  parse: (cell) => textValue(separateWords(unifyQuantities(foldLetters(cell)))),
};
