import type { DecimalMark } from "../text/numbers.ts";
import type { Measure } from "./measure.ts";
import type { ByteParser } from "./parsing/bytes.ts";
import type { DateOrder } from "./parsing/dates.ts";
import type { Profile } from "./profile.ts";
import type { Value } from "./value.ts";
import type { Word } from "./words/roles.ts";

/** How one column writes its numbers and dates. */
export interface Format {
  decimal: DecimalMark;
  dateOrder: DateOrder;
  /** Whether bare numbers are a spreadsheet's serial dates. */
  serials: boolean;
  /** The unit of a quantity field. */
  unit?: string;
  /** The unit of this column's bare numbers, if it is not that one. */
  bareUnit?: string;
  /** The part of its type that the field holds. */
  part?: string;
}

export const DEFAULT_FORMAT: Format = { decimal: ".", dateOrder: "dmy", serials: false };

/** The part, of any type, of a column that tells of the row and not of the entity, such as the date it was entered. */
export const BOOKKEEPING = "bookkeeping";

/** What is expected of a type's values. The counts in the tables correct it. */
export interface Behaviour {
  /** How many entities have one value: a passport, one; an address, a few; a town, many. */
  sharedBy: "one" | "few" | "many";
  /** Whether another value means another entity, as with a birth date but not a phone. */
  onePerEntity: boolean;
  /** Whether two things that are otherwise the same can differ in just this, as in a size or a model's number. */
  tellsVariants?: boolean;
}

/** One of a record's values that is not missing. Rarities run from 0, in every record, to 1, in one alone. */
export interface RecordValue extends Pick<Value, "text" | "number"> {
  /** The position of its field in the schema. */
  field: number;
  /** Which part of the type the field holds, if it is not the whole. */
  part?: string;
  rarity: number;
  /** How many records have this value in this field. */
  count: number;
  /** The text, cut at spaces and hyphens. Values share the objects of their words. */
  words: Word[];
}

/**
 * Compares two records by all their fields of one type together, so that it does not matter how the tables cut a name
 * or an address into columns. These measures are tied to no column, which lets the prior have weights for them.
 */
export interface Evidence<Parts> {
  /** Called once for each record that has a value of the type. If either record gives nothing, every measure is 0. */
  read(values: RecordValue[]): Parts | undefined;
  /** Each is symmetric, and gives a number from 0 to 1. Ids are unique within the type, and never change. A conflict's sign is -1. */
  measures: { id: string; name: string; flag?: true; sign: 1 | -1 }[];
  /** Sets the measures that are not 0, by id. */
  compare(a: Parts, b: Parts): Record<string, number>;
}

/** All that is particular to one type of field. */
export interface TypeDefinition {
  /** What its normalised text is: words, a name's words, alternatives that are each one value, or an amount. */
  kind: "words" | "name" | "exact" | "number" | "date";
  /** Whether inference should give a column this type. */
  recognise(profile: Profile): boolean;
  /** The parts that a field may hold, besides the whole and bookkeeping. */
  parts?: string[];
  /** Which part a column of this type holds, if not the whole. */
  partOf?(profile: Profile): string | undefined;
  /** Parts that mean nothing apart. Inference makes one field of their columns, in this order. */
  joinedParts?: string[];
  /** Normalises a cell that is trimmed and is no missing marker. */
  parse(cell: string, format: Format): Value;
  /** A quicker way to the same text, for types with many distinct values. */
  parseBytes?(format: Format): ByteParser | undefined;
  /** Whether two normalised texts that are not equal still show one value. It is for people, and no feature reads it. */
  areSame?(a: string, b: string): boolean;
  /** For `fillFrom`: the part of a longer text that is such a value. */
  find?(text: string, format: Format): string | undefined;
  /** Normalised texts that only ever stand in for a value. */
  placeholder?: RegExp;
  /** Cells that a spreadsheet has rounded. They are missing, with a warning. */
  damaged?: RegExp;
  /** Blocking keys besides the value's words: texts that two spellings of one value share, though no word does. */
  keys?(text: string, part?: string): string[];
  /** How two values of one field are compared. */
  measures: Measure[];
  behaviour(part?: string): Behaviour;
  evidence?: Evidence<unknown>;
}
