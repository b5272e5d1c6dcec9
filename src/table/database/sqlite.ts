import { isUtf8 } from "node:buffer";
import { access, constants, stat } from "node:fs/promises";
import { setImmediate } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import Database from "libsql";
import { InputError } from "../../errors.ts";
import { codeOf, fileError, messageOf } from "../file-errors.ts";
import type { Row } from "../listing.ts";
import type { Sheet } from "../sheet.ts";
import { targetOf } from "../whole-file.ts";
import { collectRows, type Layout } from "./collect.ts";
import {
  checkReplaceable,
  type Driver,
  identifier,
  noSuchTable,
  type ResultColumn,
  type WriteOptions,
  type Writing,
} from "./driver.ts";
import type { SqlitePlace } from "./place.ts";
import { INDEX_APPLICATION_ID, SIDE_FILES } from "./sqlite-file.ts";

type Connection = Database.Database;

/** Long enough for another program's ordinary transaction to end. */
const BUSY_MS = 5000;
/** A few milliseconds of work, after which the event loop turns. */
const BATCH_CELLS = 8000;
/** Keeps the expression for a line under SQLite's depth of 1,000. */
const COLUMNS_AT_ONCE = 100;

export class SqliteDriver implements Driver {
  constructor(private readonly place: SqlitePlace) {}

  async read(signal?: AbortSignal): Promise<Sheet> {
    const { name, file, table } = this.place;
    await access(file, constants.R_OK).catch((error) => Promise.reject(fileError(error, file, "read")));
    // Opened read-only, a database cannot recover from a writer that was killed. A protected file still opens.
    return this.connected("rw", "read", (db) => {
      db.exec("PRAGMA query_only = ON");
      const layout = layoutOf(db, table);
      if (layout.columns.length > 0) return collectRows(name, layout, csvOf(db, this.place, layout, signal));
      const tables = "SELECT name FROM sqlite_schema WHERE type IN ('table', 'view') AND name NOT GLOB 'sqlite_*'";
      throw noSuchTable(this.place, texts(db, `${tables} ORDER BY name`));
    });
  }

  async identity(table = this.place.table): Promise<string> {
    const { target } = await this.target();
    const found = await stat(target, { bigint: true }).catch(() => undefined);
    return `${found ? `${found.dev}:${found.ino}` : target}#${table.toLowerCase()}`;
  }

  /** The plan of a query names the first page of every table and index that it opens. */
  async tablesRead(): Promise<string[]> {
    const reading = this.connected("rw", "read", (db) => {
      const plan = db.prepare(`EXPLAIN SELECT * FROM ${identifier(this.place.table)}`).raw();
      const steps = plan.all([]) as [address: number, opcode: string, cursor: number, page: number][];
      const pages = steps.flatMap(([, opcode, , page]) => (/^(OpenRead|ReopenIdx)$/.test(opcode) ? page : []));
      return texts(db, `SELECT tbl_name FROM sqlite_schema WHERE rootpage IN (${pages.join()})`);
    });
    // An input that cannot be read is for its reader to report.
    return Promise.all((await reading.catch(() => [])).map((table) => this.identity(table)));
  }

  async checkWritable({ replace }: WriteOptions): Promise<void> {
    if ((await this.target()).old) await this.connected("rw", "written", (db) => this.check(db, replace));
  }

  async write(columns: ResultColumn[], rows: Iterable<Row>, writing: Writing): Promise<void> {
    const { replace, signal, drafts, transactions, writeRest } = writing;
    const table = identifier(this.place.table);
    const fill = async (db: Connection) => {
      this.check(db, replace);
      const definitions = columns.map(({ name, type }) => `${identifier(name)} ${type.toUpperCase()}`);
      db.prepare(`DROP TABLE IF EXISTS ${table}`).run();
      db.prepare(`CREATE TABLE ${table} (${definitions.join(", ")})`).run();
      await insert(db, table, columns.length, rows, signal);
      await writeRest();
    };
    const open = transactions.get(await this.identity(""));
    if (open) return fill(open);

    const { target, old } = await this.target();
    drafts.makeFolderFor(target);
    if (!old) for (const ending of ["", ...SIDE_FILES]) drafts.add(target + ending);
    await this.connected("rwc", "written", async (db) => {
      // With foreign keys on, dropping a table would delete the rows of others that refer to it.
      // Readers are waited for now, since by the commit another database may have had its own.
      db.exec("PRAGMA foreign_keys = OFF; BEGIN EXCLUSIVE");
      transactions.set(await this.identity(""), db);
      await fill(db);
      db.exec("COMMIT");
    });
  }

  private target() {
    const { file } = this.place;
    return targetOf(file).catch((error) => Promise.reject(fileError(error, file, "read")));
  }

  private check(db: Connection, replace?: boolean): void {
    const { name, file } = this.place;
    if (Number(texts(db, "PRAGMA application_id")[0]) === INDEX_APPLICATION_ID) {
      throw new InputError(`Writing ${name} would change the index ${file}.\nWrite the table to another file.`);
    }
    const query = "SELECT type FROM sqlite_schema WHERE name = ? COLLATE NOCASE AND type <> 'trigger'";
    const [type] = texts(db, query, this.place.table);
    checkReplaceable(name, type ? { isTable: type === "table" } : undefined, replace);
  }

