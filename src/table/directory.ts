import { createHash } from "node:crypto";

/** Finds records by their names, in tables or in an index. A record is a number from 0, and -1 is none. */
export interface Directory {
  readonly sources: {
    name: string;
    /** What messages call it. */
    title: string;
    /** Without one, its records go by row number. */
    idColumn?: string;
  }[];
  inSource(source: number, id: string): number;
  /** A record's values, without its id. */
  cellsOf(record: number): string[];
  /** Finds a record that has moved, by its `fingerprintOf`, and any that are identical to it. */
  withFingerprint?(source: number, fingerprint: string): number[];
}

export const FINGERPRINT_LENGTH = 11;

/** Tells a row by its values, in any order of the columns. The letter keeps a spreadsheet from reading it as a number. */
export function fingerprintOf(cells: string[]): string {
  const values = cells.map((cell) => cell.trim().normalize("NFC")).filter((cell) => cell !== "");
  return `r${createHash("sha256").update(JSON.stringify(values.sort())).digest("hex")}`.slice(0, FINGERPRINT_LENGTH);
}
