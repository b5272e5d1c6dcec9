import { pipeline } from "node:stream/promises";
import type { Client } from "pg";
import copy from "pg-copy-streams";
import { InputError } from "../../../errors.ts";
import { quoted } from "../../../wording.ts";
import { codeOf, messageOf } from "../../file-errors.ts";
import type { Row } from "../../listing.ts";
import type { Sheet } from "../../sheet.ts";
import { collectRows } from "../collect.ts";
import {
  checkReplaceable,
  type Driver,
  identifier,
  noSuchTable,
  type ResultColumn,
  type WriteOptions,
  type Writing,
} from "../driver.ts";
import type { PostgresPlace } from "../place.ts";
import { describe, type Relation, tableNames, tablesBehind } from "./catalog.ts";
import { connect } from "./connect.ts";

const TYPES = { text: "text", integer: "bigint", real: "double precision" };
/** The server silently cuts a longer name. */
const NAME_BYTES = 63;
const CHUNK_LENGTH = 1 << 16;

/** The same text for a value whatever the server's defaults, and the same order of rows from one scan to the next. */
const BEGIN_READING = `BEGIN READ ONLY; SET LOCAL client_encoding = 'UTF8'; SET LOCAL DateStyle = 'ISO';
  SET LOCAL IntervalStyle = 'postgres'; SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = 'hex';
  SET LOCAL synchronize_seqscans = off; SET LOCAL max_parallel_workers_per_gather = 0`;

/** What to do about an error, by the start of its code. */
const REMEDIES = [
  ["28", "Check the user and the password, and that the server lets them in."],
  ["3D", "Check the name of the database."],
  ["42501", "Ask for the privilege, or connect as another user."],
  ["2BP01", "Drop what depends on the table, or choose another name."],
  ["22", "Correct that value."],
];

export class PostgresDriver implements Driver {
  constructor(private readonly place: PostgresPlace) {}

  read(signal?: AbortSignal): Promise<Sheet> {
    return this.connected("read", signal, async (client) => {
      await client.query(BEGIN_READING);
      if (process.env.PGTZ) await client.query("SELECT set_config('TimeZone', $1, true)", [process.env.PGTZ]);
      const relation = this.place.table === "" ? undefined : await describe(client, this.place);
      if (!relation?.exists) throw noSuchTable(this.place, await tableNames(client));
      const { sql, columns, key } = relation;
      const order = key.length > 0 ? ` ORDER BY ${key.map(identifier).join(", ")}` : "";
      const select = `SELECT ${columns.map(identifier).join(", ")} FROM ${sql}${order}`;
      const csv = client.query(copy.to(`COPY (${select}) TO STDOUT (FORMAT csv)`));
      // If the reading stops early, nothing else hears that the connection was closed.
      csv.on("error", () => {});
      return collectRows(this.place.name, relation, csv);
    });
  }

  identity(): Promise<string> {
    if (this.place.table === "") return Promise.resolve(this.place.name);
    return this.connected("reached", undefined, async (client) => {
      const { database, sql } = await describe(client, this.place);
      return `${database}#${sql}`;
    });
  }

  async tablesRead(): Promise<string[]> {
    if (this.place.table === "") return [];
    return this.connected("reached", undefined, async (client) => {
      const { database, sql, exists } = await describe(client, this.place);
      return exists ? (await tablesBehind(client, sql)).map((table) => `${database}#${table}`) : [];
    });
  }

  async checkWritable({ replace, signal }: WriteOptions): Promise<void> {
    await this.connected("written", signal, (client) => this.target(client, replace));
  }

  async write(columns: ResultColumn[], rows: Iterable<Row>, { replace, signal, writeRest }: Writing): Promise<void> {
    for (const { name } of columns) this.checkName(name);
    await this.connected("written", signal, async (client) => {
      await client.query("BEGIN; SET LOCAL client_encoding = 'UTF8'");
      const old = await this.target(client, replace);
      const definitions = columns.map(({ name, type }) => `${identifier(name)} ${TYPES[type]}`).join(", ");
      // Emptying a table keeps its grants, its indexes and the views on it.
      if (
        old.exists &&
        old.columns.map((name, i) => `${identifier(name)} ${old.types[i]}`).join(", ") === definitions
      ) {
        await client.query(`TRUNCATE ONLY ${old.sql}`);
      } else {
        if (old.exists) await client.query(`DROP TABLE ${old.sql}`);
        await client.query(`CREATE TABLE ${old.sql} (${definitions})`);
      }
      await pipeline(csvOf(rows), client.query(copy.from(`COPY ${old.sql} FROM STDIN (FORMAT csv)`)));
      await writeRest();
      await client.query("COMMIT");
    });
  }

  private checkName(name: string): void {
    if (Buffer.byteLength(name) <= NAME_BYTES) return;
    throw new InputError(
      `${this.place.name} cannot be written: the name ${quoted(name)} is longer than ${NAME_BYTES} bytes.\nShorten it.`,
    );
  }

  private async target(client: Client, replace?: boolean): Promise<Relation> {
    const { name, table } = this.place;
    this.checkName(table);
    const relation = await describe(client, this.place);
    checkReplaceable(name, relation.exists ? relation : undefined, replace);
    if (relation.writable) return relation;
    throw new InputError(
      relation.writable === null
        ? `${name} cannot be written: there is no such schema.\nCreate it, or name another as #schema.table.`
        : `${name} cannot be written: permission is denied, or the database is read-only.\nConnect as a user who may write there.`,
    );
  }

  /** Closing the connection rolls back whatever `work` has not committed. */
  private async connected<T>(verb: string, signal: AbortSignal | undefined, work: (client: Client) => Promise<T>) {
    let latest: Client | undefined;
    const cut = () => latest?.connection.stream.destroy();
    signal?.addEventListener("abort", cut);
    try {
      const client = await connect(this.place, (next) => {
        signal?.throwIfAborted();
        cut();
        latest = next;
      });
      const result = await work(client);
      await client.end();
      return result;
    } catch (error) {
      cut();
      signal?.throwIfAborted();
      if (error instanceof InputError) throw error;
      const remedy = REMEDIES.find(([start]) => codeOf(error).startsWith(start))?.[1];
      throw new InputError(
        `${this.place.name} cannot be ${verb}: ${messageOf(error) || codeOf(error)}.\n` +
          (remedy ?? "Check the address and its sslmode, and try it with psql."),
        { cause: error },
      );
    } finally {
      signal?.removeEventListener("abort", cut);
    }
  }
}

/** An empty cell without quotes is NULL. */
function* csvOf(rows: Iterable<Row>): Generator<string> {
  const cellOf = (cell: Row[number]) =>
    typeof cell === "number" || cell === "" ? cell : `"${cell.replaceAll('"', '""')}"`;
  let chunk = "";
  for (const row of rows) {
    chunk += `${row.map(cellOf).join(",")}\n`;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = "";
  }
  if (chunk !== "") yield chunk;
}
