import { basename } from "node:path";
import { shellWord } from "../wording.ts";
import { databasePlace } from "./database/place.ts";

/** What messages call a file or a database's table. It holds no password. */
export function placeName(path: string): string {
  return path === "-" ? "standard input" : (databasePlace(path)?.name ?? path);
}

/** A file or a database's table in a command that is suggested. */
export const asArgument = (path: string): string => (path === "-" ? path : shellWord(placeName(path)));

/** What results call a table's records: `crm` for `exports/crm.csv.gz`, `shop.sqlite#crm` or `postgres:///shop#sales.crm`. */
export function sourceName(path: string): string {
  if (path === "-") return "stdin";
  // Other dots belong to the name: `crm.2023.csv` and `crm.2024.csv` are two sources.
  return databasePlace(path)?.table || basename(path).replace(/(?<=.)(\.[a-z][a-z\d]*)?(\.gz)?$/i, "");
}
