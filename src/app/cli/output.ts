import type { Accuracy } from "../../evaluate/accuracy.ts";
import type { Runner } from "../../stage.ts";
import { placeName } from "../../table/place-names.ts";
import { percent } from "../../wording.ts";
import { CopiedRows } from "../../write/copied-rows.ts";
import { type Listing, type Output, type Row, writeOutputs } from "../../write/index.ts";
import type { OutputFlags } from "./flags.ts";
import { clearProgress, printable, showProgress } from "./terminal.ts";

const isTerminal = (path: string) => process.stdout.isTTY && ["-", "/dev/stdout", "/dev/tty"].includes(path);

/** Prints on standard output. */
export const writeText = (text: string): Promise<void> => writeAll([{ path: "-", text }]);

export const jsonText = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

export const writeJson = (value: unknown): Promise<void> => writeText(jsonText(value));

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

/** An output byte for byte in a pipe, made safe on a terminal, and with its progress shown in a file. */
function shown(output: Output): Output {
  const { path } = output;
  if ("text" in output) return isTerminal(path) ? { path, text: printable(output.text) } : output;
  const { table } = output;
  if (isTerminal(path)) {
    return { path, table: { ...table, header: table.header.map(printable), rows: printableRows(table.rows) } };
  }
  // What reads standard output may be printing on the same terminal.
  const isWatched = process.stderr.isTTY && path !== "-";
  return isWatched ? { path, table: { ...table, rows: rowsWithProgress(path, table) } } : output;
}

/** The output of a table, if a path was given for it. Only then is the table made. */
export function tableTo(path: string | undefined, make: () => Listing): Output[] {
  return path === undefined ? [] : [{ path, table: make() }];
}

/** Writes all of a command's files or none, and then its standard output. */
export async function writeAll(outputs: Output[], { rawCells, replace }: OutputFlags = {}, runner?: Runner) {
  const isPrinted = ({ path }: Output) => path === "-" || isTerminal(path);
  await writeOutputs(outputs.filter((output) => !isPrinted(output)).map(shown), { rawCells, replace, runner });
  clearProgress();
  await writeOutputs(outputs.filter(isPrinted).map(shown), { rawCells });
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
