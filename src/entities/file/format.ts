import { InputError } from "../../errors.ts";
import { INDEX_APPLICATION_ID } from "../../table/database/sqlite-file.ts";
import type { Connection } from "./connection.ts";

/** It must rise when the tables change, and when a hash or a blocking key does, since those are stored. */
const VERSION = 1;

/** Pairs that are surer than this either way are never offered for a verdict. */
export const IN_DOUBT = "probability BETWEEN 0.01 AND 0.99";

/**
 * A row is what the user gave. A record is what is compared: normalised, and shared by identical rows, as in a batch.
 * Only `rows` holds ids, and the numbers of rows are never used again.
 */
const KEPT = `
  CREATE TABLE file.meta (name TEXT PRIMARY KEY, json TEXT NOT NULL);
  CREATE TABLE file.rows (row INTEGER PRIMARY KEY, source INTEGER NOT NULL, id TEXT NOT NULL, cells TEXT NOT NULL);
  CREATE UNIQUE INDEX file.rows_by_id ON rows (source, id);
  CREATE TABLE file.verdicts (a INTEGER, b INTEGER, match INTEGER NOT NULL, PRIMARY KEY (a, b)) WITHOUT ROWID;
  CREATE INDEX file.verdicts_by_b ON verdicts (b);
  CREATE TABLE file.changes (sequence INTEGER PRIMARY KEY, change INTEGER, entity INTEGER, other INTEGER, row INTEGER);
  CREATE TABLE file.retired (entity INTEGER PRIMARY KEY, successor INTEGER NOT NULL);`;

/** The tables that resolving everything afresh fills anew. */
const DERIVED = {
  members: "(row INTEGER PRIMARY KEY, record INTEGER NOT NULL, entity INTEGER NOT NULL)",
  records: "(record INTEGER PRIMARY KEY, source INTEGER NOT NULL, print INTEGER, cells TEXT NOT NULL, keys BLOB)",
  pairs: `(a INTEGER, b INTEGER, source_a INTEGER, source_b INTEGER, chosen INTEGER, identical INTEGER,
    log_odds REAL, probability REAL, PRIMARY KEY (a, b)) WITHOUT ROWID`,
  postings: "(bucket INTEGER PRIMARY KEY, entries BLOB NOT NULL)",
  word_counts: "(bucket INTEGER PRIMARY KEY, entries BLOB NOT NULL)",
  value_counts: "(bucket INTEGER PRIMARY KEY, entries BLOB NOT NULL)",
  gram_counts: "(block INTEGER PRIMARY KEY, counts BLOB NOT NULL)",
};

const DERIVED_INDEXES = {
  members_by_record: "members (record)",
  members_by_entity: "members (entity)",
  records_by_print: "records (print)",
  pairs_by_b: "pairs (b)",
  pairs_in_doubt: `pairs (probability) WHERE ${IN_DOUBT}`,
};

export function createTables(db: Connection): void {
  db.exec(`PRAGMA file.application_id = ${INDEX_APPLICATION_ID}; PRAGMA file.user_version = ${VERSION}; ${KEPT}`);
  for (const [name, columns] of Object.entries(DERIVED)) db.exec(`CREATE TABLE file.${name} ${columns}`);
  createIndexes(db);
}

function createIndexes(db: Connection): void {
  for (const [name, on] of Object.entries(DERIVED_INDEXES)) db.exec(`CREATE INDEX file.${name} ON ${on}`);
}

/** Empties the derived tables for `fill`. Their indexes are quicker to make afterwards than to keep up. */
export async function refill(db: Connection, fill: () => Promise<void>): Promise<void> {
  for (const name of Object.keys(DERIVED_INDEXES)) db.exec(`DROP INDEX ${name}`);
  for (const name of Object.keys(DERIVED)) db.exec(`DELETE FROM ${name}`);
  await fill();
  createIndexes(db);
}

export function notAnIndex(path: string): InputError {
  return new InputError(`${path} is not a selfsame index.\nGive a file that "selfsame index add" made, or a new name.`);
}

/** Says whether the file is an index or still empty, and refuses any other. */
export function checkFormat(db: Connection): "index" | "empty" {
  const application = db.value("PRAGMA file.application_id");
  if (application === 0 && db.value("PRAGMA file.page_count") === 0) return "empty";
  if (application !== INDEX_APPLICATION_ID) throw notAnIndex(db.path);
  const version = db.value<number>("PRAGMA file.user_version");
  if (version === VERSION) return "index";
  throw new InputError(
    `${db.path} is an index of format ${version}, from a later version of selfsame. This one reads format ${VERSION}.\n` +
      "Update selfsame.",
  );
}
