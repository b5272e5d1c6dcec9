/** Finds the rows below the header that are no records: units above them, and totals and notes below. */
import { warn } from "../run.ts";
import { type Column, cellReader, distinctCount, pickCells, valueReader } from "../table/column.ts";
import { placeOf, type Sheet } from "../table/sheet.ts";
import { listed, quoted } from "../wording.ts";
import { isInUse, SAMPLE_ROWS } from "./header.ts";
import type { ReadOptions } from "./options.ts";
import { isFilled, isNumberOrCode, nearlyAll, shapeOf } from "./shapes.ts";

const MOST_FOOTER_ROWS = 20;

const UNIT_SYMBOL = new RegExp(
  String.raw`^(?:[%‰"]|°[cf]?|[a-z]{0,2}\p{Sc}|[kmcdµμnGT]?(?:[gmlswvabjnt]|hz|wh|ah|pa|cal|bar|mol)[23²³]?|` +
    "kgs|lbs?|oz|fl oz|in|inches|ft|feet|yd|mi|gal|h|hrs?|min|sec|d|yrs?|pcs|pieces?|each|units?|count|rpm|mph|ppm|" +
    "px|dpi|mp|deg|ha|sq ?(?:m|ft)|euros?|dollars?|(?:kilo|centi|milli)?(?:metre|litre)s?|tonnes?)$",
  "iu",
);
const UNITS_LABEL = /^[([]?(?:units?|einheit(?:en)?|unités?|unidad(?:es)?)[)\]:]?$/i;
const DASH = /^[-–—]$/;
const TOTAL =
  /^(?:(?:grand|sub)[ -]?)?(?:totals?|total (?:général|general|geral)|sum|summe|gesamt(?:summe|ergebnis)?|totaal|totale|totalt|suma|summa|razem|celkem|toplam|итого|всего|合[计計]|[总總][计計]|합계)(?: \(.*\))?\s?:?$/i;
/** How notes begin, and names do not. */
const NOTE = new RegExp(
  String.raw`^(?:[*†#]+ |©|\(?\d[\d,.]* (?:rows?|records?)\b|page \d+ of \d|end of (?:report|file|data|list)|` +
    String.raw`(?:exported|generated|printed|prepared|created|updated|downloaded|checked) (?:on|by|at|from|\d)|` +
    String.raw`(?:notes?|sources?|n\.?b\.?|exported|generated|printed|filters?|total \p{L}+|quelle|stand|fuente|nota) ?:)`,
  "iu",
);

function unitIn(cell: string): string | undefined {
  const unit = /^[([](.+)[)\]]$/.exec(cell)?.[1] ?? cell;
  const isKnown = (part: string) =>
    UNIT_SYMBOL.test(part) ||
    Intl.supportedValuesOf("currency").includes(part) ||
    Intl.supportedValuesOf("unit").includes(part.toLowerCase().replace(/s$/, ""));
  return unit.length <= 20 && unit.split("/").every(isKnown) ? unit : undefined;
}

/** The cells of some rows, column by column. */
function cellsOf({ columns }: Sheet, from: number, to: number): string[][] {
  return columns.map(cellReader).map((read) => Array.from({ length: to - from }, (_, i) => read(from + i).trim()));
}

const rowOf = (sheet: Sheet, row: number) => cellsOf(sheet, row, row + 1).flat();
const textOf = (sheet: Sheet, row: number) => rowOf(sheet, row).filter(isFilled).join(" ");

function keepRows(sheet: Sheet, from: number, to: number): Sheet {
  const rows = Int32Array.from({ length: to - from }, (_, i) => from + i);
  const places = sheet.places && { ...sheet.places, numbers: sheet.places.numbers.subarray(from, to) };
  return { ...sheet, size: rows.length, columns: sheet.columns.map((column) => pickCells(column, rows)), places };
}

