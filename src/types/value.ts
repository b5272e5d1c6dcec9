import { fold } from "../text/fold.ts";

/** One field of one record, normalised. Values are shared between rows, so never change one. */
export interface Value {
  /** Folded text, empty if the value is missing. */
  text: string;
  /** The amount, or days since 1970. NaN for other types and for what is missing or did not parse. */
  number: number;
  /** Whether the cell held something that is not of the field's type. */
  unparsed: boolean;
}

export const MISSING: Value = { text: "", number: Number.NaN, unparsed: false };

export function textValue(text: string): Value {
  return text === "" ? MISSING : { text, number: Number.NaN, unparsed: false };
}

/** Keeps the text of a cell that did not parse, since it may still be compared by its spelling. */
export function unparsedValue(cell: string): Value {
  const text = fold(cell);
  return text === "" ? MISSING : { text, number: Number.NaN, unparsed: true };
}
