import type { Accuracy } from "../evaluate/accuracy.ts";
import { type Row, writeRows, writeWhole } from "../table/write.ts";
import type { OutputFlags } from "./flags.ts";
import { clearProgress, printable } from "./terminal.ts";

const isTerminal = (path: string) => process.stdout.isTTY && ["-", "/dev/stdout", "/dev/tty"].includes(path);

/** Writes text to a file, or to standard output: byte for byte in a pipe, and made safe on a terminal. */
export async function writeText(text: string, path = "-"): Promise<void> {
  clearProgress();
  await writeWhole(path, isTerminal(path) ? printable(text) : text);
}

export function writeJson(value: unknown, path = "-"): Promise<void> {
  return writeText(`${JSON.stringify(value, null, 2)}\n`, path);
}

function* printableRows(rows: Iterable<Row>): Iterable<Row> {
  for (const row of rows) yield row.map((cell) => (typeof cell === "string" ? printable(cell) : cell));
}

export async function writeTable(path: string, header: string[], rows: Iterable<Row>, { rawCells }: OutputFlags) {
  clearProgress();
  if (isTerminal(path)) await writeRows(path, header.map(printable), printableRows(rows), { rawCells });
  else await writeRows(path, header, rows, { rawCells });
}

export const percent = (share: number) => `${(100 * share).toFixed(1)}%`;

export function describeAccuracy({ precision, recall, f1 }: Pick<Accuracy, "precision" | "recall" | "f1">): string {
  return `precision ${percent(precision)}, recall ${percent(recall)}, F1 ${percent(f1)}`;
}

/** Lines of cells in columns: the first flush left, the others flush right. */
export function inColumns(lines: string[][]): string {
  const widths = lines[0].map((_, column) => Math.max(...lines.map((cells) => cells[column].length)));
  const pad = (cell: string, column: number) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]));
  return lines.map((cells) => `${cells.map(pad).join("  ")}\n`).join("");
}

/** Why there can be no match, if the reason is the tables themselves. */
export function emptyNote(records: number, candidates: number): string | undefined {
  if (records < 2) return "note: There are fewer than two records, so there is nothing to match.";
  return candidates === 0 ? "note: No two records were alike enough to be compared." : undefined;
}