/** Takes a first row that holds only units, above columns of numbers, for the units of those columns. */
export function withoutUnitsRow(sheet: Sheet, options: ReadOptions): Sheet {
  if (sheet.size < 2 || sheet.columns.length < 2) return sheet;
  const cells = rowOf(sheet, 0).map((cell, i) => (i === 0 && UNITS_LABEL.test(cell) ? "" : cell));
  const units = cells.map(unitIn);
  if (cells.some((cell, i) => cell !== "" && !DASH.test(cell) && !units[i])) return sheet;
  const below = cellsOf(sheet, 1, Math.min(sheet.size, SAMPLE_ROWS));
  const isNumeric = (i: number) => nearlyAll(below[i], (cell) => shapeOf(cell) === "number");
  if (units.some((unit, i) => unit && !isNumeric(i))) return sheet;
  // A letter among numbered ids, with nothing beside it, is more likely an id than a unit.
  if (cells.slice(1).every((cell) => cell === "")) return sheet;

  warn(
    options,
    `${sheet.name} has ${quoted(textOf(sheet, 0))} on ${placeOf(sheet, 0)}, which was taken for the columns' units. ` +
      "If it is a record, move it below another.",
  );
  const rest = keepRows(sheet, 1, sheet.size);
  return { ...rest, columns: rest.columns.map((column, i) => (units[i] ? { ...column, unit: units[i] } : column)) };
}

/**
 * Leaves out the totals and notes that end a table. Being sparse never makes a row one of them: it must also add up,
 * be worded as a note, or stand apart with no id where every record has one.
 */
export function withoutFooter(sheet: Sheet, options: ReadOptions): Sheet {
  const { size } = sheet;
  const first = Math.max(1, size - MOST_FOOTER_ROWS);
  const from = Math.max(0, first - SAMPLE_ROWS);
  const columns = sheet.columns.filter(isInUse);
  if (size < 2 || columns.length < 2) return sheet;
  const sampled = cellsOf({ ...sheet, columns }, from, size);
  const [leads] = sampled;
  const rows = Array.from({ length: size - first }, (_, i) => rowOf({ ...sheet, columns }, first + i));

  for (let start = first; start < size; start++) {
    const hasIds = leads.slice(0, start - from).every(isNumberOrCode);
    const isFooter = (row: number) => {
      const cells = rows[row - first];
      if (isTotal(cells, hasIds, (i) => addsUp(columns[i], start, cells[i]))) return true;
      const position = row > start ? "below a footer" : standsApart(sheet, row) ? "apart" : "adjoining";
      if (isNote(cells, hasIds, position)) return true;
      const lacksId = hasIds && !isNumberOrCode(cells[0]);
      return (
        position !== "adjoining" &&
        lacksId &&
        !/^\S+$/.test(cells.join(" ").trimEnd()) &&
        isUnlike(cells, sampled, start - from)
      );
    };
    const footer = Array.from({ length: size - start }, (_, i) => start + i);
    // The last row is asked first: in most tables it is a record, and then nothing is added up.
    if (!footer.toReversed().every(isFooter)) continue;
    warn(
      options,
      `${sheet.name} ends with ${listed(footer.map((row) => textOf(sheet, row)))}, from ${placeOf(sheet, start)}, ` +
        "which was taken for totals or notes and left out. If a record is among them, move it above another.",
    );
    return keepRows(sheet, 0, start);
  }

  const [label = "", ...others] = rows[rows.length - 1].filter(isFilled);
  const mayBeMargin = (TOTAL.test(label) && others.every(isNumberOrCode)) || (NOTE.test(label) && others.length === 0);
  const last = Array.from(rows.keys(), (i) => first + i);
  const isOdd = (row: number, start: number) =>
    !isNumberOrCode(rows[row - first][0]) && isUnlike(rows[row - first], sampled, start - from);
  const start = last.find((row, i) => standsApart(sheet, row) && last.slice(i).every((below) => isOdd(below, row)));
  const doubted = last.filter((row) => row >= (start ?? (mayBeMargin ? size - 1 : size)));
  if (doubted.length === 0) return sheet;
  const [was, it] =
    doubted.length === 1
      ? ["was read as a record", "it is a total or a note, delete it"]
      : ["were read as records", "they are totals or notes, delete them"];
  warn(
    options,
    `${sheet.name} ends with ${listed(doubted.map((row) => textOf(sheet, row)))}, from ${placeOf(sheet, doubted[0])}, which ${was}. If ${it}.`,
  );
  return sheet;
}

