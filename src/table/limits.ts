import { InputError } from "../errors.ts";

const MB = 2 ** 20;

/** Far above real files: they make a damaged or hostile one fail early. docs/input.md lists them. */
export const LIMITS = {
  cellBytes: 8 * MB,
  rowBytes: 32 * MB,
  columnBytes: 2000 * MB,
  columns: 16_384,
  /** Inferring and pairing fields takes the square of this, and scoring takes a dozen features for each. */
  inferredColumns: 1000,
  nesting: 64,
  /** Anything may unpack to `freeBytes`, and beyond that to `inflation` times its size. */
  freeBytes: 32 * MB,
  inflation: 200,
  /** Any table may have `freeCells`, and beyond that `inflation` times as many as its file spells out. */
  freeCells: 20_000_000,
  /** More matches than this are refused as a list: they would fill gigabytes. */
  pairs: 50_000_000,
};

export function megabytes(bytes: number): string {
  return `${Math.round(bytes / MB)} MB`;
}

export function checkUnpacked(name: string, packed: number, unpacked: number): void {
  if (unpacked > Math.max(LIMITS.freeBytes, packed * LIMITS.inflation)) throw tooPacked(name);
}

export function tooPacked(name: string): InputError {
  return new InputError(
    `${name} unpacks to more than ${LIMITS.inflation} times its size, which is the limit.\n` +
      "If it is a real table, save it as plain CSV.",
  );
}

export function tooManyColumns(name: string, place: string): InputError {
  return new InputError(
    `${name} has more than ${LIMITS.columns} columns on ${place}, which is the limit.\nKeep only the columns to match on.`,
  );
}

export function tooLong(name: string, place: string, part: "cell" | "row"): InputError {
  const limit = megabytes(part === "cell" ? LIMITS.cellBytes : LIMITS.rowBytes);
  return new InputError(
    `${name} has a ${part} longer than ${limit} on ${place}, which is the limit.\n` +
      `Look there for a quote that is never closed, or shorten the ${part}.`,
  );
}

export function tooDeep(name: string, place: string): InputError {
  return new InputError(
    `${name} nests more than ${LIMITS.nesting} levels deep on ${place}, which is the limit.\n` +
      "Flatten the record. It must not contain itself.",
  );
}
