import { InputError } from "../../errors.ts";
import type { Row } from "../write/file.ts";
import type { Driver, ResultColumn, WriteOptions } from "./driver.ts";
import type { DatabasePlace } from "./place.ts";

/** Loads a database's code only when one is named. */
export async function driverOf(place: DatabasePlace): Promise<Driver> {
  if (place.kind === "sqlite") return new (await import("./sqlite.ts")).SqliteDriver(place);
  return new (await import("./postgres/driver.ts")).PostgresDriver(place);
}

/** Refuses tables that cannot be written, or would overwrite an input or each other. */
export async function checkTables(outputs: DatabasePlace[], inputs: DatabasePlace[], options: WriteOptions) {
  if (outputs.length === 0) return;
  const taken = new Map<string, string>();
  for (const place of inputs) taken.set(await (await driverOf(place)).identity(), `the input ${place.name}`);
  for (const place of outputs) {
    requireTable(place);
    const driver = await driverOf(place);
    const identity = await driver.identity();
    if (taken.has(identity)) {
      throw new InputError(
        `Writing ${place.name} would overwrite ${taken.get(identity)}.\nChoose another name for it.`,
      );
    }
    taken.set(identity, `the other output ${place.name}`);
    await driver.checkWritable(options);
  }
}

function requireTable({ name, table }: DatabasePlace): void {
  if (table === "") throw new InputError(`${name} is a database.\nAdd the name of a table to write, as in #matches.`);
}

/** Writes a table in one transaction. The first row settles the types of its columns. */
export async function writeTable(place: DatabasePlace, header: string[], rows: Iterable<Row>, options: WriteOptions) {
  requireTable(place);
  const iterator = rows[Symbol.iterator]();
  const first = iterator.next();
  function* again() {
    for (let next = first; !next.done; next = iterator.next()) yield next.value;
  }
  const columns = header.map((name, i) => ({ name, type: typeOf(name, first.done ? undefined : first.value[i]) }));
  await (await driverOf(place)).write(columns, again(), options);
}

/** The first score may well be 1, and a result with no rows must have the types of one with many. */
function typeOf(name: string, value: Row[number] | undefined): ResultColumn["type"] {
  if (typeof value === "string") return "text";
  if (name === "score") return "real";
  if (value === undefined) return name === "cluster_id" ? "integer" : "text";
  return Number.isInteger(value) ? "integer" : "real";
}
