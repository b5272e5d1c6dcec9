import { fold } from "../text/fold.ts";
import { AS_CODE } from "./measures/index.ts";
import { nearlyAll } from "./profile.ts";
import type { TypeDefinition } from "./type.ts";
import { textValue } from "./value.ts";

const MOST_VALUES = 60;
const FEWEST_ROWS_PER_VALUE = 10;
const MOST_WORDS = 3;

/** One of a few values, such as a brand or a country. Its words are joined by "-", since a space parts alternatives. */
export const category: TypeDefinition = {
  kind: "exact",
  measures: AS_CODE,
  behaviour: () => ({ sharedBy: "many", onePerEntity: false }),
  recognise: (profile) =>
    profile.distinct <= MOST_VALUES &&
    profile.filled >= profile.distinct * FEWEST_ROWS_PER_VALUE &&
    nearlyAll(profile, (cell) => fold(cell).split(" ").length <= MOST_WORDS),
  parse: (cell) => textValue(fold(cell).replaceAll(" ", "-")),
};
