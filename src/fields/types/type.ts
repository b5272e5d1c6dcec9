import type { DateOrder } from "../dates.ts";
import type { DecimalMark } from "../numbers.ts";
import type { Profile } from "../profile.ts";
import type { Value } from "../value.ts";

/** How one column writes its numbers and dates. */
export interface Format {
  decimal: DecimalMark;
  dateOrder: DateOrder;
  /** Whether bare numbers are a spreadsheet's serial dates. */
  serials: boolean;
  /** The unit of a quantity field. */
  unit?: string;
}

export const DEFAULT_FORMAT: Format = { decimal: ".", dateOrder: "dmy", serials: false };

/** All that is particular to one type of field. */
export interface TypeDefinition {
  /** How its values are compared. */
  kind: "words" | "name" | "exact" | "number" | "date";
  /** Whether inference should give a column this type. */
  suits(profile: Profile): boolean;
  /** Normalises a cell that is trimmed and is no missing marker. */
  read(cell: string, format: Format): Value;
  /** For `fillFrom`: the part of a longer text that is such a value. */
  find?(text: string, format: Format): string | undefined;
  /** Normalised texts that only ever stand in for a value. */
  placeholder?: RegExp;
  /** Whether few things share a value, so that one in very many rows is a filler. */
  identifying?: boolean;
}
