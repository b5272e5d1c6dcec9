declare module "pgpass" {
  /** Finds a connection's password in PGPASSFILE or ~/.pgpass. */
  export default function pgpass(
    connection: { host: string; port: number; database: string; user: string },
    done: (password: string | undefined) => void,
  ): void;
}
