/** What cells look like, as far as it tells a record from the rows around a table. */

export const isFilled = (cell: string): boolean => cell.trim() !== "";

/** A code is one word with a digit in it, such as an id or a date. */
export type Shape = "empty" | "number" | "code" | "text";

const NUMBER = /^[-+(]?\p{Sc}?\s?-?\d[\d.,'\s]{0,40}(?:e[-+]?\d{1,3})?[\p{Sc}%)]?$/iu;

export function shapeOf(cell = ""): Shape {
  const text = cell.trim();
  if (text === "") return "empty";
  if (NUMBER.test(text)) return "number";
  return /\d/.test(text) && !/\s/.test(text) ? "code" : "text";
}

export const isNumberOrCode = (cell?: string): boolean => ["number", "code"].includes(shapeOf(cell));

/** Columns have their typing errors and their "n/a". */
const NEARLY_ALL = 0.8;

/** Whether a column has values, and nearly all of them pass a test. */
export function nearlyAll(cells: string[], test: (cell: string) => boolean): boolean {
  const filled = cells.filter(isFilled);
  return filled.length > 0 && filled.filter(test).length >= filled.length * NEARLY_ALL;
}
