import type Database from "libsql";
import { InputError } from "../../errors.ts";
import { listed } from "../../wording.ts";
import type { Drafts } from "../drafts.ts";
import type { Row } from "../listing.ts";
import type { Sheet } from "../sheet.ts";
import type { DatabasePlace } from "./place.ts";

export interface ResultColumn {
  name: string;
  type: "text" | "integer" | "real";
}

export interface WriteOptions {
  /** Whether a table that exists may be replaced. */
  replace?: boolean;
  signal?: AbortSignal;
}

/** What the tables of one call share while they are written. */
export interface Writing extends WriteOptions {
  drafts: Drafts;
  /** The open transactions of SQLite, by file. A second one would wait for the first. */
  transactions: Map<string, Database.Database>;
  /** Writes the call's other tables. This one is committed only once they are. */
  writeRest(): Promise<void>;
}

/** One table of a database, which need not exist. Each call opens a connection of its own, and closes it. */
export interface Driver {
  read(signal?: AbortSignal): Promise<Sheet>;
  /** The same for all names of one table. */
  identity(): Promise<string>;
  /** The identities of the tables that reading this one reads, through any views. */
  tablesRead(): Promise<string[]>;
  /** Refuses what `write` would, as far as that is known without the rows. */
  checkWritable(options: WriteOptions): Promise<void>;
  /** Writes the table whole or not at all. */
  write(columns: ResultColumn[], rows: Iterable<Row>, writing: Writing): Promise<void>;
}

/** A name as SQL takes it, whatever is in it. */
export const identifier = (name: string): string => `"${name.replaceAll('"', '""')}"`;

export function noSuchTable({ name, table }: DatabasePlace, tables: string[]): InputError {
  const fault = table === "" ? "is a database, and names none of its tables" : "cannot be read: there is no such table";
  const remedy = tables.length > 0 ? `After a #, name one of ${listed(tables)}.` : "The database has no tables.";
  return new InputError(`${name} ${fault}.\n${remedy}`);
}

/** Refuses to write over anything but a table, and over that unless asked. */
export function checkReplaceable(name: string, existing: { isTable: boolean } | undefined, replace = false): void {
  if (!existing) return;
  if (!existing.isTable) throw new InputError(`${name} exists, and is not a plain table.\nChoose another name.`);
  if (!replace) throw new InputError(`${name} exists already.\nAdd --replace to replace it, or choose another name.`);
}
