import { InputError } from "../errors.ts";
import { listed, quoted } from "../wording.ts";
import type { Column } from "./column.ts";

/** A table as the stages see it: plain data that can be posted to a thread. */
export interface Sheet {
  /** What messages call it: the file's name, or "the left table". */
  name: string;
  size: number;
  columns: Column[];
  /** The name of the column that a database holds to be the key. */
  primaryKey?: string;
  /** Where each row stands in its source. Without it, rows are counted from 1. */
  places?: {
    unit: Unit;
    numbers: Uint32Array;
    header?: number;
    /** Where rows come from several sources: each one's place in full. */
    names?: string[];
  };
}

/** What a source's places are called. */
export type Unit = "line" | "row" | "record";

/** What is left of a column's name without its case and padding. */
export function nameKey(name: string): string {
  return name.trim().replace(/\s+/g, " ").normalize("NFC").toLowerCase();
}

/** Finds a column whatever the case or padding of its name. */
export function findNamesake(sheet: Sheet, name: string): Column | undefined {
  return sheet.columns.find((c) => c.name === name) ?? sheet.columns.find((c) => nameKey(c.name) === nameKey(name));
}

/** `date_of_birth`, `Date Of Birth` and `dateOfBirth` all give `dateofbirth`. `q1_2` and `q12` stay apart. */
export function spellingKey(name: string): string {
  return nameKey(name.normalize("NFKC"))
    .replace(/[\s_-]+/g, " ")
    .replace(/(?<!\d) | (?!\d)/g, "");
}

/** Finds a column by its name, or else the only one whose name has the same words, however they are joined. */
export function findColumn(sheet: Sheet, name: string): Column | undefined {
  const namesake = findNamesake(sheet, name);
  const key = namesake ? "" : spellingKey(name);
  const alike = key === "" ? [] : sheet.columns.filter((column) => spellingKey(column.name) === key);
  return alike.length === 1 ? alike[0] : namesake;
}

/** Like `findColumn`, but refuses a table without it. `flag` is how the user named it. */
export function requireColumn(sheet: Sheet, name: string, flag: string): Column {
  const column = findColumn(sheet, name);
  if (column) return column;
  const names = listed(sheet.columns.map((c) => c.name));
  throw new InputError(`${sheet.name} has no column ${quoted(name)}.\nGive ${flag} one of ${names}.`);
}

/** Where rows stand, for a message: "line 17", or "lines 17 and 803". */
export function placeOf({ places }: Pick<Sheet, "places">, ...rows: number[]): string {
  if (places?.names) return rows.map((row) => places.names?.[row]).join(" and ");
  const numbers = rows.map((row) => places?.numbers[row] ?? row + 1);
  return `${places?.unit ?? "row"}${rows.length > 1 ? "s" : ""} ${numbers.join(" and ")}`;
}
