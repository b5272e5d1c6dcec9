import { foldLetters, separateWords } from "../text/fold.ts";
import { AS_TEXT } from "./measures/index.ts";
import { unifyQuantities } from "./parsing/quantities.ts";
import type { TypeDefinition } from "./type.ts";
import { textValue } from "./value.ts";

/** Free text, such as a title or a description. */
export const text: TypeDefinition = {
  kind: "words",
  measures: AS_TEXT,
  behaviour: () => ({ sharedBy: "many", onePerEntity: false }),
  recognise: () => true,
  parse: (cell) => textValue(separateWords(unifyQuantities(foldLetters(cell)))),
};
