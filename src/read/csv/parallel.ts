// A large file is read in two stages: its parts are split into cells, and then each column numbers its distinct values.
import { type FileHandle, open, stat } from "node:fs/promises";
import { shared } from "../../collections/memory.ts";
import { pace } from "../../run.ts";
import { type Runner, stage } from "../../stage.ts";
import { LIMITS } from "../../table/limits.ts";
import type { Sheet } from "../../table/sheet.ts";
import { type Cells, ColumnMaker, cellBytes } from "./cells.ts";
import { type Dialect, HEAD_BYTES } from "./dialect.ts";
import { type CsvFile, type Part, PartReader } from "./part.ts";

/** The first part has to hold the header. */
const PART_BYTES = HEAD_BYTES;
/** A smaller file is read as a stream in a few hundredths of a second. */
const FEWEST_BYTES = 3 * PART_BYTES;
/** What a part takes in both stages together, since the threads that start for the first serve both. */
const PART_MICROS = 12_000;
const BYTE_ORDER_MARK = Buffer.from("\uFEFF");

const cutAt = ({ start, end }: CsvFile, part: number) => Math.min(end, start + part * PART_BYTES);

const splitPart = stage("splitPart", (file: CsvFile) => {
  const reader = new PartReader(file);
  return (part) => reader.read(cutAt(file, part), cutAt(file, part + 1));
});

const buildColumn = stage(
  "buildColumn",
  ({ cells, names, order }: { cells: Cells[]; names: string[]; order: number[] }) => {
    const maker = new ColumnMaker(cells);
    return (turn) => maker.make(names[order[turn]], order[turn]);
  },
);

export const CSV_STAGES = [splitPart, buildColumn];

/** A sheet, and the lines of its rows that have fewer cells than the header. */
export interface Records {
  sheet: Sheet;
  shortLines: Uint32Array;
}

/**
 * Reads the records of a large file that starts with the text `head`. Gives nothing if the file is small, packed, in
 * another encoding than UTF-8, or at fault in any way: it is then to be read as a stream.
 */
export async function readInParts(path: string, head: Buffer, dialect: Dialect, runner: Runner) {
  // Opening a pipe a second time would take bytes from its stream.
  const stats = await stat(path).catch(() => undefined);
  if (!stats?.isFile() || stats.size < FEWEST_BYTES || !head.includes("\n")) return undefined;
  const handle = await open(path).catch(() => undefined);
  if (!handle) return undefined;
  try {
    const start = await offsetOf(head, handle);
    const parts = start >= 0 && (await split(path, { fd: handle.fd, start, end: stats.size, dialect }, runner));
    return parts ? await gather(path, parts, dialect, runner) : undefined;
  } finally {
    await handle.close();
  }
}

/** Where the text starts, past a byte-order mark, or -1 if the file does not hold it byte for byte. */
async function offsetOf(head: Buffer, handle: FileHandle): Promise<number> {
  const { buffer } = await handle.read(Buffer.alloc(BYTE_ORDER_MARK.length + head.length), { position: 0 });
  const start = BYTE_ORDER_MARK.equals(buffer.subarray(0, BYTE_ORDER_MARK.length)) ? BYTE_ORDER_MARK.length : 0;
  return head.equals(buffer.subarray(start, start + head.length)) ? start : -1;
}

async function split(path: string, file: CsvFile, runner: Runner): Promise<Part[] | undefined> {
  const [doing, items] = [`reading ${path}`, Math.ceil((file.end - file.start) / PART_BYTES)];
  const guesses = await runner.map(splitPart, file, { doing, items, batch: 1, micros: PART_MICROS });

  // A part that did not start where the one before it ended was cut within quotes, and is read again.
  const reader = new PartReader(file);
  const step = pace({ signal: runner.run.signal }, doing, items);
  const parts: Part[] = [];
  let at = file.start;
  for (const [i, guess] of guesses.entries()) {
    if (at >= cutAt(file, i + 1)) continue;
    const part = guess?.start === at ? guess : reader.read(at, cutAt(file, i + 1), true);
    if (!part) return undefined;
    parts.push(part);
    at = part.end;
    await step(i);
  }
  return parts;
}

async function gather(name: string, parts: Part[], dialect: Dialect, runner: Runner): Promise<Records | undefined> {
  const { names, headerRow } = dialect;
  const cells = parts.map((part) => part.cells);
  const sizes = names.map((_, column) => cellBytes(cells, column));
  if (sizes.some((bytes) => bytes > LIMITS.columnBytes)) return undefined;
  // The longest go first, so that the threads finish together.
  const order = [...names.keys()].sort((a, b) => sizes[b] - sizes[a]);
  const micros = (parts.length * PART_MICROS) / 2 / names.length;
  const workload = { doing: `sorting the cells of ${name}`, items: names.length, batch: 1, micros };
  const built = await runner.map(buildColumn, { cells, names, order }, workload);
  const columns = [...built];
  for (const [turn, column] of order.entries()) columns[column] = built[turn];

  const numbers = fileLines(parts, "lines");
  const sheet: Sheet = { name, size: numbers.length, columns, places: { unit: "line", numbers, header: headerRow } };
  return { sheet, shortLines: fileLines(parts, "shortLines") };
}

/** The parts' lines, counted from the top of the file. */
function fileLines(parts: Part[], kind: "lines" | "shortLines"): Uint32Array {
  const count = parts.reduce((sum, part) => sum + part[kind].length, 0);
  const numbers = shared(Uint32Array, count);
  let [at, above] = [0, 0];
  for (const { [kind]: lines, lineBreaks } of parts) {
    for (let i = 0; i < lines.length; i++) numbers[at++] = above + lines[i];
    above += lineBreaks;
  }
  return numbers;
}
