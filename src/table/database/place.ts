import { InputError } from "../../errors.ts";
import { isSqliteFile, statIfAny } from "./sqlite-file.ts";

interface Named {
  /** What messages call it. It holds no password. */
  name: string;
  /** Empty if only the database was named. */
  table: string;
}

export interface SqlitePlace extends Named {
  kind: "sqlite";
  file: string;
}

export interface PostgresPlace extends Named {
  kind: "postgres";
  schema?: string;
  /** What the address says of the connection, by libpq's keywords. */
  parameters: Map<string, string>;
}

/** A table or view in a database. */
export type DatabasePlace = SqlitePlace | PostgresPlace;

const POSTGRES_FORM = "postgres://user@host/database#table";

/** The table that a path such as `crm.sqlite#customers` names. Nothing, if it names a file. */
export function databasePlace(path: string): DatabasePlace | undefined {
  if (/^postgres(ql)?:\/\//i.test(path)) return postgresPlace(path);
  // Taken for a file, such an address would be shown with its password.
  const other = /^(jdbc(?=:\w+:)|(postgres|mysql|mariadb|mssql|sqlserver|oracle|mongodb|sqlite)[\w+]*(?=:\/))/i.exec(
    path,
  );
  if (!other) return sqlitePlace(path);
  throw new InputError(
    `An address that starts with "${other[0]}:" is not in a known form.\n` +
      `Give ${POSTGRES_FORM}, or crm.sqlite#table. From another database, export the table as CSV.`,
  );
}

/** Refuses a database where only a file will do. `what` starts a sentence, as "A model" does. */
export function requireFile(path: string | undefined, what: string): void {
  const place = path === undefined ? undefined : databasePlace(path);
  if (place) throw new InputError(`${what} cannot be in a database.\nGive a file in place of ${place.name}.`);
}

function sqlitePlace(path: string): SqlitePlace | undefined {
  // A file may have # in its name, and so may a folder or a table.
  const cuts = statIfAny(path) ? [] : [...path.matchAll(/#/g)].map(({ index }) => index);
  const cut = cuts.find((at) => {
    const file = path.slice(0, at);
    return /\.(sqlite3?|db3?)$/i.test(file) ? !statIfAny(file)?.isDirectory() : isSqliteFile(file);
  });
  if (cut !== undefined) return { kind: "sqlite", name: path, file: path.slice(0, cut), table: path.slice(cut + 1) };
  const isDatabase = isSqliteFile(path) || (/\.sqlite3?$/i.test(path) && !statIfAny(path));
  return isDatabase ? { kind: "sqlite", name: path, file: path, table: "" } : undefined;
}

/** Past the host, an @ or a second # may be the end of a password that was cut short, so neither is allowed. */
const ADDRESS = new RegExp(
  String.raw`^(?<scheme>\w+)://(?:(?<user>[^:/?#]*)(?::(?<password>[^/?#]*))?@)?` +
    String.raw`(?:\[(?<ipv6>[^\]/?#@]+)\]|(?<host>[^:/?#@,]*))(?::(?<port>\d*))?` +
    String.raw`(?:/(?<dbname>[^?#@]*))?(?:\?(?<query>[^#@]*))?(?:#(?<fragment>[^#@]*))?$`,
);
const QUALIFIED_NAME = /^(?:("(?:[^"]|"")+"|[^."][^.]*)\.)?("(?:[^"]|"")+"|[^."][^.]*|)$/;

function postgresPlace(address: string): PostgresPlace {
  const parts = ADDRESS.exec(address)?.groups;
  if (!parts) {
    throw new InputError(
      `A PostgreSQL address is not in the form ${POSTGRES_FORM}.\n` +
        "In a password or a name, write @ as %40, # as %23, / as %2F and ? as %3F. Or set PGPASSWORD.",
    );
  }
  const { scheme, user, password, ipv6, host = ipv6, port, dbname, query = "", fragment } = parts;
  const server = `${user ? `${user}@` : ""}${ipv6 ? `[${ipv6}]` : host}${port ? `:${port}` : ""}`;
  const name = `${scheme}://${server}${dbname === undefined ? "" : `/${dbname}`}${fragment ? `#${fragment}` : ""}`;

  const names = QUALIFIED_NAME.exec(decoded(fragment ?? ""));
  if (!names) {
    throw new InputError(
      `${name} does not name one table.\nEnd it in #table or #schema.table, with double quotes around a name that has a dot.`,
    );
  }
  const pairs = query.split("&").map((pair) => pair.split(/=(.*)/s));
  const given = [...Object.entries({ user, password, host, port, dbname }), ...pairs].filter(([, value]) => value);
  const parameters = new Map(given.map(([keyword, value]) => [keyword, decoded(value)]));
  return { kind: "postgres", name, schema: names[1] && unquoted(names[1]), table: unquoted(names[2]), parameters };
}

/** A percent sign that starts no escape stands for itself. */
function decoded(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll("%", ""), "hex").toString());
}

function unquoted(name: string): string {
  return name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : name;
}

/** A text, such as an echo of the command line, without the passwords of the addresses in it. */
export function hidePasswords(text: string): string {
  return text.replace(/(:\/\/[^:\n]*:).*@/g, "$1***@").replace(/(password=)[^&\n]*/gi, "$1***");
}
