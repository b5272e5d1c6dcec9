import { InputError } from "../../errors.ts";
import { warn } from "../../run.ts";
import { LIMITS, tooManyColumns } from "../../table/limits.ts";
import { nameKey, type Sheet } from "../../table/sheet.ts";
import { SheetBuilder } from "../../table/sheet-builder.ts";
import { listed, quoted } from "../../wording.ts";
import { findHeader, isFilled, isInUse, noHeader, SAMPLE_ROWS, titleNote } from "../header.ts";
import { withoutFooter, withoutUnitsRow } from "../margins.ts";
import type { ReadOptions } from "../options.ts";
import { Formulas } from "./formulas.ts";
import { plainNumber } from "./number-format.ts";
import { CellText, openWorkbook, type Workbook } from "./workbook.ts";
import { type Attributes, scanXml } from "./xml.ts";
import { Zip } from "./zip.ts";

/** The filled cells of a row, by their column from 0. */
interface SparseRow {
  cells: Map<number, string>;
  line: number;
}

/**
 * Reads one sheet of a workbook, a row at a time. Libraries build the whole grid first, so that one stray cell far
 * down and to the right exhausts memory before any limit can apply.
 */
export async function readXlsx(name: string, file: Buffer, options: ReadOptions): Promise<Sheet> {
  const zip = await Zip.open(name, file);
  const book = await openWorkbook(name, zip);
  const { aside, ...plain } = options;
  const other = book.sheets.length > 1 && book.sheets.find(({ title }) => title === aside?.title);
  if (other) aside?.take(await readXlsx(name, file, { ...plain, sheet: other.title }));
  const shown = book.sheets.filter((each) => !each.hidden && each !== other);
  const candidates = options.sheet === undefined ? shown : [namedSheet(name, book, options.sheet)];
  let chosen: { title: string; sheet: Sheet; warnings: string[] } | undefined;
  for (const { title, path } of candidates) {
    const warnings: string[] = [];
    const held = { ...options, onWarning: (message: string) => warnings.push(message) };
    const grid = new Grid(name, held);
    const formulas = new Formulas(book.uncalculated);
    await scanRows(name, zip.read(path), book, formulas, (row) => grid.add(row));
    if (grid.isEmpty) continue;
    const whole = withoutUnitsRow(formulas.clear(grid.finish()), held);
    const sheet = withoutFooter(whole, held);
    formulas.warn(sheet, whole.places?.numbers[sheet.size] ?? Infinity, held);
    // A cover sheet of notes gives way to a table behind it.
    const isTable = sheet.size > 0 && sheet.columns.filter(isInUse).length > 1;
    if (isTable || !chosen) chosen = { title, sheet, warnings };
    if (isTable) break;
  }
  if (!chosen) throw noHeader(name, options.headerRow);
  if (candidates.length > 1) {
    const titles = listed(candidates.map(({ title }) => title));
    warn(options, `${name} has the sheets ${titles}, of which ${quoted(chosen.title)} was read. Choose with --sheet.`);
  }
  for (const message of chosen.warnings) warn(options, message);
  return chosen.sheet;
}

function namedSheet(name: string, { sheets }: Workbook, wanted: string | number) {
  const byTitle = sheets.find(({ title }) => typeof wanted === "string" && nameKey(title) === nameKey(wanted));
  const sheet = byTitle ?? sheets[Number(wanted) - 1];
  if (sheet) return sheet;
  const titles = listed(sheets.map(({ title }) => title));
  throw new InputError(`${name} has no sheet ${quoted(String(wanted))}.\nGive --sheet one of ${titles}.`);
}

