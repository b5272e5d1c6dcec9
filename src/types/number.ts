import { foldLetters } from "../text/fold.ts";
import { numberWord, parseNumber } from "../text/numbers.ts";
import { AS_NUMBER } from "./measures/index.ts";
import { nearlyAll } from "./profile.ts";
import { DEFAULT_FORMAT, type Format, type TypeDefinition } from "./type.ts";
import { unparsedValue, type Value } from "./value.ts";

/** The value of a cell whose number has been parsed, or has failed to. */
export function numberValue(cell: string, number: number): Value {
  return Number.isNaN(number) ? unparsedValue(cell) : { text: numberWord(number), number, unparsed: false };
}

function parse(cell: string, { decimal }: Format): Value {
  return numberValue(cell, parseNumber(foldLetters(cell).replace(/ ?%$/, ""), decimal));
}

/** A count or a measure without a unit. */
export const number: TypeDefinition = {
  kind: "number",
  measures: AS_NUMBER,
  behaviour: () => ({ sharedBy: "many", onePerEntity: false, tellsVariants: true }),
  recognise: (profile) => nearlyAll(profile, (cell) => !parse(cell, DEFAULT_FORMAT).unparsed),
  parse,
  find: (text) => /(?<![\p{L}\d.,])\d{1,15}(?:[.,]\d{1,15}){0,5}(?![\p{L}\d])/u.exec(text)?.[0],
};
