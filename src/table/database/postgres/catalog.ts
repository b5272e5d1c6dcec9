import type { Client } from "pg";
import type { Layout } from "../collect.ts";
import { identifier } from "../driver.ts";
import type { PostgresPlace } from "../place.ts";

/** What the server knows of a table or view, or of the place where a new one would go. */
export interface Relation extends Layout {
  /** Its full name, quoted. */
  sql: string;
  /** The same for all addresses of one database. */
  database: string;
  exists: boolean;
  isTable: boolean;
  /** Null if there is no such schema. */
  writable: boolean | null;
  types: string[];
}

const COLUMNS = "FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped ORDER BY attnum";

const DESCRIBE = `
  SELECT format('%I.%I', coalesce(n.nspname, ''), coalesce(c.relname::text, $3)) AS sql,
    extract(epoch FROM pg_postmaster_start_time()) || current_database() AS database,
    c.oid IS NOT NULL AS exists,
    c.relkind = 'r' AS "isTable",
    CASE WHEN n.oid IS NOT NULL THEN current_setting('transaction_read_only') = 'off'
      AND coalesce(has_table_privilege(c.oid, 'TRUNCATE'), has_schema_privilege(n.oid, 'CREATE')) END AS writable,
    ARRAY(SELECT attname::text ${COLUMNS}) AS columns,
    ARRAY(SELECT format_type(atttypid, atttypmod) ${COLUMNS}) AS types,
    ARRAY(SELECT attname::text FROM pg_constraint JOIN pg_attribute ON attrelid = conrelid AND attnum = ANY (conkey)
      WHERE conrelid = c.oid AND contype = 'p' ORDER BY array_position(conkey, attnum)) AS key
  FROM (SELECT to_regclass($1) AS oid) AS found
  LEFT JOIN pg_class c ON c.oid = found.oid
  LEFT JOIN pg_namespace n ON n.oid = c.relnamespace OR (c.oid IS NULL AND n.nspname = coalesce($2, current_schema()))`;

/** A name without a schema is sought along the search path, as in SQL. */
export async function describe(client: Client, { schema, table }: PostgresPlace): Promise<Relation> {
  const name = (schema ? `${identifier(schema)}.` : "") + identifier(table);
  return (await client.query<Relation>(DESCRIBE, [name, schema, table])).rows[0];
}

/** The tables and views that the user may read, as an address would name them. */
export async function tableNames(client: Client): Promise<string[]> {
  const { rows } = await client.query<{ name: string }>(`
    SELECT c.oid::regclass::text AS name FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND n.nspname !~ '^(pg_|information_schema$)'
      AND has_table_privilege(c.oid, 'SELECT') ORDER BY 1`);
  return rows.map(({ name }) => name);
}

/** The tables that reading this one reads: those behind its views, its partitions, and those that inherit from it. */
export async function tablesBehind(client: Client, sql: string): Promise<string[]> {
  const { rows } = await client.query<{ name: string }>(
    `WITH RECURSIVE uses (reader, used) AS (
      SELECT r.ev_class, d.refobjid FROM pg_rewrite r JOIN pg_class v ON v.oid = r.ev_class AND v.relkind = 'v'
      JOIN pg_depend d ON d.classid = 'pg_rewrite'::regclass AND d.objid = r.oid AND d.refclassid = 'pg_class'::regclass
      UNION SELECT inhparent, inhrelid FROM pg_inherits
    ), reached (oid) AS (
      SELECT $1::regclass::oid UNION SELECT used FROM uses JOIN reached ON reader = reached.oid
    )
    SELECT format('%I.%I', n.nspname, c.relname) AS name
    FROM reached JOIN pg_class c USING (oid) JOIN pg_namespace n ON n.oid = c.relnamespace`,
    [sql],
  );
  return rows.map(({ name }) => name);
}
