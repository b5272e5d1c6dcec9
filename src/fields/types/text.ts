import { foldLetters, separateWords } from "../../text/fold.ts";
import { unifyQuantities } from "../quantities.ts";
import { textValue } from "../value.ts";
import type { TypeDefinition } from "./type.ts";

/** Free text, such as a title or a description. */
export const text: TypeDefinition = {
  kind: "words",
  suits: () => true,
  read: (cell) => textValue(separateWords(unifyQuantities(foldLetters(cell)))),
};
