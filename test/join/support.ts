import { readFileSync } from "node:fs";
import { parseCsv, sample } from "../support/cli.ts";

export const quiet = { onWarning() {}, threads: 1 };

export const job = (name: string) => sample(`jobs/${name}`);
export const rowsOf = (name: string) => parseCsv(readFileSync(job(name), "utf8"));

export const [AFFILIATIONS, REGISTRY, BANK, LEDGER] = ["affiliations", "registry", "bank", "ledger"].map((name) =>
  rowsOf(`${name}.csv`),
);

/** Each row's reference row, by the row's id. */
export const takenIn = (rows) => Object.fromEntries(rows.map(({ id, match_id }) => [id, match_id]));

/** What a reader makes of the first eight affiliations. The ninth could be either of two namesakes. */
export const TRULY = { 1: "R1", 2: "R1", 3: "R2", 4: "R5", 5: "R4", 6: "R7", 7: "R6", 8: "" };
