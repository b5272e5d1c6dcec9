import { pathToFileURL } from "node:url";
import Database from "libsql";

import type { Cell } from "./sql.ts";

export const IN_MEMORY = ":memory:";

/** A call into libsql costs as much as inserting several rows, so they go this many at a time. */
const ROWS_AT_ONCE = 200;

/**
 * One connection to SQLite. Rows are arrays, and every query is read to its end, so that none keeps a lock.
 * The file is attached as `file`, since libsql keeps a main database open until its statements are collected as garbage.
 */
export class Connection {
  private readonly db = new Database(IN_MEMORY);
  private readonly statements = new Map<string, Database.Statement<unknown[]>>();
  private isAttached = false;

  /** `path` is for messages. */
  constructor(readonly path: string) {}

  /** `options` are those of SQLite's URLs, such as "mode=rw". */
  attach(file: string, options: string): void {
    this.run("ATTACH ? AS file", file === IN_MEMORY ? file : `${pathToFileURL(file)}?${options}`);
    this.isAttached = true;
  }

  /** Closes the file. If no other connection has it, SQLite moves the log into it, and removes the files beside it. */
  detach(): void {
    this.rollBack();
    if (this.isAttached) this.db.exec("DETACH file");
    this.isAttached = false;
  }

  exec(sql: string): void {
    this.db.exec(sql);
  }

  run(sql: string, ...values: Cell[]): void {
    this.prepared(sql).run(values);
  }

  get<Row>(sql: string, ...values: Cell[]): Row | undefined {
    return this.prepared(sql).get(values) as Row | undefined;
  }

  all<Row>(sql: string, ...values: Cell[]): Row[] {
    return this.prepared(sql).all(values) as Row[];
  }

  /** The first column of the first row. */
  value<Value>(sql: string, ...values: Cell[]): Value | undefined {
    return this.get<[Value]>(sql, ...values)?.[0];
  }

  /** The rows of a query for `asJson`, which come several times faster than one by one. */
  json<Row>(sql: string, ...values: Cell[]): Row[] {
    return JSON.parse(`[${this.value<string | null>(sql, ...values) ?? ""}]`);
  }

  /** Inserts rows, or replaces those with the same key. `step` is awaited now and then, with how many are done. */
  async put(table: string, rows: Iterable<Cell[]>, step?: (done: number) => Promise<void>): Promise<void> {
    const sqlFor = (count: number, { length }: Cell[]) =>
      `INSERT OR REPLACE INTO ${table} VALUES ${Array(count).fill(`(${Array(length).fill("?")})`)}`;
    let waiting: Cell[][] = [];
    let many: Database.Statement<unknown[]> | undefined;
    let done = 0;
    for (const row of rows) {
      if (waiting.push(row) < ROWS_AT_ONCE) continue;
      many ??= this.prepared(sqlFor(ROWS_AT_ONCE, row));
      many.run(([] as Cell[]).concat(...waiting));
      waiting = [];
      done += ROWS_AT_ONCE;
      await step?.(done);
    }
    for (const row of waiting) this.run(sqlFor(1, row), ...row);
  }

  rollBack(): void {
    if (this.db.inTransaction) this.db.exec("ROLLBACK");
  }

  close(): void {
    this.detach();
    this.statements.clear();
    this.db.close();
  }

  private prepared(sql: string): Database.Statement<unknown[]> {
    let statement = this.statements.get(sql);
    if (!statement) {
      statement = this.db.prepare(sql);
      if ((statement as unknown as { reader: boolean }).reader) statement.raw();
      this.statements.set(sql, statement);
    }
    return statement;
  }
}
