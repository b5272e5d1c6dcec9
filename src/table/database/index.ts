import { InputError } from "../../errors.ts";
import type { Listing, Row } from "../listing.ts";
import type { Driver, ResultColumn, Writing } from "./driver.ts";
import type { DatabasePlace } from "./place.ts";

/** Loads a database's code only when one is named. */
export async function driverOf(place: DatabasePlace): Promise<Driver> {
  if (place.kind === "sqlite") return new (await import("./sqlite.ts")).SqliteDriver(place);
  return new (await import("./postgres/driver.ts")).PostgresDriver(place);
}

export function requireTable({ name, table }: DatabasePlace): void {
  if (table === "") throw new InputError(`${name} is a database.\nAdd the name of a table to write, as in #matches.`);
}

export interface ResultTable extends Listing {
  place: DatabasePlace;
}

/** Writes all the tables before it commits any. The first row of each settles the types of its columns. */
export async function writeTables(
  tables: ResultTable[],
  options: Omit<Writing, "transactions" | "writeRest">,
  transactions: Writing["transactions"] = new Map(),
): Promise<void> {
  if (tables.length === 0) return;
  const [{ place, header, rows, numbers = {} }, ...rest] = tables;
  requireTable(place);
  const iterator = rows[Symbol.iterator]();
  const first = iterator.next();
  function* again() {
    for (let next = first; !next.done; next = iterator.next()) yield next.value;
  }
  const columns = header.map((name, i) => ({
    name,
    type: Object.hasOwn(numbers, name) ? numbers[name] : typeOf(name, first.done ? undefined : first.value[i]),
  }));
  const writeRest = () => writeTables(rest, options, transactions);
  await (await driverOf(place)).write(columns, again(), { ...options, transactions, writeRest });
}

/** The first score may well be 1, and a result with no rows must have the types of one with many. */
function typeOf(name: string, value: Row[number] | undefined): ResultColumn["type"] {
  if (typeof value === "string") return "text";
  if (name === "score") return "real";
  if (value === undefined) return name === "cluster_id" ? "integer" : "text";
  return Number.isInteger(value) ? "integer" : "real";
}
