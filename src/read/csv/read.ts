import { Growing } from "../../collections/memory.ts";
import { InputError } from "../../errors.ts";
import { warn } from "../../run.ts";
import { type CsvRow, CsvTokenizer, holdsNothing, isBlank } from "../../table/csv-tokenizer.ts";
import type { Sheet } from "../../table/sheet.ts";
import { SheetBuilder } from "../../table/sheet-builder.ts";
import { counted, quoted } from "../../wording.ts";
import { distinctNames, titleNote, warnOfRepeatedNames } from "../header.ts";
import { withoutFooter, withoutUnitsRow } from "../margins.ts";
import type { ReadOptions } from "../options.ts";
import { peek } from "../source.ts";
import { type Dialect, HEAD_BYTES, namedWidth, sniffDialect } from "./dialect.ts";
import { type Records, readInParts } from "./parallel.ts";

/** The last block has at least this much text, so that a footer lies within it, below some records. */
const TAIL_BYTES = 1 << 13;

/**
 * Reads delimited text that is already UTF-8, and leaves its header as it stands. With a runner in the options, `name`
 * is the path of the text's file, which is read on all threads if it can be.
 */
export async function readCsv(name: string, text: AsyncIterable<Buffer>, options: ReadOptions): Promise<Sheet> {
  const { head, dialect, chunks } = await openCsv(name, text, options);
  const records = options.runner && (await readInParts(name, head, dialect, options.runner));
  if (records) return withoutMargins(records, options, true, true);
  const blocks: Sheet[] = [];
  await readBlocks(name, { dialect, chunks }, options, Infinity, (block) => blocks.push(block));
  return blocks[0];
}

/**
 * Hands over the rows as they come, in a sheet for every `blockBytes` or so of text, and one for the rest. All have
 * the names and units of the first, with repeated names numbered.
 */
export async function readCsvBlocks(
  name: string,
  text: AsyncIterable<Buffer>,
  options: ReadOptions,
  blockBytes: number,
  onBlock: (block: Sheet) => void,
): Promise<void> {
  let headings: { name: string; unit?: string }[] | undefined;
  await readBlocks(name, await openCsv(name, text, options), options, blockBytes, (block) => {
    if (!headings) warnOfRepeatedNames(block, options);
    const shared = headings ?? distinctNames(block).map((name, i) => ({ name, unit: block.columns[i].unit }));
    headings = shared;
    onBlock({ ...block, columns: block.columns.map((column, i) => ({ ...column, ...shared[i] })) });
  });
}

async function openCsv(name: string, text: AsyncIterable<Buffer>, options: ReadOptions) {
  const { head, whole, chunks } = await peek(text, HEAD_BYTES);
  const dialect = sniffDialect(name, head.subarray(0, HEAD_BYTES), whole, options);
  if (dialect.titles) warn(options, titleNote(name, "line", dialect.titles, dialect.headerRow));
  return { head, dialect, chunks };
}

/** Leaves out a row of units at the top of the file and a footer at its end, and warns of short rows among the rest. */
function withoutMargins({ sheet, shortLines }: Records, options: ReadOptions, isFirst: boolean, isLast: boolean) {
  if (isFirst) sheet = withoutUnitsRow(sheet, options);
  if (isLast) sheet = withoutFooter(sheet, options);
  const lines = sheet.places?.numbers ?? [];
  const short = shortLines.filter((line) => line >= lines[0] && line <= lines[sheet.size - 1]);
  if (short.length > 0) {
    warn(
      options,
      `${sheet.name} has ${counted(short.length, "row")} with fewer cells than the header, the first on ` +
        `line ${short[0]}. The cells missing at the end were read as empty.`,
    );
  }
  return sheet;
}

async function readBlocks(
  name: string,
  { dialect, chunks }: { dialect: Dialect; chunks: AsyncIterable<Buffer> },
  options: ReadOptions,
  blockBytes: number,
  onBlock: (block: Sheet) => void,
): Promise<void> {
  let records = new CsvCollector(name, dialect, true);
  const tokenizer = new CsvTokenizer(name, dialect.delimiter, (row) => {
    if (row.line > dialect.headerRow) records.add(row);
  });
  let bytes = 0;
  for await (const chunk of chunks) {
    if (bytes >= blockBytes && chunk.length >= Math.min(blockBytes, TAIL_BYTES)) {
      onBlock(records.finish(options, false));
      records = new CsvCollector(name, dialect, false);
      bytes = 0;
    }
    tokenizer.write(chunk);
    bytes += chunk.length;
  }
  tokenizer.end();
  onBlock(records.finish(options, true));
}

/** Turns a tokenizer's rows into columns, with no string per cell. */
class CsvCollector {
  private readonly sheet: SheetBuilder;
  private readonly namedWidth: number;
  private readonly shortLines = new Growing(Uint32Array);

  constructor(
    name: string,
    private readonly dialect: Dialect,
    private readonly isFirst: boolean,
  ) {
    this.sheet = new SheetBuilder(name, "line", dialect.headerRow);
    for (const column of dialect.names) this.sheet.addColumn(column, dialect.headerRow);
    this.namedWidth = namedWidth(dialect);
  }

  add(row: CsvRow): void {
    const { sheet } = this;
    const { bytes, bounds, count, line } = row;
    const width = Math.min(count, sheet.columns.length);
    if (holdsNothing(row)) return;
    if (!isBlank(bytes, bounds[width], bounds[count])) throw this.tooManyCells(row);
    if (count < this.namedWidth) this.shortLines.push(line);
    for (let i = 0; i < width; i++) sheet.setBytes(sheet.columns[i], bytes, bounds[i], bounds[i + 1]);
    sheet.endRow(line);
  }

  finish(options: ReadOptions, isLast: boolean): Sheet {
    const records = { sheet: this.sheet.finish(), shortLines: this.shortLines.view() };
    return withoutMargins(records, options, this.isFirst, isLast);
  }

  private tooManyCells({ count, line }: CsvRow): InputError {
    const { delimiter, headerRow, names } = this.dialect;
    return new InputError(
      `${this.sheet.name} has ${count} cells on line ${line}, but its header on line ${headerRow} has ${names.length}.\n` +
        `Put quotes around any cell that contains ${quoted(delimiter)}, or correct the layout with --delimiter or --header-row.`,
    );
  }
}
