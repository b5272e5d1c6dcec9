import { warn } from "../../run.ts";
import { cellReader, columnOf } from "../../table/column.ts";
import type { Sheet } from "../../table/sheet.ts";
import { listed } from "../../wording.ts";
import type { ReadOptions } from "../options.ts";

/** Finds the formulas that nothing has worked out. Programs that write workbooks save them with no result, or with 0. */
export class Formulas {
  /** For each column with formulas, the rows of those that have no result, or one that may be a stand-in. */
  private readonly columns = new Map<number, { blank: number[]; zero: number[]; hasResults: boolean }>();

  constructor(private readonly uncalculated: boolean) {}

  add(column: number, line: number, result: string | undefined): void {
    const seen = this.columns.get(column) ?? { blank: [], zero: [], hasResults: false };
    this.columns.set(column, seen);
    if (result === undefined) seen.blank.push(line);
    else if (result === "0" && this.uncalculated) seen.zero.push(line);
    else seen.hasResults = true;
  }

  /** A zero is a real result if other formulas of its column have theirs. */
  private linesWithoutResult(column: number): Set<number> {
    const seen = this.columns.get(column);
    return new Set(seen?.blank.concat(seen.hasResults ? [] : seen.zero));
  }

  /** Empties the cells of formulas without a result. */
  clear(sheet: Sheet): Sheet {
    const columns = sheet.columns.map((column, i) => {
      const lines = this.linesWithoutResult(i);
      if (lines.size === 0) return column;
      const read = cellReader(column);
      const cells = Array.from(sheet.places?.numbers ?? [], (line, row) => (lines.has(line) ? "" : read(row)));
      return columnOf(column.name, cells);
    });
    return { ...sheet, columns };
  }

  /** Names the columns that have such a formula above the row `end`. */
  warn(sheet: Sheet, end: number, options: ReadOptions): void {
    const names = [...this.columns.keys()]
      .filter((column) => [...this.linesWithoutResult(column)].some((line) => line < end))
      .sort((a, b) => a - b)
      .map((column) => sheet.columns.at(column)?.name || `column ${column + 1}`);
    if (names.length === 0) return;
    warn(
      options,
      `${sheet.name} has formulas with no saved result in ${listed(names)}, which were read as missing. ` +
        "Open the file in Excel or LibreOffice, recalculate it and save it.",
    );
  }
}
