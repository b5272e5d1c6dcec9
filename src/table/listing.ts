export type Row = readonly (string | number)[];

/** A stretch of a value. A value's segments, joined, are the value itself. */
export interface Segment {
  text: string;
  /** The other value has nothing like it. */
  differs: boolean;
}

/** A worksheet's cell, which may be text with its differences marked. */
export type MarkedCell = string | number | Segment[];

export const plainCell = (cell: MarkedCell) => (Array.isArray(cell) ? cell.map(({ text }) => text).join("") : cell);

/** A table to write. Its rows are made as they are written. */
export interface Listing {
  header: string[];
  rows: Iterable<Row>;
  size: number;
  /** The columns of numbers that may have empty cells, and so could not be told by their first values. */
  numbers?: Record<string, "integer" | "real">;
  /** What a workbook has in their place, if more than the plain rows. */
  worksheets?: Worksheet[];
}

/** One sheet of a workbook. */
export interface Worksheet {
  title: string;
  header: string[];
  rows: Iterable<readonly MarkedCell[]>;
  /** The column that a person fills in, and what it offers. It stays in view, and long cells wrap. */
  input?: { column: number; choices?: string[] };
  /** Whether a line parts the rows wherever their first column changes. */
  isGrouped?: boolean;
}

/** A row of a result, by the names of its columns. Scores and cluster ids are numbers, and all else is text. */
export type PlainRow = Record<string, string | number>;

export function plainRows({ header, rows }: Listing): PlainRow[] {
  return Array.from(rows, (row) => Object.fromEntries(header.map((name, at) => [name, row[at]])));
}
