import { foldLetters } from "../text/fold.ts";
import { parseNumber } from "../text/numbers.ts";
import { convert, findUnit, parseQuantity, quantityWord } from "../text/units.ts";
import { AS_NUMBER } from "./measures/index.ts";
import { findQuantity } from "./parsing/quantities.ts";
import { commonest, NEARLY_ALL, type Profile, share } from "./profile.ts";
import type { Format, TypeDefinition } from "./type.ts";
import { unparsedValue, type Value } from "./value.ts";

/** The unit that most of a profile's values are written in once folded, if any has a unit. */
export function commonestUnit(profile: Profile): string | undefined {
  return (
    commonest(profile, (cell) => parseQuantity(foldLetters(cell), ".")?.unit.writtenAs)[0] ??
    findUnit(profile.unit ?? "")?.writtenAs
  );
}

function recognise(profile: Profile): boolean {
  const dimensionOf = (cell: string) => parseQuantity(foldLetters(cell), ".")?.unit.dimension;
  const [, withUnit] = commonest(profile, dimensionOf);
  return (
    (withUnit >= 0.5 || findUnit(profile.unit ?? "") !== undefined) &&
    withUnit + share(profile, /^[\d.,]+$/) >= NEARLY_ALL
  );
}

function parse(cell: string, format: Format): Value {
  const unit = findUnit(format.unit ?? "");
  if (!unit) return unparsedValue(cell);
  const text = foldLetters(cell);
  const bare = parseNumber(text, format.decimal);
  const found = Number.isNaN(bare)
    ? (parseQuantity(text, format.decimal) ?? findQuantity(text, unit.dimension))
    : { amount: bare, unit: findUnit(format.bareUnit ?? "") ?? unit };
  if (found?.unit.dimension !== unit.dimension) return unparsedValue(cell);
  const amount = convert(found, unit);
  return { text: quantityWord({ amount, unit }), number: amount, unparsed: false };
}

function find(text: string, format: Format): string | undefined {
  const found = findQuantity(foldLetters(text), findUnit(format.unit ?? "")?.dimension ?? "");
  return found && `${String(found.amount).replace(".", format.decimal)} ${found.unit.symbol}`;
}

/** A measure, converted to the field's unit. A bare number is in its column's unit, or else in that one already. */
export const quantity: TypeDefinition = {
  kind: "number",
  measures: AS_NUMBER,
  behaviour: () => ({ sharedBy: "many", onePerEntity: false, tellsVariants: true }),
  recognise,
  parse,
  find,
  placeholder: /^0[a-z]+$/,
};
