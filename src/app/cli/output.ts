import type { Accuracy } from "../../evaluate/accuracy.ts";
import type { Runner } from "../../stage.ts";
import { placeName } from "../../table/place-names.ts";
import { CopiedRows } from "../../table/write/copied-rows.ts";
import { type Listing, type Row, writeRows, writeWhole } from "../../table/write/index.ts";
import { percent } from "../../wording.ts";
import type { OutputFlags } from "./flags.ts";
import { clearProgress, printable, showProgress } from "./terminal.ts";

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

function rowsWithProgress(path: string, { rows, size }: Listing): Iterable<Row> {
  const started = performance.now();
  const stage = `writing ${placeName(path)}`;
  let done = 0;
  const onRow = () => {
    if (++done % 4096 !== 0) return;
    const secondsLeft = ((performance.now() - started) * (size - done)) / done / 1000;
    showProgress({ stage, done, total: size, secondsLeft });
  };
  function* eachRow() {
    for (const row of rows) {
      yield row;
      onRow();
    }
  }
  return rows instanceof CopiedRows ? rows.watched(onRow) : eachRow();
}

export async function writeTable(
  path: string,
  table: Listing,
  { rawCells, replace }: OutputFlags,
  runner?: Runner,
): Promise<void> {
  clearProgress();
  if (isTerminal(path)) return writeRows(path, table.header.map(printable), printableRows(table.rows), { rawCells });
  // What reads standard output may be printing on the same terminal.
  const watched = process.stderr.isTTY && path !== "-";
  const rows = watched ? rowsWithProgress(path, table) : table.rows;
  return writeRows(path, table.header, rows, { rawCells, replace, runner: path === "-" ? undefined : runner });
}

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
