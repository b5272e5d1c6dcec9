import { existsSync, readFileSync } from "node:fs";
import { homedir, userInfo } from "node:os";
import { join } from "node:path";
import type { ConnectionOptions } from "node:tls";
import pg from "pg";
import pgpass from "pgpass";
import { InputError } from "../../../errors.ts";
import { listed } from "../../../wording.ts";
import { codeOf, fileError, messageOf } from "../../file-errors.ts";
import type { PostgresPlace } from "../place.ts";

/** The keywords that an address may have, and the variable that stands in for each. */
const VARIABLES = {
  host: "PGHOST",
  port: "PGPORT",
  dbname: "PGDATABASE",
  user: "PGUSER",
  password: "PGPASSWORD",
  options: "PGOPTIONS",
  application_name: "PGAPPNAME",
  connect_timeout: "PGCONNECT_TIMEOUT",
  sslmode: "PGSSLMODE",
  sslrootcert: "PGSSLROOTCERT",
  sslcert: "PGSSLCERT",
  sslkey: "PGSSLKEY",
};
type Settings = Partial<Record<keyof typeof VARIABLES, string>>;

/** For each sslmode, whether to use TLS on the first try and on any second. `pg` gives the modes other meanings. */
const TLS_TRIES = new Map([
  ["disable", [false]],
  ["allow", [false, true]],
  ["prefer", [true, false]],
  ["require", [true]],
  ["verify-ca", [true]],
  ["verify-full", [true]],
]);

/** libpq would wait for ever, which looks like a hang. A sleeping cloud database wakes well within this. */
const CONNECT_SECONDS = 30;
/** Where Debian's, Red Hat's and Homebrew's servers keep their sockets. */
const SOCKET_FOLDERS = ["/var/run/postgresql", "/tmp"];
const REJECTED_BY_HBA = "28000";

function settingsOf({ name, parameters }: PostgresPlace): Settings {
  const keywords = Object.keys(VARIABLES);
  // The unknown one is not shown, since it may be the end of a password with an & in it.
  if ([...parameters.keys()].some((keyword) => !keywords.includes(keyword))) {
    throw new InputError(`The address of ${name} has an unknown parameter.\nKeep only ${listed(keywords)}.`);
  }
  // To pass over these would reach another server, or with less care, than the user meant.
  const { PGSERVICE, PGHOSTADDR, PGCHANNELBINDING } = process.env;
  if (((PGSERVICE || PGHOSTADDR) && !parameters.has("host")) || PGCHANNELBINDING === "require") {
    throw new InputError(
      `${name} cannot be reached by PGSERVICE, PGHOSTADDR or PGCHANNELBINDING.\n` +
        "Unset them, name the host, and use sslmode=verify-full to check it.",
    );
  }
  const valueFor = (keyword: string, variable: string) =>
    parameters.get(keyword) ?? (process.env[variable] || undefined);
  return Object.fromEntries(Object.entries(VARIABLES).map(([key, variable]) => [key, valueFor(key, variable)]));
}

/** The file that was named, or else the one in ~/.postgresql if it is there. */
function readPem(path: string | undefined, usualName: string): Buffer | undefined {
  const file = path ?? join(homedir(), ".postgresql", usualName);
  try {
    return path || existsSync(file) ? readFileSync(file) : undefined;
  } catch (error) {
    throw fileError(error, file, "read");
  }
}

function tlsOptions(name: string, mode: string, { sslrootcert, sslcert, sslkey }: Settings): ConnectionOptions {
  const ca = sslrootcert === "system" ? undefined : readPem(sslrootcert, "root.crt");
  const own = { ca, cert: readPem(sslcert, "postgresql.crt"), key: readPem(sslkey, "postgresql.key") };
  if (mode === "verify-full" || sslrootcert === "system") return { ...own, rejectUnauthorized: true };
  if (mode === "verify-ca" && !ca) {
    throw new InputError(`${name} has no authority to verify against.\nGive its certificate as sslrootcert.`);
  }
  return { ...own, rejectUnauthorized: ca !== undefined, checkServerIdentity: () => undefined };
}

function serverOf(settings: Settings) {
  const port = Number(settings.port ?? 5432);
  const socket = () => SOCKET_FOLDERS.find((folder) => existsSync(join(folder, `.s.PGSQL.${port}`)));
  const user = settings.user ?? userInfo().username;
  return { host: settings.host ?? socket() ?? "localhost", port, user, database: settings.dbname ?? user };
}

/** Connects as `psql` would, and hands each client to `onClient` before it does. */
export async function connect(place: PostgresPlace, onClient: (client: pg.Client) => void): Promise<pg.Client> {
  const settings = settingsOf(place);
  const server = serverOf(settings);
  if (!(Number.isInteger(server.port) && server.port > 0 && server.port < 65536)) {
    throw new InputError(`${place.name} has no valid port.\nGive one from 1 to 65535.`);
  }
  const mode = settings.sslmode ?? (settings.sslrootcert === "system" ? "verify-full" : "prefer");
  const tries = TLS_TRIES.get(mode);
  if (!tries)
    throw new InputError(`${place.name} has an unknown sslmode.\nGive one of ${listed([...TLS_TRIES.keys()])}.`);

  async function password(): Promise<string> {
    const found = settings.password ?? (await new Promise<string | undefined>((done) => pgpass(server, done)));
    if (found !== undefined) return found;
    throw new InputError(`${place.name} needs a password.\nSet PGPASSWORD, or add a line to ~/.pgpass.`);
  }

  async function attempt(tls: boolean): Promise<pg.Client> {
    const client = new pg.Client({
      ...server,
      password,
      ssl: tls && tlsOptions(place.name, mode, settings),
      options: settings.options,
      application_name: settings.application_name ?? "selfsame",
      connectionTimeoutMillis: 1000 * Number(settings.connect_timeout ?? CONNECT_SECONDS),
      keepAlive: true,
    });
    // A lost connection also fails the query in hand, which reports it.
    client.on("error", () => {});
    onClient(client);
    await client.connect();
    return client;
  }

  const [first, second] = server.host.startsWith("/") ? [false] : tries;
  const lacksTls = (error: unknown) => messageOf(error).includes("does not support SSL");
  return attempt(first).catch((error) => {
    if (second === undefined || !(lacksTls(error) || codeOf(error) === REJECTED_BY_HBA)) throw error;
    return attempt(second).catch((later) => Promise.reject(lacksTls(later) ? error : later));
  });
}