/**
 * Whether a row is unlike the first `count` of the sampled columns, as scattered notes are: it leaves half of the cells
 * empty that those fill, or has words under their numbers or outside their columns.
 */
function isUnlike(cells: string[], sampled: string[][], count: number): boolean {
  const above = sampled.map((column) => column.slice(0, count));
  const usual = [...above.keys()].filter((i) => 2 * above[i].filter(isFilled).length > count);
  const isStray = (cell: string, i: number) =>
    i > 0 && shapeOf(cell) === "text" && above[i].every((other) => shapeOf(other) !== "text");
  return 2 * usual.filter((i) => isFilled(cells[i])).length <= usual.length || cells.some(isStray);
}

/** "Total" is also a firm, so the word alone is not enough. */
function isTotal(cells: string[], hasIds: boolean, isSum: (column: number) => boolean): boolean {
  const label = cells.findIndex((cell) => TOTAL.test(cell));
  const figures = cells.flatMap((cell, i) => (cell !== "" && i !== label && !DASH.test(cell) ? [i] : []));
  if (!figures.every((i) => shapeOf(cells[i]) === "number") || figures[0] === 0) return false;
  if (label < 0) return figures.length > 0 && figures.every(isSum);
  return hasIds || figures.some(isSum);
}

function isNote(cells: string[], hasIds: boolean, position: "adjoining" | "apart" | "below a footer"): boolean {
  const filled = cells.filter(isFilled);
  const isWorded = NOTE.test(filled[0] ?? "") && filled[0] === cells[0];
  const breaksIds = hasIds && shapeOf(cells[0]) === "text";
  if (position === "adjoining") return isWorded && (breaksIds || filled.length === 1) && filled.length < cells.length;
  if (position === "apart") return isWorded || (breaksIds && filled.length === 1 && /\s/.test(cells[0]));
  const isSentence = filled.length === 1 && filled[0].endsWith(".") && filled[0].split(" ").length > 4;
  return isWorded || breaksIds || isSentence || (hasIds && cells[0] === "" && filled.length === 1);
}

/** Whether more empty rows stand above a row than above the one before. */
function standsApart(sheet: Sheet, row: number): boolean {
  const { places } = sheet;
  if (!places) return false;
  const gapAbove = (row: number) => {
    const cells = places.unit === "line" ? sheet.columns.map((column) => cellReader(column)(row - 1)) : [];
    return places.numbers[row] - places.numbers[row - 1] - cells.join(",").split(/\r\n?|\n/).length;
  };
  return gapAbove(row) > (row > 1 ? gapAbove(row - 1) : 0);
}

/** With fewer terms, a record equals their sum by chance too often. */
const FEWEST_TERMS = 3;

/** Whether a cell is the sum of a column's first `size` rows, with either decimal mark. */
function addsUp(column: Column, size: number, cell: string): boolean {
  const read = valueReader(column);
  return [/[^\d.-]/g, /[^\d,-]/g].some((ignored) => {
    const parse = (text: string) => Number(text.replace(ignored, "").replace(",", ".")) || 0;
    const values = Float64Array.from({ length: distinctCount(column) }, (_, code) => parse(read(code)));
    let [sum, terms] = [0, 0];
    for (const code of column.codes.subarray(0, size)) {
      sum += values[code];
      if (values[code] !== 0) terms++;
    }
    // Each term may have been rounded for display.
    const decimals = /[.,](\d*)$/.exec(String(parse(cell)))?.[1].length;
    const slack = (decimals ? 10 ** -decimals : 0) + Math.abs(sum) * 1e-9;
    return terms >= FEWEST_TERMS && Math.abs(sum - parse(cell)) <= slack;
  });
}
