import { fold } from "../../text/fold.ts";
import { nearlyAll } from "../profile.ts";
import { textValue } from "../value.ts";
import type { TypeDefinition } from "./type.ts";

const MOST_VALUES = 60;
const FEWEST_ROWS_PER_VALUE = 10;
const MOST_WORDS = 3;

/** One of a few values, such as a brand or a country. Its words are joined by "-", since a space parts alternatives. */
export const category: TypeDefinition = {
  kind: "exact",
  suits: (profile) =>
    profile.distinct <= MOST_VALUES &&
    profile.filled >= profile.distinct * FEWEST_ROWS_PER_VALUE &&
    nearlyAll(profile, (cell) => fold(cell).split(" ").length <= MOST_WORDS),
  read: (cell) => textValue(fold(cell).replaceAll(" ", "-")),
};
