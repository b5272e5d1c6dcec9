import { InputError } from "../../../errors.ts";
import { warn } from "../../../run.ts";
import { counted, quoted } from "../../../wording.ts";
import { SheetBuilder } from "../../sheet-builder.ts";
import type { Sheet } from "../../table.ts";
import { titleNote } from "../header.ts";
import type { ReadOptions } from "../options.ts";
import { peek } from "../source.ts";
import { type Dialect, sniffDialect } from "./dialect.ts";
import { type CsvRow, CsvTokenizer, holdsNothing, isBlank } from "./tokenizer.ts";

const HEAD_BYTES = 1 << 20;

/** Reads delimited text that is already UTF-8. */
export async function readCsv(name: string, text: AsyncIterable<Buffer>, options: ReadOptions): Promise<Sheet> {
  const blocks: Sheet[] = [];
  await readCsvBlocks(name, text, options, Infinity, (block) => blocks.push(block));
  return blocks[0];
}

/** Hands over the rows as they come, in a sheet for every `blockBytes` or so of text, and one for the rest. */
export async function readCsvBlocks(
  name: string,
  text: AsyncIterable<Buffer>,
  options: ReadOptions,
  blockBytes: number,
  onBlock: (block: Sheet) => void,
): Promise<void> {
  const { head, whole, chunks } = await peek(text, HEAD_BYTES);
  const dialect = sniffDialect(name, head.subarray(0, HEAD_BYTES), whole, options);
  if (dialect.title) warn(options, titleNote(name, "line", dialect.title, dialect.headerRow));

  let records = new CsvCollector(name, dialect);
  const tokenizer = new CsvTokenizer(name, dialect.delimiter, (row) => {
    if (row.line > dialect.headerRow) records.add(row);
  });
  let bytes = 0;
  for await (const chunk of chunks) {
    tokenizer.write(chunk);
    bytes += chunk.length;
    if (bytes < blockBytes) continue;
    onBlock(records.finish(options));
    records = new CsvCollector(name, dialect);
    bytes = 0;
  }
  tokenizer.end();
  onBlock(records.finish(options));
}

/** Turns a tokenizer's rows into columns, with no string per cell. */
class CsvCollector {
  private readonly sheet: SheetBuilder;
  private readonly namedWidth: number;
  private shortRows = 0;
  private firstShortLine = 0;

  constructor(
    name: string,
    private readonly dialect: Dialect,
  ) {
    this.sheet = new SheetBuilder(name, "line", dialect.headerRow);
    for (const column of dialect.names) this.sheet.addColumn(column, dialect.headerRow);
    this.namedWidth = dialect.names.findLastIndex((column) => column !== "") + 1;
  }

  add(row: CsvRow): void {
    const { sheet } = this;
    const { bytes, bounds, count, line } = row;
    const width = Math.min(count, sheet.columns.length);
    if (holdsNothing(row)) return;
    if (!isBlank(bytes, bounds[width], bounds[count])) throw this.tooManyCells(row);
    if (count < this.namedWidth && this.shortRows++ === 0) this.firstShortLine = line;
    for (let i = 0; i < width; i++) sheet.setBytes(sheet.columns[i], bytes, bounds[i], bounds[i + 1]);
    sheet.endRow(line);
  }

  finish(options: ReadOptions): Sheet {
    if (this.shortRows > 0) {
      warn(
        options,
        `${this.sheet.name} has ${counted(this.shortRows, "row")} with fewer cells than the header, the first on ` +
          `line ${this.firstShortLine}. The cells missing at the end were read as empty.`,
      );
    }
    return this.sheet.finish();
  }

  private tooManyCells({ count, line }: CsvRow): InputError {
    const { delimiter, headerRow, names } = this.dialect;
    return new InputError(
      `${this.sheet.name} has ${count} cells on line ${line}, but its header on line ${headerRow} has ${names.length}.\n` +
        `Put quotes around any cell that contains ${quoted(delimiter)}, or correct the layout with --delimiter or --header-row.`,
    );
  }
}