async function scanRows(
  name: string,
  xml: AsyncIterable<Buffer>,
  book: Workbook,
  formulas: Formulas,
  onRow: (row: SparseRow) => void,
) {
  const text = new CellText();
  let row: SparseRow = { cells: new Map(), line: 0 };
  let column = -1;
  let cell: Attributes = {};
  let [isFormula, hasValue, ended] = [false, false, false];
  await scanXml(name, xml, {
    open(tag, attributes) {
      if (tag === "c") {
        cell = attributes;
        isFormula = hasValue = false;
        column = columnNumber(attributes.r) ?? column + 1;
        if (column >= LIMITS.columns) throw tooManyColumns(name, `row ${row.line}`);
      } else if (tag === "row") {
        row = { cells: new Map(), line: Number(attributes.r) || row.line + 1 };
        column = -1;
      } else if (tag === "f") isFormula = true;
      else if (tag === "v") hasValue = true;
      else text.open(tag);
    },
    close(tag, inner) {
      if (tag === "c") {
        const written = text.take();
        // Only a result that is text can be empty.
        const hasResult = written !== "" || (hasValue && cell.t === "str");
        if (isFormula) formulas.add(column, row.line, hasResult ? written : undefined);
        const value = cellValue(written, cell, book);
        if (isFilled(value)) row.cells.set(column, value);
      } else if (tag === "row") {
        if (row.cells.size > 0) onRow(row);
      } else if (tag === "sheetData") ended = true;
      else text.close(tag, inner);
    },
  });
  if (!ended) throw new Error("a sheet is cut short");
}

/** `A7` is 0, and `AB7` is 27. */
function columnNumber(reference = ""): number | undefined {
  const letters = /^[A-Z]+/.exec(reference)?.[0];
  return letters ? [...letters].reduce((number, letter) => number * 26 + letter.charCodeAt(0) - 64, 0) - 1 : undefined;
}

function cellValue(text: string, { t: type = "n", s: style }: Attributes, { strings, numberStyles }: Workbook): string {
  if (text === "") return "";
  switch (type) {
    case "n":
      return (numberStyles[Number(style ?? 0)] ?? plainNumber)(text);
    case "s":
      if (Number(text) in strings) return strings[Number(text)];
      throw new Error("a cell's text is missing");
    case "b":
      return text === "0" ? "false" : "true";
    case "d":
      return text.replace(/T00:00:00(\.0+)?Z?$/, "");
    // An error such as #N/A is no value.
    case "e":
      return "";
    default:
      return text;
  }
}

/** Holds the first rows back until the header is known, and passes the rest straight on. */
class Grid {
  private readonly top: SparseRow[] = [];
  private sheet: SheetBuilder | undefined;

  constructor(
    private readonly name: string,
    private readonly options: ReadOptions,
  ) {}

  get isEmpty(): boolean {
    return this.top.length === 0;
  }

  add(row: SparseRow): void {
    this.options.signal?.throwIfAborted();
    if (this.sheet) addRow(this.sheet, row);
    else if (row.line >= (this.options.headerRow ?? 1) && this.top.push(row) === SAMPLE_ROWS) this.sheet = this.start();
  }

  finish(): Sheet {
    return (this.sheet ?? this.start()).finish();
  }

  private start(): SheetBuilder {
    const { name, options } = this;
    const top = this.top.map(({ cells, line }) => ({
      line,
      cells: Array.from({ length: Math.max(...cells.keys()) + 1 }, (_, i) => cells.get(i) ?? ""),
    }));
    const header = options.headerRow ? top.find(({ line }) => line === options.headerRow) : findHeader(top);
    if (!header) throw noHeader(name, options.headerRow);
    if (header !== top[0]) warn(options, titleNote(name, "row", top.slice(0, top.indexOf(header)), header.line));

    const sheet = new SheetBuilder(name, "row", header.line);
    for (const cell of header.cells) sheet.addColumn(cell.trim(), header.line);
    for (const row of this.top.slice(top.indexOf(header) + 1)) addRow(sheet, row);
    return sheet;
  }
}

function addRow(sheet: SheetBuilder, { cells, line }: SparseRow): void {
  for (const [column, text] of cells) {
    while (sheet.columns.length <= column) sheet.addColumn("", line);
    sheet.setText(sheet.columns[column], text, line);
  }
  sheet.endRow(line);
}