  private async connected<T>(mode: string, verb: string, work: (db: Connection) => T | Promise<T>): Promise<T> {
    const { name, file } = this.place;
    const { target } = await this.target();
    let db: Connection | undefined;
    try {
      // libsql heeds a mode only in a URL, and would take some plain paths for a server's address.
      db = new Database(`${pathToFileURL(target)}?mode=${mode}`);
      db.exec(`PRAGMA busy_timeout = ${BUSY_MS}`);
      return await work(db);
    } catch (error) {
      if (db && !codeOf(error).startsWith("SQLITE_")) throw error;
      const reason = db ? messageOf(error) : "the database does not open";
      const remedy = codeOf(error).startsWith("SQLITE_BUSY")
        ? "Try again when the other program that uses it is done."
        : `Check ${file} with the sqlite3 program.`;
      throw new InputError(`${name} cannot be ${verb}: ${reason}.\n${remedy}`, { cause: error });
    } finally {
      // Closing alone keeps the locks until the statements are collected as garbage.
      if (db?.inTransaction) db.exec("ROLLBACK");
      db?.close();
    }
  }
}

function texts(db: Connection, query: string, ...values: string[]): string[] {
  return (db.prepare(query).raw().all(values) as [string][]).map(([text]) => text);
}

function layoutOf(db: Connection, table: string): Layout {
  return {
    columns: texts(db, "SELECT name FROM pragma_table_xinfo(?) WHERE hidden <> 1 ORDER BY cid", table),
    key: texts(db, "SELECT name FROM pragma_table_xinfo(?) WHERE pk > 0 ORDER BY pk", table),
  };
}

/** The SQL for a value as a cell of CSV. A real gets more than SQLite's usual 15 digits if it needs them. */
function cellOf(column: string): string {
  const value = identifier(column);
  return `CASE typeof(${value}) WHEN 'text' THEN '"' || replace(${value}, '"', '""') || '"'
    WHEN 'null' THEN '' WHEN 'integer' THEN ${value} WHEN 'blob' THEN lower(hex(${value}))
    ELSE iif(CAST(${value} || '' AS REAL) = ${value}, ${value}, printf('%!.17g', ${value})) END`;
}

/** Lines come as bytes, since libsql cuts a text at a NUL, and ends the process at one that is not UTF-8. */
async function* csvOf(db: Connection, { name, table }: SqlitePlace, { columns, key }: Layout, signal?: AbortSignal) {
  const cells = columns.map((column, i) => `${cellOf(column)} || ${i + 1 < columns.length ? "','" : "char(10)"}`);
  const parts: string[] = [];
  while (cells.length > 0) parts.push(`CAST(${cells.splice(0, COLUMNS_AT_ONCE).join(" || ")} AS BLOB)`);
  const order = key.length > 0 ? ` ORDER BY ${key.map(identifier).join(", ")}` : "";
  const [encoding] = texts(db, "PRAGMA encoding");
  const utf16 = encoding === "UTF-8" ? undefined : new TextDecoder(encoding, { ignoreBOM: true });
  const query = db.prepare(`SELECT ${parts.join(", ")} FROM ${identifier(table)}${order}`);
  const lines = query.raw().iterate() as IterableIterator<Buffer[]>;

  let batch: Buffer[] = [];
  let count = 0;
  function flush(): Buffer {
    const bytes = utf16 ? Buffer.from(utf16.decode(Buffer.concat(batch))) : Buffer.concat(batch);
    if (!isUtf8(bytes)) {
      const row = count - Math.floor((batch.length - 1 - batch.findIndex((part) => !isUtf8(part))) / parts.length);
      throw new InputError(
        `${name} has text that is not UTF-8 on row ${row}.\nCorrect it, or export the table as CSV.`,
      );
    }
    batch = [];
    return bytes;
  }
  let finished = false;
  try {
    for (const line of lines) {
      batch.push(...line);
      if (++count % Math.ceil(BATCH_CELLS / columns.length) !== 0) continue;
      yield flush();
      await setImmediate();
      signal?.throwIfAborted();
    }
    finished = true;
    yield flush();
  } finally {
    if (!finished) abandon(db, lines);
  }
}

/** A query that is left unfinished keeps writers out, and libsql can only end one by making it fail. */
function abandon(db: Connection, rows: Iterator<unknown>): void {
  (db as Connection & { interrupt(): void }).interrupt();
  try {
    while (!rows.next().done);
  } catch {
    // That is the interruption.
  }
}

async function insert(db: Connection, table: string, width: number, rows: Iterable<Row>, signal?: AbortSignal) {
  const tuple = `(${Array(width).fill("?").join(",")})`;
  const statementFor = (count: number) =>
    db.prepare(`INSERT INTO ${table} VALUES ${Array(count).fill(tuple).join(",")}`);
  const batchRows = Math.ceil(BATCH_CELLS / width);
  const full = statementFor(batchRows);
  let values: (string | number | null)[] = [];
  for (const row of rows) {
    for (const cell of row) values.push(cell === "" ? null : cell);
    if (values.length < batchRows * width) continue;
    full.run(values);
    values = [];
    await setImmediate();
    signal?.throwIfAborted();
  }
  if (values.length > 0) statementFor(values.length / width).run(values);
}
